//! The lines of a stream, decoded as they arrive.

use std::io::{ErrorKind, Read};

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};

use crate::encoding::{is_utf32, utf8_with_strays};
use crate::{Encoding, ReadError};

const MAX_LINE_BYTES: usize = 1 << 20;
const BLOCK_BYTES: usize = 16 << 10;
/// So many bytes tell the encoding, and no observation is shorter.
const TELLING_BYTES: usize = 4;

pub(super) struct Lines<R> {
    input: R,
    /// What has been read and not yet given, from `start` on. UTF-16 has been turned into UTF-8.
    bytes: Vec<u8>,
    start: usize,
    /// `None` until the encoding is known, and then a decoder if it is UTF-16.
    decoder: Option<Option<Decoder>>,
    is_after_cr: bool,
    is_at_end: bool,
    number: u64,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            start: 0,
            decoder: None,
            is_after_cr: false,
            is_at_end: false,
            number: 0,
        }
    }

    /// That of the line that was last read or tried.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// A line ends with LF, CRLF or CR. An error is a sentence.
    pub fn read(&mut self) -> Result<Option<String>, String> {
        self.number += 1;
        let mut searched = 0;
        let length = loop {
            if self.is_after_cr
                && let Some(&next) = self.bytes.get(self.start)
            {
                self.start += usize::from(next == b'\n');
                self.is_after_cr = false;
            }
            let rest = &self.bytes[self.start..];
            match memchr::memchr2(b'\n', b'\r', &rest[searched..]) {
                Some(end) => break searched + end,
                None if rest.len() > MAX_LINE_BYTES => {
                    return Err(format!(
                        "This line is longer than the limit of {} MB.",
                        MAX_LINE_BYTES >> 20
                    ));
                }
                None if self.is_at_end && rest.is_empty() => return Ok(None),
                None if self.is_at_end => break rest.len(),
                None => searched = rest.len(),
            }
            self.fill().map_err(unreadable)?;
        };
        let (line, end) = self.bytes[self.start..].split_at(length);
        if line.contains(&0) {
            return Err(unreadable(ReadError::Binary));
        }
        self.is_after_cr = end.starts_with(b"\r");
        self.start += length + end.len().min(1);
        Ok(Some(utf8_with_strays(line).0))
    }

    fn fill(&mut self) -> Result<(), ReadError> {
        self.bytes.drain(..std::mem::take(&mut self.start));
        let (mut block, mut length) = ([0; BLOCK_BYTES], 0);
        while !self.is_at_end && length < if self.decoder.is_some() { 1 } else { TELLING_BYTES } {
            match self.input.read(&mut block[length..]) {
                Ok(0) => self.is_at_end = true,
                Ok(more) => length += more,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        let block = &block[..length];
        if self.decoder.is_none() && is_utf32(block) {
            return Err(ReadError::Utf32);
        }
        let decoder = self.decoder.get_or_insert_with(|| {
            match Encoding::detect(&block[..length.min(TELLING_BYTES)]) {
                Encoding::Utf16 { big_endian, .. } => {
                    Some(if big_endian { UTF_16BE } else { UTF_16LE }.new_decoder())
                }
                _ => None,
            }
        });
        match decoder {
            Some(decoder) => {
                let mut text = String::with_capacity(2 * length + 16);
                _ = decoder.decode_to_string(block, &mut text, self.is_at_end);
                self.bytes.extend(text.as_bytes());
            }
            None => self.bytes.extend(block),
        }
        Ok(())
    }
}

fn unreadable(why: ReadError) -> String {
    format!("The log cannot be read: {why}.")
}
