//! Numbers distinct byte records in the order of their arrival.
//!
//! Records lie end to end in an arena, which is thereby also the queue of a breadth-first search.
//! The table is our own because lookups are prefetched in batches, its growth can be cancelled,
//! and growing never reads a record.

use super::batch::{Batch, hash};
use super::prefetch::prefetch;
use super::region::Region;
use crate::Stop;
use crate::budget::{Meter, Share};

/// The number of a record that is not in the store.
const ABSENT: u32 = u32::MAX;

/// Keeps numbers below 2^31.
const MAX_TABLE_BITS: u32 = 31;
const LARGEST_SEGMENT: usize = 64 << 20;
/// Copying a batch of records that are larger than this takes long enough to look at the clock.
const LARGEST_UNMETERED: usize = 256 << 10;
/// Records in a block of [`Arena::block_segments`].
const BLOCK: usize = 1024;
/// Lookups whose cache misses overlap.
const IN_FLIGHT: usize = 32;

pub(crate) struct Store {
    arena: Arena,
    table: Table,
}

struct Arena {
    segments: Vec<Segment>,
    /// Where each record ends in its segment.
    ends: Vec<u32>,
    /// The segment of the first record of each block.
    block_segments: Vec<u32>,
    bytes: usize,
    share: Share,
}

struct Segment {
    region: Region,
    ids: std::ops::Range<u32>,
    used: usize,
}

/// Linear probing. A slot is a hash above a record's number plus one, or 0 if it is free. The top
/// bits of the hash choose the slot, so that growing is one sequential pass.
struct Table {
    slots: Region,
    bits: u32,
    share: Share,
}

impl Store {
    pub(crate) fn new(meter: &Meter) -> Self {
        let arena = Arena {
            segments: Vec::new(),
            ends: Vec::new(),
            block_segments: Vec::new(),
            bytes: 0,
            share: meter.share(),
        };
        Self {
            arena,
            table: Table { slots: Region::Heap(vec![0; 64]), bits: 6, share: meter.share() },
        }
    }

    pub(crate) fn len(&self) -> u32 {
        self.arena.ends.len() as u32
    }

    #[inline(always)]
    pub(crate) fn get(&self, id: u32) -> &[u8] {
        let arena = &self.arena;
        let mut segment = arena.block_segments[id as usize / BLOCK] as usize;
        while id >= arena.segments[segment].ids.end {
            segment += 1;
        }
        let segment = &arena.segments[segment];
        let start = if id == segment.ids.start { 0 } else { arena.ends[id as usize - 1] };
        &segment.region.view()[start as usize..arena.ends[id as usize] as usize]
    }

    pub(crate) fn find(&self, record: &[u8]) -> Option<u32> {
        self.probe(record, hash(record)).ok()
    }

    /// The number of the record, and whether it is new.
    pub(crate) fn intern(&mut self, record: &[u8]) -> Result<(u32, bool), Stop> {
        self.intern_hashed(record, hash(record))
    }

    /// Looks up every record of a sifted batch, for [`Self::settle`] to finish. Only reads the store, so
    /// several threads can do it at once.
    ///
    /// Each pass prefetches what the next one reads, so that cache misses overlap.
    pub(crate) fn look_up(&self, batch: &mut Batch) {
        batch.candidates.clear();
        for &index in batch.missing.iter().take(IN_FLIGHT) {
            self.table.prefetch(batch.entries[index as usize].hash);
        }
        for (turn, &index) in batch.missing.iter().enumerate() {
            if let Some(&ahead) = batch.missing.get(turn + IN_FLIGHT) {
                self.table.prefetch(batch.entries[ahead as usize].hash);
            }
            let entry = &mut batch.entries[index as usize];
            entry.id = self.table.first_with(entry.hash);
            if let Some(end) = self.arena.ends.get(entry.id as usize) {
                prefetch(end);
                batch.candidates.push(index);
            }
        }
        let candidates = std::mem::take(&mut batch.candidates);
        for group in candidates.chunks(IN_FLIGHT) {
            let mut records = [&[][..]; IN_FLIGHT];
            for (record, &index) in records.iter_mut().zip(group) {
                *record = self.get(batch.entries[index as usize].id);
                record.first().into_iter().chain(record.last()).for_each(prefetch);
            }
            for (record, index) in
                records.into_iter().zip(group.iter().map(|&index| index as usize))
            {
                if record != batch.get(index) {
                    batch.entries[index].id =
                        self.probe(batch.get(index), batch.entries[index].hash).unwrap_or(ABSENT);
                }
            }
        }
        if !candidates.is_empty() {
            batch.missing.retain(|&index| batch.entries[index as usize].id == ABSENT);
        }
        batch.candidates = candidates;
    }

    /// Interns, in order, what [`Self::look_up`] did not find, while the store has fewer than `most`
    /// records. `added` gets the position, number and bytes of each new one. A failure comes with
    /// the position of the first record that was left out.
    #[inline]
    pub(crate) fn settle(
        &mut self,
        batch: &mut Batch,
        most: u64,
        mut added: impl FnMut(usize, u32, &[u8]),
    ) -> Result<(), (usize, Stop)> {
        for (turn, index) in batch.missing.iter().map(|&index| index as usize).enumerate() {
            if let Some(&ahead) = batch.missing.get(turn + IN_FLIGHT / 2) {
                self.table.prefetch(batch.entries[ahead as usize].hash);
            }
            let (record, hash) = (batch.get(index), batch.entries[index].hash);
            if u64::from(self.len()) >= most && self.probe(record, hash).is_err() {
                return Err((index, Stop::Classes));
            }
            if record.len() > LARGEST_UNMETERED {
                self.arena.share.meter().poll().map_err(|stop| (index, stop))?;
            }
            let (id, is_new) = self.intern_hashed(record, hash).map_err(|stop| (index, stop))?;
            if is_new {
                added(index, id, record);
            }
            batch.entries[index].id = id;
        }
        Ok(())
    }

