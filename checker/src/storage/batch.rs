//! A reusable list of byte records, on their way into a [`super::Store`].

use std::hash::{BuildHasher, Hasher};

use crate::Stop;
use crate::budget::{Meter, Share};

/// Spare bytes after a record being written, so that a row can be stored as a whole vector.
const SLACK: usize = 16;

pub(crate) struct Batch {
    bytes: Vec<u8>,
    used: usize,
    pub(super) entries: Vec<Entry>,
    /// Positions of the records that a store may still lack.
    pub(super) missing: Vec<u32>,
    /// Positions of the records whose hash a store has.
    pub(super) candidates: Vec<u32>,
    /// By hash, the position of a recent record. Old contents do no harm, as they are checked.
    recent: Vec<u32>,
    share: Share,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    start: u32,
    end: u32,
    /// The position of this record, or of an equal one before it.
    original: u32,
    pub(super) hash: u32,
    pub(super) id: u32,
}

impl Batch {
    pub(crate) fn new(meter: &Meter) -> Self {
        Self {
            bytes: Vec::new(),
            used: 0,
            entries: Vec::new(),
            missing: Vec::new(),
            candidates: Vec::new(),
            recent: Vec::new(),
            share: meter.share(),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.used = 0;
        self.entries.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The size of the records and their bookkeeping, which is also a measure of the work done.
    pub(crate) fn weight(&self) -> usize {
        self.used + self.entries.len() * 2 * size_of::<Entry>()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[u8] {
        let entry = &self.entries[index];
        &self.bytes[entry.start as usize..entry.end as usize]
    }

    /// The number of a record in the store that settled the batch.
    pub(crate) fn id(&self, index: usize) -> u32 {
        self.entries[self.entries[index].original as usize].id
    }

    /// Hashes the records, and lists as missing those that do not repeat a recent one. Most
    /// successors do repeat one, because firings commute.
    #[inline]
    pub(crate) fn sift(&mut self) {
        let size = (4 * self.len()).clamp(16, 4096).next_power_of_two().max(self.recent.len());
        self.recent.resize(size, 0);
        self.missing.clear();
        for index in 0..self.len() {
            self.entries[index].hash = hash(self.get(index));
        }
        for index in 0..self.len() {
            let hash = self.entries[index].hash;
            let slot = hash as usize & (size - 1);
            let earlier = self.recent[slot] as usize;
            if earlier < index
                && self.entries[earlier].hash == hash
                && self.get(earlier) == self.get(index)
            {
                self.entries[index].original = self.entries[earlier].original;
            } else {
                self.recent[slot] = index as u32;
                self.missing.push(index as u32);
            }
        }
    }

    pub(crate) fn push(&mut self, record: &[u8]) -> Result<(), Stop> {
        self.append(record.len())?[..record.len()].copy_from_slice(record);
        Ok(())
    }

    /// Adds a record for the caller to fill. The slice is [`SLACK`] bytes longer than the record.
    #[inline(always)]
    pub(crate) fn append(&mut self, len: usize) -> Result<&mut [u8], Stop> {
        let (start, end) = (self.used, self.used + len);
        if end + SLACK > self.bytes.len() {
            self.grow(end + SLACK)?;
        }
        self.used = end;
        self.entries.push(Entry {
            start: start as u32,
            end: end as u32,
            original: self.len() as u32,
            hash: 0,
            id: 0,
        });
        Ok(&mut self.bytes[start..end + SLACK])
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> Result<(), Stop> {
        let len = needed + (needed / 4).clamp(256, 1 << 20);
        u32::try_from(len).map_err(|_| Stop::Memory)?;
        self.share.meter().poll()?;
        self.share.reserve(len + self.weight() - self.used)?;
        self.bytes.try_reserve(len - self.bytes.len()).map_err(|_| Stop::Memory)?;
        self.bytes.resize(len, 0);
        Ok(())
    }
}

#[inline]
pub(super) fn hash(record: &[u8]) -> u32 {
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    hasher.write(record);
    (hasher.finish() >> 32) as u32
}
