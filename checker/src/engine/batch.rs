//! A reusable list of byte records, on their way into a [`super::store::Store`].

use super::meter::{Meter, Share};
use crate::Stop;

/// Spare bytes after a record being written, so that a row can be stored as a whole vector.
pub(super) const SLACK: usize = 16;

pub(crate) struct Batch {
    bytes: Vec<u8>,
    used: usize,
    pub(super) entries: Vec<Entry>,
    share: Share,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    start: usize,
    end: usize,
    pub(super) hash: u32,
    pub(super) id: u32,
}

impl Batch {
    pub(crate) fn new(meter: &Meter) -> Self {
        Self { bytes: Vec::new(), used: 0, entries: Vec::new(), share: meter.share() }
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
        &self.bytes[entry.start..entry.end]
    }

    pub(crate) fn push(&mut self, record: &[u8]) -> Result<(), Stop> {
        self.append(record.len())?[..record.len()].copy_from_slice(record);
        Ok(())
    }

    /// Adds a record for the caller to fill. The slice is [`SLACK`] bytes longer than the record.
    #[inline]
    pub(super) fn append(&mut self, len: usize) -> Result<&mut [u8], Stop> {
        let (start, end) = (self.used, self.used + len);
        if end + SLACK > self.bytes.len() {
            self.grow(end + SLACK)?;
        }
        self.used = end;
        self.entries.push(Entry { start, end, hash: 0, id: 0 });
        Ok(&mut self.bytes[start..end + SLACK])
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> Result<(), Stop> {
        let len = needed + (needed / 4).clamp(256, 1 << 20);
        self.share.meter().poll()?;
        self.share.cover(len + self.weight() - self.used)?;
        self.bytes.try_reserve(len - self.bytes.len()).map_err(|_| Stop::Memory)?;
        self.bytes.resize(len, 0);
        Ok(())
    }
}
