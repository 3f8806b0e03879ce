//! Sorting in little code, with the same order of equal items on every target. The standard
//! library's unstable sort promises neither.

/// Insertion sort for short slices, heap sort for the rest. Not stable.
pub fn sort_by<T>(items: &mut [T], mut less: impl FnMut(&T, &T) -> bool) {
    let len = items.len();
    if len <= 24 {
        for end in 1..len {
            let mut at = end;
            while at > 0 && less(&items[at], &items[at - 1]) {
                items.swap(at, at - 1);
                at -= 1;
            }
        }
        return;
    }
    if (1..len).all(|at| !less(&items[at], &items[at - 1])) {
        return;
    }
    for step in (0..len + len / 2).rev() {
        let mut parent = step.saturating_sub(len);
        if step < len {
            items.swap(0, step);
        }
        let heap = &mut items[..step.min(len)];
        while 2 * parent + 1 < heap.len() {
            let mut child = 2 * parent + 1;
            child += usize::from(child + 1 < heap.len() && less(&heap[child], &heap[child + 1]));
            if !less(&heap[parent], &heap[child]) {
                break;
            }
            heap.swap(parent, child);
            parent = child;
        }
    }
}

pub fn sort<T: Ord>(items: &mut [T]) {
    sort_by(items, T::lt);
}

#[cfg(test)]
mod tests {
    use crate::testing::Rng;

    #[test]
    fn agrees_with_the_standard_sort() {
        let mut rng = Rng::new(1);
        for len in 0..200 {
            let mut ours: std::vec::Vec<_> = (0..len).map(|_| rng.below(50)).collect();
            let mut theirs = ours.clone();
            super::sort(&mut ours);
            theirs.sort();
            assert_eq!(ours, theirs);
        }
    }
}
