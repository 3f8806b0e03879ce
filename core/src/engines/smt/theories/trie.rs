//! Finite maps from values to values, as hash-consed Patricia trees (Okasaki and Gill, "Fast
//! mergeable integer maps", 1998). A change makes a path of new nodes and shares the rest.
//!
//! Invariant: a map's shape depends on its entries alone, so equal maps are equal handles. A few
//! entries are one sorted leaf. More are split at the highest bit in which their keys differ.

use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Pool};

pub type Map = u32;
pub const EMPTY: Map = 0;

/// Marks a value that may equal another with a different handle, and a map that holds such a one.
pub const LOOSE: u32 = 1 << 30;
/// The most entries of a leaf. Copying them costs about as much as the branches that they save.
const LEAF: usize = 16;

pub fn is_loose(handle: u32) -> bool {
    handle >> 30 == 1
}

/// The number of entries, and then the pairs of a leaf, or the split and the two sides of a branch.
/// A split is the keys' common bits, and then a one.
pub struct Maps<'a>(Pool<'a, u32>, Cx<'a>);

/// Of two keys that differ.
fn split(left: u32, right: u32) -> u32 {
    let bit = 1 << (left ^ right).ilog2();
    (left | bit) & !(bit - 1)
}

impl<'a> Maps<'a> {
    pub fn new(cx: Cx<'a>) -> Res<Self> {
        let mut pool = Pool::new(cx);
        pool.intern(&[0]).map(|_| Self(pool, cx))
    }

    #[inline]
    fn words(&self, map: Map) -> &[u32] {
        self.0.get(map & !LOOSE)
    }

    pub fn len(&self, map: Map) -> usize {
        self.words(map)[0] as usize
    }

    #[inline]
    fn as_branch(&self, map: Map) -> Option<(u32, Map, Map)> {
        match *self.words(map) {
            [_, split, left, right] => Some((split, left, right)),
            _ => None,
        }
    }

    fn pairs(&self, leaf: Map) -> &[[u32; 2]] {
        self.words(leaf)[1..].as_chunks().0
    }

    pub fn get(&self, mut map: Map, key: u32) -> Option<u32> {
        while let Some((split, left, right)) = self.as_branch(map) {
            map = if key < split { left } else { right };
        }
        let pairs = self.pairs(map);
        pairs.binary_search_by_key(&key, |pair| pair[0]).ok().map(|at| pairs[at][1])
    }

    /// Appends the entries, by key.
    pub fn list(&self, map: Map, entries: &mut List<'a, [u32; 2]>) -> Res<()> {
        self.1.descend()?;
        match self.as_branch(map) {
            Some((_, left, right)) => self.list(left, entries).and(self.list(right, entries)),
            None => entries.extend_from_slice(self.pairs(map)),
        }
    }

    /// The map of these entries, whose keys ascend.
    pub fn build(&mut self, entries: &[[u32; 2]]) -> Res<Map> {
        self.1.descend()?;
        if entries.len() > LEAF {
            let split = split(entries[0][0], entries[entries.len() - 1][0]);
            let (left, right) = entries.split_at(entries.partition_point(|it| it[0] < split));
            let (left, right) = (self.build(left)?, self.build(right)?);
            return self.branch(split, left, right);
        }
        self.1.burn(1 + entries.len() / 4)?;
        let (mut words, pairs) = ([entries.len() as u32; 2 * LEAF + 1], entries.as_flattened());
        words[1..=pairs.len()].copy_from_slice(pairs);
        let mark = if pairs.iter().any(|&it| is_loose(it)) { LOOSE } else { 0 };
        Ok(self.0.intern(&words[..=pairs.len()])? | mark)
    }

    fn branch(&mut self, split: u32, left: Map, right: Map) -> Res<Map> {
        let count = self.len(left) + self.len(right);
        if left == EMPTY || right == EMPTY {
            return Ok(left | right);
        }
        if count <= LEAF {
            let mut entries = [[0; 2]; LEAF];
            entries[..self.len(left)].copy_from_slice(self.pairs(left));
            entries[self.len(left)..count].copy_from_slice(self.pairs(right));
            return self.build(&entries[..count]);
        }
        Ok(self.0.intern(&[count as u32, split, left, right])? | (left | right) & LOOSE)
    }

    /// The map with this value for a key, or with none.
    pub fn with(&mut self, map: Map, key: u32, value: Option<u32>) -> Res<Map> {
        self.1.descend()?;
        let entry = value.map(|value| [key, value]);
        let Some((own, left, right)) = self.as_branch(map) else {
            let (pairs, mut entries, mut count) = (self.pairs(map), [[0; 2]; LEAF + 1], 0);
            let (below, above) = pairs.split_at(pairs.partition_point(|it| it[0] < key));
            for &pair in below.iter().chain(&entry).chain(above.iter().filter(|it| it[0] != key)) {
                entries[count] = pair;
                count += 1;
            }
            return self.build(&entries[..count]);
        };
        let (split, left, right) = if (key ^ own) >> own.trailing_zeros() > 1 {
            let alone = self.build(entry.as_slice())?;
            if key < own { (split(key, own), alone, map) } else { (split(key, own), map, alone) }
        } else if key < own {
            (own, self.with(left, key, value)?, right)
        } else {
            (own, left, self.with(right, key, value)?)
        };
        self.branch(split, left, right)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::vec::Vec;

    use super::*;
    use crate::testing::{Rng, with_arena};

    #[test]
    fn a_map_is_its_entries_however_it_was_made() {
        with_arena(1 << 24, |cx| {
            let (mut rng, mut maps) = (Rng::new(3), Maps::new(cx).unwrap());
            let (mut map, mut model) = (EMPTY, BTreeMap::new());
            for step in 0..4000 {
                let key = (rng.below(40) as u32).rotate_right(rng.below(3) as u32 * 3);
                let is_written = rng.below(10) < if step / 400 % 2 == 0 { 8 } else { 1 };
                let value = is_written.then(|| rng.below(3) as u32);
                assert_eq!(maps.get(map, key), model.remove(&key));
                model.extend(value.map(|value| (key, value)));
                map = maps.with(map, key, value).unwrap();
                let entries: Vec<_> = model.iter().map(|(&key, &value)| [key, value]).collect();
                assert_eq!(maps.build(&entries), Ok(map));
                assert_eq!(is_loose(map), model.keys().any(|&key| is_loose(key)));
            }
        });
    }
}
