//! Numbers distinct values in the order of their arrival.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

pub(super) struct Interner<T> {
    values: Vec<T>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    #[inline]
    pub(super) fn intern(&mut self, value: &T) -> u32 {
        let Self { values, table, hasher } = self;
        let entry = table.entry(
            hasher.hash_one(value),
            |&id| values[id as usize] == *value,
            |&id| hasher.hash_one(&values[id as usize]),
        );
        let add = || {
            values.push(value.clone());
            values.len() as u32 - 1
        };
        *entry.or_insert_with(add).get()
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), table: HashTable::new(), hasher: DefaultHashBuilder::default() }
    }
}

impl<T> std::ops::Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, id: u32) -> &T {
        &self.values[id as usize]
    }
}
