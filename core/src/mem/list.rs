//! A growable array whose growth can fail.
//!
//! Invariant: the first `len` of `capacity` items are initialised, and a capacity of zero means
//! that there is no block. Growth is not generic, to keep firmware small.

use core::ops::{Deref, DerefMut};
use core::{marker::PhantomData, ptr::NonNull};

use super::Cx;
use super::arena::{ALIGN, Block};
use crate::budget::{Res, Stop};

struct Storage<'a> {
    block: Block,
    len: u32,
    capacity: u32,
    cx: Cx<'a>,
}

impl Storage<'_> {
    #[inline(never)]
    fn grow(&mut self, extra: usize, item: usize) -> Res<()> {
        let needed = (self.len as usize).checked_add(extra).ok_or(Stop::Memory)?;
        let capacity = self.capacity as usize;
        // Tiny lists double, to get through their first sizes; the rest grow by half.
        let step =
            if capacity * item < 256 { capacity.max(48 / item).max(2) } else { capacity / 2 };
        self.set_capacity(needed.max(capacity.saturating_add(step)), item)
    }

    /// `capacity` is at least `len`, and not zero.
    fn set_capacity(&mut self, capacity: usize, item: usize) -> Res<()> {
        let count = u32::try_from(capacity).map_err(|_| Stop::Memory)?;
        let size = capacity.checked_mul(item).ok_or(Stop::Memory)?;
        self.block = match self.capacity {
            0 => self.cx.arena.allocate(size)?,
            // SAFETY: the block has this size, and is replaced on success.
            old => unsafe { self.cx.arena.resize(self.block, old as usize * item, size)? },
        };
        self.capacity = count;
        Ok(())
    }

    /// Frees the block, whose items are already dropped.
    #[inline(never)]
    fn release(&mut self, item: usize) {
        // SAFETY: callers check that there is a block, which has this size and is forgotten here.
        unsafe { self.cx.arena.free(self.block, self.capacity as usize * item) };
        self.block = NonNull::<u64>::dangling().cast();
        self.capacity = 0;
    }
}

pub struct List<'a, T> {
    storage: Storage<'a>,
    owns: PhantomData<T>,
}

impl<'a, T> List<'a, T> {
    /// An empty list, which takes no memory yet.
    #[inline]
    pub fn new(cx: Cx<'a>) -> Self {
        const { assert!(size_of::<T>() > 0 && align_of::<T>() <= ALIGN) };
        let block = NonNull::<T>::dangling().cast();
        Self { storage: Storage { block, len: 0, capacity: 0, cx }, owns: PhantomData }
    }

    pub fn with_capacity(cx: Cx<'a>, capacity: usize) -> Res<Self> {
        let mut list = Self::new(cx);
        if capacity > 0 {
            list.storage.set_capacity(capacity, size_of::<T>())?;
        }
        Ok(list)
    }

    pub fn collect(cx: Cx<'a>, items: impl IntoIterator<Item = T>) -> Res<Self> {
        let mut list = Self::new(cx);
        list.extend(items)?;
        Ok(list)
    }

