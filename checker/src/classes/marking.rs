//! Packed markings, whose size depends on the marked places only.
//!
//! Each marked place is a variable-length number: twice its distance from the previous one, plus 1
//! if a count of tokens follows. With one token, the usual case, a place takes one byte.

use crate::PlaceId;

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
    #[inline]
    pub(crate) fn put(&mut self, place: PlaceId, tokens: u32) {
        if tokens > 0 {
            self.number(u64::from(place.0 - self.previous) << 1 | u64::from(tokens > 1));
            if tokens > 1 {
                self.number(tokens.into());
            }
            self.previous = place.0;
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
}
