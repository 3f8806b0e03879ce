//! Automata whose transitions are decision diagrams. A state is the node at which a symbol starts.
//!
//! Invariant: within a symbol, an edge leads to a node that tests a later track. So a symbol takes
//! at most one step per track.

use super::format::{Cursor, edge};

/// A track, then the edges for a clear and for a set bit.
const NODE_FIELDS: usize = 3;

pub struct Diagram<'image> {
    /// The input of each track, then the nodes. It starts early by as much as a field is shorter
    /// than a word, so each field is the top of a word that can be read in one go.
    words: &'image [u8],
    field_bytes: usize,
    tracks: usize,
}

impl<'image> Diagram<'image> {
    #[inline(always)]
    pub fn read(cursor: &mut Cursor<'image>) -> Option<Self> {
        let whole = cursor.0;
        let (field_bytes, tracks, nodes) = (cursor.number()?, cursor.number()?, cursor.number()?);
        if !(1..=4).contains(&field_bytes) || nodes == 0 {
            return None;
        }
        let start = whole.len() - cursor.0.len() + field_bytes - 4;
        let count = nodes.checked_mul(NODE_FIELDS)?.checked_add(tracks)?;
        cursor.bytes(count.checked_mul(field_bytes)?)?;
        Some(Self { words: whole.get(start..whole.len() - cursor.0.len())?, field_bytes, tracks })
    }

    fn field(&self, at: usize) -> Option<usize> {
        let word = self.words.get(at.checked_mul(self.field_bytes)?..)?.first_chunk()?;
        Some((u32::from_le_bytes(*word) >> (32 - 8 * self.field_bytes)) as usize)
    }

    /// The first field of the node that an edge leads to.
    #[inline(always)]
    fn target(&self, edge: usize) -> usize {
        self.tracks.saturating_add((edge >> edge::SHIFT) * NODE_FIELDS)
    }

    /// The most steps that a run takes; `None` if the invariant or a bound is broken.
    #[inline(always)]
    pub fn validate(&self, inputs: usize) -> Option<u64> {
        for track in 0..self.tracks {
            self.field(track).filter(|&input| input < inputs)?;
        }
        let mut node = self.tracks;
        while let Some(track) = self.field(node) {
            for side in 1..NODE_FIELDS {
                let edge = self.field(node + side)?;
                let next = self.field(self.target(edge))?;
                let goes_on = edge & edge::ENDS == 0;
                if track >= self.tracks || goes_on && (next <= track || edge & edge::ACCEPTS != 0) {
                    return None;
                }
            }
            node += NODE_FIELDS;
        }
        Some(self.tracks as u64 * u64::from(1 + i64::BITS))
    }

    /// Reads the shortest word that holds every track's value, with its sign.
    #[inline(always)]
    pub fn accepts(&self, values: &[i64]) -> Option<bool> {
        let mut magnitudes = 0;
        for track in 0..self.tracks {
            let value = *values.get(self.field(track)?)?;
            magnitudes |= value ^ (value >> 63);
        }
        let sign_bit = i64::BITS - magnitudes.leading_zeros();
        let (mut edge, mut bit) = (0, 0);
        while bit <= sign_bit {
            let node = self.target(edge);
            let value = *values.get(self.field(self.field(node)?)?)?;
            let half = if bit < 32 { value as u32 } else { (value >> 32) as u32 };
            edge = self.field(node + 1 + (half >> (bit % 32) & 1) as usize)?;
            bit += u32::from(edge & edge::ENDS != 0);
        }
        Some(edge & edge::ACCEPTS != 0)
    }
}
