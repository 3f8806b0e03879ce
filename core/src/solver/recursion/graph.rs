//! Which functions call each other.

use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Table, sort_long};

/// The calls from each function, and those to it; sorted.
pub struct Graph<'a>([List<'a, (u32, u32)>; 2]);

impl<'a> Graph<'a> {
    pub fn new(cx: Cx<'a>, calls: impl Iterator<Item = (usize, usize)>) -> Res<Self> {
        let forward = List::collect(cx, calls.map(|it| (it.0 as u32, it.1 as u32)))?;
        let backward = List::collect(cx, forward.iter().map(|it| (it.1, it.0)))?;
        let mut both = [forward, backward];
        cx.burn(2 * both[0].len())?;
        both.iter_mut().try_for_each(|it| sort_long(cx, it)).map(|()| Self(both))
    }

    /// The function, and then all that it reaches and that reach it.
    pub fn component(&self, start: usize) -> Res<List<'a, usize>> {
        let (ahead, behind) = (reached(&self.0[0], start)?, reached(&self.0[1], start)?);
        let both = ahead.entries().iter().filter(|it| behind.contains(&it.0));
        List::collect(self.0[0].cx(), both.map(|it| it.0 as usize))
    }
}

fn reached<'a>(edges: &List<'a, (u32, u32)>, start: usize) -> Res<Table<'a, u32, ()>> {
    let (mut found, mut next) = (Table::new(edges.cx()), 0);
    found.intern(start as u32)?;
    while let Some(&(from, ())) = found.entries().get(next) {
        let rest = &edges[edges.partition_point(|it| it.0 < from)..];
        for &(_, to) in rest.iter().take_while(|it| it.0 == from) {
            edges.cx().burn(2)?;
            found.intern(to)?;
        }
        next += 1;
    }
    Ok(found)
}
