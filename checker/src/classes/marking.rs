//! Packed markings, whose size depends on the marked places only.
//!
//! Each marked place is a variable-length number: twice its distance from the previous one, plus 1
//! if a count of tokens follows. With one token, the usual case, a place takes one byte.

use crate::PlaceId;

/// From this many places on, it pays to write them all at once.
const LONG_ROW: usize = 12;

pub(crate) struct Writer<'a> {
    bytes: &'a mut Vec<u8>,
    previous: u32,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(bytes: &'a mut Vec<u8>) -> Self {
        bytes.clear();
        Self { bytes, previous: 0 }
    }

    /// Places must come in order.
    #[inline(always)]
    pub(crate) fn put(&mut self, place: PlaceId, tokens: u32) {
        let distance = place.0 - self.previous;
        match tokens {
            0 => return,
            1 if distance < 64 => self.bytes.push((distance << 1) as u8),
            _ => self.put_long(distance, tokens),
        }
        self.previous = place.0;
    }

    /// As [`Self::put`] for each of these places, which are all marked.
    #[inline]
    pub(crate) fn put_all(&mut self, marked: &[(PlaceId, u32)]) {
        if marked.len() < LONG_ROW || !self.put_row(marked) {
            marked.iter().for_each(|&(place, tokens)| self.put(place, tokens));
        }
    }

    /// Puts the places without a branch for each, if all but the first take one byte.
    fn put_row(&mut self, marked: &[(PlaceId, u32)]) -> bool {
        let steps = || marked.iter().zip(&marked[1..]).map(|(a, b)| (b.0.0 - a.0.0, b.1));
        if steps().fold(0, |excess, (distance, tokens)| excess | distance >> 6 | tokens >> 1) != 0 {
            return false;
        }
        self.put(marked[0].0, marked[0].1);
        self.bytes.extend(steps().map(|(distance, _)| (distance << 1) as u8));
        self.previous = marked[marked.len() - 1].0.0;
        true
    }

    fn put_long(&mut self, distance: u32, tokens: u32) {
        self.number(u64::from(distance) << 1 | u64::from(tokens > 1));
        if tokens > 1 {
            self.number(tokens.into());
        }
    }

    #[inline]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }
}

pub(crate) fn pack(marked: impl IntoIterator<Item = (PlaceId, u32)>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes);
    marked.into_iter().for_each(|(place, tokens)| writer.put(place, tokens));
    bytes
}

/// The marked places, in order.
pub(crate) fn unpack(bytes: &[u8]) -> impl Iterator<Item = (PlaceId, u32)> + Clone {
    let (mut bytes, mut place) = (bytes.iter(), 0);
    let mut number = move || {
        let (mut number, mut shift) = (0u64, 0);
        loop {
            let byte = *bytes.next()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
            shift += 7;
        }
    };
    std::iter::from_fn(move || {
        let head = number()?;
        place += (head >> 1) as u32;
        Some((PlaceId(place), if head & 1 == 0 { 1 } else { number()? as u32 }))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_marking_reads_back_without_its_empty_places() {
        let marked = [(PlaceId(0), 1), (PlaceId(64), 128), (PlaceId(4_000_000), crate::MAX_TOKENS)];
        let bytes = pack([marked[0], (PlaceId(3), 0), marked[1], marked[2]]);
        assert_eq!(unpack(&bytes).collect::<Vec<_>>(), marked);
    }

    #[test]
    fn a_row_of_places_is_written_as_each_alone_would_be() {
        for (distance, tokens) in [(1, 1), (63, 1), (64, 1), (1, 2)] {
            let row = (1..=20).map(|place| (PlaceId(place), 1));
            let mut marked: Vec<_> = row.chain([(PlaceId(20 + distance), tokens)]).collect();
            let mut bytes = Vec::new();
            let mut writer = Writer::new(&mut bytes);
            writer.put_all(&marked);
            writer.put(PlaceId(100), 1);
            marked.push((PlaceId(100), 1));
            assert_eq!(bytes, pack(marked));
        }
    }
}
