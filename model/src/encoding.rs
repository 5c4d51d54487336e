//! Bytes to text and back, as people save their files.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::ReadError;
use crate::limits::MAX_FILE_BYTES;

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

/// The text of a file.
pub(crate) struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    /// In UTF-8, the offset in `text` of each character that was one byte of Windows-1252.
    pub strays: Vec<u32>,
}

/// What is neither UTF-8 nor UTF-16 is read as Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded, ReadError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    if is_utf32(bytes) {
        return Err(ReadError::Utf32);
    }
    let encoding = Encoding::detect(bytes);
    let strictly = |decoder: &'static encoding_rs::Encoding, bytes| {
        let text = decoder.decode_without_bom_handling_and_without_replacement(bytes);
        text.map(|text| (text.into_owned(), Vec::new())).ok_or(ReadError::Malformed(decoder.name()))
    };
    let (text, strays) = match encoding {
        Encoding::Utf8 => utf8_with_strays(bytes),
        Encoding::Utf8Marked => utf8_with_strays(&bytes[UTF_8_MARK.len()..]),
        Encoding::Utf16 { big_endian, marked } => strictly(
            if big_endian { UTF_16BE } else { UTF_16LE },
            &bytes[2 * usize::from(marked)..],
        )?,
        Encoding::Legacy(decoder) => strictly(decoder, bytes)?,
    };
    if text.contains('\0') {
        return Err(ReadError::Binary);
    }
    Ok(Decoded { text, encoding, strays })
}

pub(crate) fn is_utf32(start: &[u8]) -> bool {
    start.starts_with(b"\xFF\xFE\0\0") || start.starts_with(b"\0\0\xFE\xFF")
}

/// Reads each byte that is not UTF-8 as Windows-1252, and tells where those now stand.
pub(crate) fn utf8_with_strays(bytes: &[u8]) -> (String, Vec<u32>) {
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.into(), Vec::new());
    }
    let (mut text, mut strays) = (String::with_capacity(bytes.len()), Vec::new());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for byte in chunk.invalid().chunks(1) {
            strays.push(text.len() as u32);
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(byte).0);
        }
    }
    (text, strays)
}

/// Whether at least half of the characters outside ASCII are UTF-8. In a legacy code page, two
/// letters are valid UTF-8 only by rare chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let balance = bytes.utf8_chunks().map(|chunk| {
        let accents = chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        accents as isize - chunk.invalid().len() as isize
    });
    balance.sum::<isize>() >= 0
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
            _ => match declared_in_xml(bytes) {
                None if is_mostly_utf8(bytes) => Self::Utf8,
                declared => Self::Legacy(declared.unwrap_or(WINDOWS_1252)),
            },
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
            let source = decode(&encoding.encode(text)).unwrap();
            assert_eq!((source.text.as_str(), source.encoding), (text, encoding));
        }
        assert_eq!(Encoding::Legacy(WINDOWS_1252).encode("é€"), b"\xE9\x80");
    }

    #[test]
    fn a_stray_byte_costs_no_other_accent() {
        let mixed = decode(b"s\xC3\xA9ch\xC3\xA9 l\x92air").unwrap();
        assert_eq!((mixed.text.as_str(), &mixed.strays[..]), ("séché l’air", &[9][..]));
        let legacy = decode(b"\xE9t\xE9 \xC9\xBB").unwrap();
        assert_eq!((legacy.text.as_str(), legacy.strays.len()), ("été É»", 0));
    }

    #[test]
    fn xml_may_declare_another_code_page() {
        let source = decode(b"<?xml version='1.0' encoding='ISO-8859-2'?>\xB3");
        assert!(source.unwrap().text.ends_with('ł'));
    }

    #[test]
    fn what_is_no_text_is_refused() {
        let refusal = |bytes: &[u8]| decode(bytes).err().unwrap();
        assert_eq!(refusal(b"\x7FELF\x02\x01\x01\0\0"), ReadError::Binary);
        assert_eq!(refusal(b"\xFF\xFE\0\0p\0\0\0"), ReadError::Utf32);
        assert_eq!(refusal(b"\xFF\xFEp\0l"), ReadError::Malformed("UTF-16LE"));
    }
}