    #[inline]
    pub fn cx(&self) -> Cx<'a> {
        self.storage.cx
    }

    #[inline]
    fn start(&self) -> NonNull<T> {
        self.storage.block.cast()
    }

    /// After this, `extra` pushes cannot fail.
    #[inline]
    pub fn reserve(&mut self, extra: usize) -> Res<()> {
        if extra > (self.storage.capacity - self.storage.len) as usize {
            self.storage.grow(extra, size_of::<T>())?;
        }
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Res<()> {
        self.reserve(1)?;
        // SAFETY: the slot after the last item is within the capacity.
        unsafe { self.start().add(self.storage.len as usize).write(item) };
        self.storage.len += 1;
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.storage.len = self.storage.len.checked_sub(1)?;
        // SAFETY: the item was initialised, and is no longer counted.
        Some(unsafe { self.start().add(self.storage.len as usize).read() })
    }

    /// On failure, some of the items may have been added.
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Res<()> {
        let mut items = items.into_iter();
        self.reserve(items.size_hint().0)?;
        items.try_for_each(|item| self.push(item))
    }

    pub fn insert(&mut self, at: usize, item: T) -> Res<()> {
        self.push(item)?;
        for index in (at + 1..self.len()).rev() {
            self.swap(index - 1, index);
        }
        Ok(())
    }

    /// Takes an item out, and puts the last one in its place.
    #[inline]
    pub fn swap_remove(&mut self, at: usize) -> Option<T> {
        let last = self.pop()?;
        Some(match self.get_mut(at) {
            Some(item) => core::mem::replace(item, last),
            None => last,
        })
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        if let Some(tail) = self.get_mut(len..) {
            let tail = core::ptr::from_mut(tail);
            self.storage.len = len as u32;
            // SAFETY: these items were initialised, and are no longer counted.
            unsafe { tail.drop_in_place() };
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        let mut kept = 0;
        for index in 0..self.len() {
            if keep(&self[index]) {
                self.swap(kept, index);
                kept += 1;
            }
        }
        self.truncate(kept);
    }

    /// Keeps the first of each run of equal items.
    pub fn dedup(&mut self)
    where
        T: PartialEq,
    {
        let mut kept = 1;
        for index in 1..self.len() {
            if self[index] != self[kept - 1] {
                self.swap(kept, index);
                kept += 1;
            }
        }
        self.truncate(kept);
    }

    /// The items, leaving the list empty.
    #[inline]
    pub fn take(&mut self) -> Self {
        core::mem::replace(self, Self::new(self.cx()))
    }

    /// Gives spare capacity back, if the arena can take it.
    pub fn shrink(&mut self) {
        match self.len() {
            len if len == self.storage.capacity as usize => {}
            0 => self.storage.release(size_of::<T>()),
            // A failure leaves the larger block in place, which does no harm.
            len => _ = self.storage.set_capacity(len, size_of::<T>()),
        }
    }

    /// Gives capacity back only if most of it is spare, so repeated use stays cheap.
    #[inline]
    pub fn relax(&mut self) {
        if self.storage.capacity as usize > 2 * self.len() + 128 {
            self.shrink();
        }
    }
}

impl<'a, T: Clone> List<'a, T> {
    pub fn filled(cx: Cx<'a>, len: usize, item: T) -> Res<Self> {
        let mut list = Self::with_capacity(cx, len)?;
        list.resize(len, item)?;
        Ok(list)
    }

    pub fn from_slice(cx: Cx<'a>, items: &[T]) -> Res<Self> {
        let mut list = Self::with_capacity(cx, items.len())?;
        list.extend_from_slice(items)?;
        Ok(list)
    }

    pub fn duplicate(&self) -> Res<Self> {
        Self::from_slice(self.cx(), self)
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) -> Res<()> {
        self.append_with(items.len(), |index| items[index].clone())
    }

    #[inline]
    pub fn resize(&mut self, len: usize, item: T) -> Res<()> {
        self.truncate(len);
        self.append_with(len - self.len(), |_| item.clone())
    }

    #[inline]
    fn append_with(&mut self, count: usize, item: impl Fn(usize) -> T) -> Res<()> {
        self.reserve(count)?;
        let len = self.len();
        for index in 0..count {
            // SAFETY: these slots were just reserved.
            unsafe { self.start().add(len + index).write(item(index)) };
        }
        self.storage.len += count as u32;
        Ok(())
    }
}

impl<T> Deref for List<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the invariant; without a block the pointer is dangling but aligned.
        unsafe { core::slice::from_raw_parts(self.start().as_ptr(), self.storage.len as usize) }
    }
}

impl<T> DerefMut for List<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and the list is borrowed exclusively.
        unsafe { core::slice::from_raw_parts_mut(self.start().as_ptr(), self.storage.len as usize) }
    }
}

impl<T> Drop for List<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if self.storage.capacity > 0 {
            self.clear();
            self.storage.release(size_of::<T>());
        }
    }
}

impl<'l, T> IntoIterator for &'l List<'_, T> {
    type Item = &'l T;
    type IntoIter = core::slice::Iter<'l, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'l, T> IntoIterator for &'l mut List<'_, T> {
    type Item = &'l mut T;
    type IntoIter = core::slice::IterMut<'l, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl<T: core::fmt::Debug> core::fmt::Debug for List<'_, T> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        (**self).fmt(out)
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::testing::{Rng, with_arena};

    #[test]
    fn lists_behave_like_vectors_even_when_full() {
        for cap in [8 << 10, 96 << 10, 2 << 20, 64 << 20] {
            with_arena(cap, |cx| {
                let mut rng = Rng::new(cap as u64);
                let mut pairs: Vec<_> = (0..12).map(|_| (List::new(cx), Vec::new())).collect();
                let mut failures = 0;
                for step in 0..3000u64 {
                    let (list, model) = &mut pairs[rng.below(12)];
                    match rng.below(8) {
                        0 => assert_eq!(list.pop(), model.pop()),
                        1 => list.shrink(),
                        2 => (*list, *model) = (List::new(cx), Vec::new()),
                        3 => match list.push(step) {
                            Ok(()) => model.push(step),
                            Err(_) => failures += 1,
                        },
                        _ => {
                            let len = 1 << rng.below(17);
                            let len = rng.below(len);
                            match list.resize(len, step) {
                                Ok(()) => model.resize(len, step),
                                Err(_) => failures += 1,
                            }
                        }
                    }
                    assert!(list[..] == model[..]);
                }
                assert!(cx.arena.peak() <= cap);
                assert!(failures > 0 || cap > 1 << 20);
            });
        }
    }
}
