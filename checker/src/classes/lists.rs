//! A compact list of lists.

use std::sync::Arc;

/// A list of lists, end to end. A copy shares them, since every search holds a copy of its rules.
#[derive(Clone)]
pub(crate) struct Lists<T> {
    items: Arc<Vec<T>>,
    starts: Arc<[usize]>,
}

impl<T> Lists<T> {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all lists.
    pub(crate) fn all(&self) -> &[T] {
        &self.items
    }

    /// From pairs of the number of a list and an item.
    pub(super) fn grouped(lists: usize, mut pairs: Vec<(usize, T)>) -> Self {
        pairs.sort_by_key(|&(list, _)| list);
        let starts =
            (0..=lists).map(|list| pairs.partition_point(|&(other, _)| other < list)).collect();
        Self { items: Arc::new(pairs.into_iter().map(|(_, item)| item).collect()), starts }
    }
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Arc::default(), starts: Arc::new([0]) }
    }
}

impl<T, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let (mut items, mut starts) = (Vec::new(), vec![0]);
        for list in lists {
            items.extend(list);
            starts.push(items.len());
        }
        Self { items: Arc::new(items), starts: starts.into() }
    }
}

impl<T> std::ops::Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}