    #[inline(always)]
    fn intern_hashed(&mut self, record: &[u8], hash: u32) -> Result<(u32, bool), Stop> {
        let mut slot = match self.probe(record, hash) {
            Ok(id) => return Ok((id, false)),
            Err(slot) => slot,
        };
        if u64::from(self.len()) >= 3 << (self.table.bits - 2) {
            self.table.grow()?;
            slot = self.probe(record, hash).expect_err("the record was absent");
        }
        let id = self.arena.push(record)?;
        self.table.slots.view_mut::<u64>()[slot] = u64::from(hash) << 32 | u64::from(id + 1);
        Ok((id, true))
    }

    /// The number of the record, or else the free slot where it belongs.
    #[inline]
    fn probe(&self, record: &[u8], hash: u32) -> Result<u32, usize> {
        let slots: &[u64] = self.table.slots.view();
        let mut at = self.table.home(hash);
        loop {
            match slots[at] {
                0 => return Err(at),
                slot if (slot >> 32) as u32 == hash && self.get(slot as u32 - 1) == record => {
                    return Ok(slot as u32 - 1);
                }
                _ => at = (at + 1) & (slots.len() - 1),
            }
        }
    }
}

impl Arena {
    #[inline]
    fn push(&mut self, record: &[u8]) -> Result<u32, Stop> {
        let id = self.ends.len();
        self.share.reserve(self.bytes + record.len() + 4 * id)?;
        if self
            .segments
            .last()
            .is_none_or(|last| last.used + record.len() > last.region.view::<u8>().len())
        {
            self.add_segment(record.len())?;
        }
        let last = self.segments.len() - 1;
        if id.is_multiple_of(BLOCK) {
            self.block_segments.push(last as u32);
        }
        let segment = &mut self.segments[last];
        segment.region.view_mut()[segment.used..][..record.len()].copy_from_slice(record);
        segment.used += record.len();
        segment.ids.end += 1;
        self.ends.push(segment.used as u32);
        self.bytes += record.len();
        Ok(id as u32)
    }

    #[cold]
    fn add_segment(&mut self, needed: usize) -> Result<(), Stop> {
        if needed > i32::MAX as usize {
            return Err(Stop::Memory);
        }
        let region = Region::new((self.bytes / 2).clamp(4096, LARGEST_SEGMENT).max(needed))?;
        let next = self.ends.len() as u32;
        self.segments.push(Segment { region, ids: next..next, used: 0 });
        Ok(())
    }
}

impl Table {
    #[inline]
    fn home(&self, hash: u32) -> usize {
        (hash >> (32 - self.bits)) as usize
    }

    /// A probe often runs on into the next cache line.
    #[inline]
    fn prefetch(&self, hash: u32) {
        let (slots, home): (&[u64], _) = (self.slots.view(), self.home(hash));
        prefetch(&slots[home]);
        prefetch(&slots[(home + 4) & (slots.len() - 1)]);
    }

    /// The first record with this hash.
    #[inline]
    fn first_with(&self, hash: u32) -> u32 {
        let slots: &[u64] = self.slots.view();
        let mut at = self.home(hash);
        while slots[at] != 0 && (slots[at] >> 32) as u32 != hash {
            at = (at + 1) & (slots.len() - 1);
        }
        (slots[at] as u32).wrapping_sub(1)
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Stop> {
        if self.bits == MAX_TABLE_BITS {
            return Err(Stop::Classes);
        }
        let meter = self.share.meter();
        let (bits, mut share) = (self.bits + 1, meter.share());
        share.reserve(8 << bits)?;
        let mut region = Region::new(8 << bits)?;
        let slots: &mut [u64] = region.view_mut();
        for part in self.slots.view::<u64>().chunks(1 << 17) {
            meter.poll()?;
            for &slot in part.iter().filter(|&&slot| slot != 0) {
                let mut at = (slot >> (64 - bits)) as usize;
                while slots[at] != 0 {
                    at = (at + 1) & (slots.len() - 1);
                }
                slots[at] = slot;
            }
        }
        *self = Self { slots: region, bits, share };
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;

    #[test]
    fn records_keep_their_numbers_across_growth() {
        let meter = Meter::new(&Control::default());
        let (mut store, mut batch) = (Store::new(&meter), Batch::new(&meter));
        let record = |id: u32| {
            id.to_le_bytes().repeat(if id == 777 { 100_000 } else { 1 + id as usize % 9 })
        };
        for id in 0..300_000 {
            assert_eq!(store.intern(&record(id)), Ok((id, true)));
            batch.push(&record(2 * id)).unwrap();
            batch.push(&record(2 * id)).unwrap();
        }
        batch.sift();
        store.look_up(&mut batch);
        let mut added = 0;
        store.settle(&mut batch, u64::MAX, |_, _, _| added += 1).unwrap();
        assert_eq!(added, 150_000);
        for id in 0..300_000 {
            assert_eq!(store.get(id), record(id));
            let expected = if id < 150_000 { 2 * id } else { 150_000 + id };
            assert_eq!([0, 1].map(|copy| batch.id(2 * id as usize + copy)), [expected; 2]);
        }
        drop((store, batch));
        assert_eq!(meter.held(), 0);
    }
}
