//! Tables whose entries are known by their positions.

use crate::budget::Res;
use crate::mem::{Key, Table};

pub trait Numbering<K> {
    /// The key's position, which equals the former length if it is new.
    fn intern(&mut self, key: K) -> Res<usize>;
}

impl<K: Key> Numbering<K> for Table<'_, K, ()> {
    #[inline]
    fn intern(&mut self, key: K) -> Res<usize> {
        self.position(&key).map_or_else(|| self.add(key, ()), Ok)
    }
}
