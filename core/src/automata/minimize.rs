//! Minimisation, by refining a partition of the states until it is stable.
//!
//! A branch's *image* names its function from symbols to classes and verdicts, and two states stay
//! together while their roots have one image. When a class splits, one part keeps its number, so a
//! round looks again only at the diagrams that lead to a state which moved.

use super::dfa::{Branch, Dfa, Link, Target};
use crate::budget::Res;
use crate::mem::{List, Table};

struct Partition<'a> {
    /// For each state: its class, and whether that changed in the last round.
    classes: List<'a, (u32, bool)>,
    sizes: List<'a, u32>,
    /// For each branch: its image, and whether that changed in this round.
    images: List<'a, (Link, bool)>,
    /// Images named in earlier rounds.
    named: usize,
}

impl<'a> Partition<'a> {
    #[inline]
    fn image(&self, link: Link) -> (Link, bool) {
        match link.target() {
            Target::Branch(at) => self.images[at],
            Target::Leaf { next, accepts } => {
                let (class, moved) = self.classes[next as usize];
                (Link::leaf(class, accepts), moved)
            }
        }
    }

    /// Whether a class was split.
    fn refine(&mut self, dfa: &Dfa<'a>) -> Res<bool> {
        let cx = dfa.cx();
        cx.burn(10 + (dfa.branches.len() + dfa.roots.len()) / 3)?;
        // A changed image holds a class that is new, so it equals none of an earlier round.
        let mut fresh = Table::new(cx);
        for (at, branch) in dfa.branches.iter().enumerate() {
            let [low, high] = branch.children.map(|child| self.image(child));
            self.images[at].1 = low.1 || high.1;
            if low.0 == high.0 {
                self.images[at].0 = low.0;
            } else if low.1 || high.1 {
                cx.burn(2)?;
                let key = Branch { track: branch.track, children: [low.0, high.0] };
                self.images[at].0 = Link::branch(self.named + fresh.intern(key)?)?;
            }
        }
        self.named += fresh.len();
        drop(fresh);
        // The states whose image changed, by class and image: first their number, then their class.
        let (mut keys, mut groups, mut members) = (Table::new(cx), List::new(cx), List::new(cx));
        for (state, &root) in dfa.roots.iter().enumerate() {
            if let (image, true) = self.image(root) {
                cx.burn(3)?;
                let group = keys.intern((self.classes[state].0, image))?;
                groups.resize(keys.len(), 0u32)?;
                groups[group] += 1;
                members.push((state as u32, group as u32))?;
            }
        }
        let before = self.sizes.len();
        for group in (0..groups.len()).rev() {
            let (mut class, size) = (keys.entries()[group].0.0, groups[group]);
            if size < self.sizes[class as usize] {
                self.sizes[class as usize] -= size;
                class = self.sizes.len() as u32;
                self.sizes.push(size)?;
            }
            groups[group] = class;
        }
        self.classes.iter_mut().for_each(|class| class.1 = false);
        for &(state, group) in &members {
            let class = groups[group as usize];
            self.classes[state as usize] = (class, class as usize >= before);
        }
        Ok(self.sizes.len() > before)
    }
}

/// The automaton of the classes, numbered as they are reached.
struct Quotient<'a, 'q> {
    source: &'q Dfa<'a>,
    partition: &'q Partition<'a>,
    /// A state of each class reached.
    reached: Table<'a, u32, u32>,
    /// The images of the branches copied.
    copied: Table<'a, Link, ()>,
    result: Dfa<'a>,
}

impl Quotient<'_, '_> {
    fn number(&mut self, state: u32) -> Res<u32> {
        let class = self.partition.classes[state as usize].0;
        Ok(self.reached.position(&class).map_or_else(|| self.reached.add(class, state), Ok)? as u32)
    }

    fn copy(&mut self, link: Link) -> Res<Link> {
        self.source.cx().descend()?;
        self.source.cx().burn(2)?;
        let Branch { track, children: [low, high] } = match link.target() {
            Target::Leaf { next, accepts } => return Ok(Link::leaf(self.number(next)?, accepts)),
            Target::Branch(at) => self.source.branches[at],
        };
        let image = self.partition.image(link).0;
        if let Some(known) = self.copied.position(&image) {
            return Link::branch(known);
        }
        if image == self.partition.image(low).0 {
            return self.copy(low);
        }
        let children = [self.copy(low)?, self.copy(high)?];
        self.result.branches.push(Branch { track, children })?;
        Link::branch(self.copied.add(image, ())?)
    }
}

impl<'a> Dfa<'a> {
    /// Automata of one language and one order of tracks come out identical.
    #[inline(never)]
    pub(super) fn minimized(&self) -> Res<Self> {
        let cx = self.cx();
        let mut partition = Partition {
            classes: List::filled(cx, self.roots.len(), (0, true))?,
            sizes: List::filled(cx, 1, self.roots.len() as u32)?,
            images: List::filled(cx, self.branches.len(), (Link::leaf(0, false), true))?,
            named: 0,
        };
        while partition.refine(self)? {}
        let mut quotient = Quotient {
            source: self,
            partition: &partition,
            reached: Table::new(cx),
            copied: Table::new(cx),
            result: Self::new(cx),
        };
        quotient.number(0)?;
        while let Some(&(_, state)) = quotient.reached.entries().get(quotient.result.roots.len()) {
            let root = quotient.copy(self.roots[state as usize])?;
            quotient.result.roots.push(root)?;
        }
        quotient.result.roots.shrink();
        quotient.result.branches.shrink();
        Ok(quotient.result)
    }
}
