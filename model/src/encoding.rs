//! Bytes to text and back, as people save their files.

use std::path::PathBuf;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits::MAX_FILE_BYTES;
use crate::{ReadError, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    /// UTF-8 after a byte-order mark.
    Utf8Marked,
    Utf16 {
        big_endian: bool,
        marked: bool,
    },
    /// Windows-1252, or what an XML declaration names.
    Legacy(&'static encoding_rs::Encoding),
}

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

impl Source {
    /// Decodes the bytes of a file. What is neither UTF-8 nor UTF-16 is read as Windows-1252.
    pub fn decode(path: Option<PathBuf>, bytes: &[u8]) -> Result<Self, ReadError> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
            return Err(ReadError::Utf32);
        }
        let encoding = Encoding::detect(bytes);
        let (decoder, mark) = match encoding {
            Encoding::Utf8 => (encoding_rs::UTF_8, 0),
            Encoding::Utf8Marked => (encoding_rs::UTF_8, UTF_8_MARK.len()),
            Encoding::Utf16 { big_endian, marked } => {
                (if big_endian { UTF_16BE } else { UTF_16LE }, if marked { 2 } else { 0 })
            }
            Encoding::Legacy(decoder) => (decoder, 0),
        };
        let text = decoder
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or(ReadError::Malformed(decoder.name()))?;
        if text.contains('\0') {
            return Err(ReadError::Binary);
        }
        let mut source = Self::new(path, text.into_owned());
        source.encoding = encoding;
        Ok(source)
    }
}

impl Encoding {
    pub fn detect(bytes: &[u8]) -> Self {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Self::Utf8Marked,
            [0xFF, 0xFE, ..] => Self::Utf16 { big_endian: false, marked: true },
            [0xFE, 0xFF, ..] => Self::Utf16 { big_endian: true, marked: true },
            // Every net starts with ASCII.
            [1..=0x7F, 0, _, 0, ..] => Self::Utf16 { big_endian: false, marked: false },
            [0, 1..=0x7F, 0, _, ..] => Self::Utf16 { big_endian: true, marked: false },
            _ if str::from_utf8(bytes).is_ok() => Self::Utf8,
            _ => Self::Legacy(declared_in_xml(bytes).unwrap_or(WINDOWS_1252)),
        }
    }

    /// The bytes of a file in this encoding, for text made of the characters that it decoded to.
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8Marked => [UTF_8_MARK, text.as_bytes()].concat(),
            Self::Utf16 { big_endian, marked } => (marked.then_some(0xFEFF).into_iter())
                .chain(text.encode_utf16())
                .flat_map(|unit| if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() })
                .collect(),
            Self::Legacy(encoder) => encoder.encode(text).0.into_owned(),
        }
    }
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = after.split(|byte| b"\"'".contains(byte)).nth(1)?;
    encoding_rs::Encoding::for_label(label)
        .filter(|found| found.output_encoding() != encoding_rs::UTF_8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_decodes_to_the_text_and_encodes_to_the_bytes() {
        let text = "pl {café €} (1)\r\n";
        let mut encodings =
            vec![Encoding::Utf8, Encoding::Utf8Marked, Encoding::Legacy(WINDOWS_1252)];
        for (big_endian, marked) in [(false, false), (false, true), (true, false), (true, true)] {
            encodings.push(Encoding::Utf16 { big_endian, marked });
        }
        for encoding in encodings {
            let source = Source::decode(None, &encoding.encode(text)).unwrap();
            assert_eq!((source.text.as_str(), source.encoding), (text, encoding));
        }
        assert_eq!(Encoding::Legacy(WINDOWS_1252).encode("é€"), b"\xE9\x80");
    }

    #[test]
    fn xml_may_declare_another_code_page() {
        let source = Source::decode(None, b"<?xml version='1.0' encoding='ISO-8859-2'?>\xB3");
        assert!(source.unwrap().text.ends_with('ł'));
    }

    #[test]
    fn what_is_no_text_is_refused() {
        let refusal = |bytes: &[u8]| Source::decode(None, bytes).unwrap_err();
        assert_eq!(refusal(b"\x7FELF\x02\x01\x01\0\0"), ReadError::Binary);
        assert_eq!(refusal(b"\xFF\xFE\0\0p\0\0\0"), ReadError::Utf32);
        assert_eq!(refusal(b"\xFF\xFEp\0l"), ReadError::Malformed("UTF-16LE"));
    }
}
