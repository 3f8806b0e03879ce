//! Union-find with path halving (Tarjan and van Leeuwen), over the numbers from zero.

use super::{Cx, List};
use crate::base::budget::Res;

/// For each number, its parent; a root is its own.
pub struct UnionFind<'a>(List<'a, u32>);

impl<'a> UnionFind<'a> {
    pub fn new(cx: Cx<'a>, len: usize) -> Res<Self> {
        List::collect(cx, 0..len as u32).map(Self)
    }

    /// Puts a member alone again. The rest of its set must follow.
    #[inline]
    pub fn reset(&mut self, member: u32) {
        self.0[member as usize] = member;
    }

    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        let parents = &mut self.0[..];
        while parents[member as usize] != member {
            parents[member as usize] = parents[parents[member as usize] as usize];
            member = parents[member as usize];
        }
        member
    }

    /// The root of `kept` becomes that of both.
    #[inline]
    pub fn union(&mut self, member: u32, kept: u32) {
        let root = self.find(member);
        self.0[root as usize] = self.find(kept);
    }
}
