//! The names and sorts of a set's variables, and their matching between sets.

use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Pool, Table};
use crate::formula::Sort;

pub struct Variables<'a> {
    text: List<'a, u8>,
    /// Where each name ends in `text`.
    entries: List<'a, (u32, Sort)>,
    /// The constructors of the variables that stand for enumerations, each after its variable's place.
    #[cfg(feature = "theories")]
    labels: List<'a, (usize, List<'a, u8>)>,
}

impl<'a> Variables<'a> {
    pub fn new(cx: Cx<'a>) -> Self {
        Self {
            text: List::new(cx),
            entries: List::new(cx),
            #[cfg(feature = "theories")]
            labels: List::new(cx),
        }
    }

    pub fn cx(&self) -> Cx<'a> {
        self.text.cx()
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn name(&self, place: usize) -> &[u8] {
        let start = place.checked_sub(1).map_or(0, |before| self.entries[before].0);
        &self.text[start as usize..self.entries[place].0 as usize]
    }

    pub fn sort(&self, place: usize) -> Sort {
        self.entries[place].1
    }

    pub(super) fn is_integer(&self, place: u32) -> bool {
        self.sort(place as usize) == Sort::Int
    }

    pub fn push(&mut self, name: &[u8], sort: Sort) -> Res<()> {
        self.cx().burn(1 + name.len() / 16)?;
        self.text.extend_from_slice(name)?;
        self.entries.push((self.text.len() as u32, sort))
    }

    /// Adds a variable of `other`.
    pub fn push_from(&mut self, other: &Self, place: usize) -> Res<()> {
        self.push(other.name(place), other.sort(place))?;
        other.labels(place).iter().try_for_each(|it| self.label(&it.1))
    }

    /// Names the next value of the last variable.
    pub fn label(&mut self, _name: &[u8]) -> Res<()> {
        #[cfg(feature = "theories")]
        self.labels.push((self.len() - 1, List::from_slice(self.cx(), _name)?))?;
        Ok(())
    }

    fn all_labels(&self) -> &[(usize, List<'a, u8>)] {
        #[cfg(feature = "theories")]
        return &self.labels;
        #[cfg(not(feature = "theories"))]
        &[]
    }

    pub fn has_labels(&self) -> bool {
        !self.all_labels().is_empty()
    }

    /// By value; none unless the variable stands for an enumeration.
    pub(super) fn labels(&self, place: usize) -> &[(usize, List<'a, u8>)] {
        let all = self.all_labels();
        &all[all.partition_point(|it| it.0 < place)..all.partition_point(|it| it.0 <= place)]
    }

    pub(super) fn duplicate(&self) -> Res<Self> {
        self.cx().burn(self.len() / 4)?;
        Ok(Self {
            text: self.text.duplicate()?,
            entries: self.entries.duplicate()?,
            #[cfg(feature = "theories")]
            labels: List::try_collect(
                self.cx(),
                self.labels.iter().map(|it| it.1.duplicate().map(|name| (it.0, name))),
            )?,
        })
    }

    /// For each variable, the number of its name and how often that name came before.
    fn keys(&self, names: &mut Pool<'a, u8>) -> Res<Table<'a, (u32, u32), ()>> {
        let (mut uses, mut keys) = (Table::new(self.cx()), Table::new(self.cx()));
        for place in 0..self.len() {
            self.cx().burn(6 + self.name(place).len() / 4)?;
            let name = names.intern(self.name(place))?;
            let earlier = uses.entry(name, 0u32)?;
            keys.add((name, *earlier), ())?;
            *earlier += 1;
        }
        Ok(keys)
    }

    /// These variables and then those that only `other` has, and the places of `other`'s among
    /// them. Variables of one name are paired in order. `None` if a pair differs in sort.
    pub fn join(&self, other: &Self) -> Res<Option<(Self, List<'a, u32>)>> {
        let mut names = Pool::new(self.cx());
        let (own, theirs) = (self.keys(&mut names)?, other.keys(&mut names)?);
        let (mut joined, mut places) = (self.duplicate()?, List::new(self.cx()));
        for (at, (key, ())) in theirs.entries().iter().enumerate() {
            let place = own.position(key).unwrap_or(joined.len());
            if place == joined.len() {
                joined.push_from(other, at)?;
            } else if joined.sort(place) != other.sort(at)
                || !joined
                    .labels(place)
                    .iter()
                    .map(|it| &it.1[..])
                    .eq(other.labels(at).iter().map(|it| &it.1[..]))
            {
                return Ok(None);
            }
            places.push(place as u32)?;
        }
        Ok(Some((joined, places)))
    }
}
