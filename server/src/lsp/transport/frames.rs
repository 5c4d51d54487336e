//! Cuts the input into message bodies, and finds the next one after a bad frame.

use std::io::{BufRead, Read};

use memchr::memmem;

const LENGTH_HEADER: &[u8] = b"content-length:";
/// Several times the largest file, since JSON escapes make text longer.
const MAX_BODY_BYTES: u64 = 256 << 20;
const MAX_HEADER_BYTES: u64 = 1 << 20;

/// The next body, or why a frame has none. `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Vec<u8>, &'static str>> {
    let mut length = None;
    let mut has_headers = false;
    loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&n| n > 0)?;
        line.make_ascii_lowercase();
        if !line.trim_ascii().is_empty() {
            has_headers = true;
            // What is left of a bad frame may stand before the header, on the same line.
            if let Some(start) = memmem::rfind(&line, LENGTH_HEADER) {
                let digits = line[start + LENGTH_HEADER.len()..].trim_ascii();
                length = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<u64>().ok());
            }
        } else if has_headers {
            break;
        }
    }
    match length {
        None => Some(Err("the frame has no valid Content-Length header")),
        Some(length) if length > MAX_BODY_BYTES => Some(Err("the frame is larger than 256 MB")),
        Some(length) => {
            let mut body = Vec::new();
            let read = input.take(length).read_to_end(&mut body).ok()?;
            (read as u64 == length).then_some(Ok(body))
        }
    }
}

#[cfg(test)]
mod tests {
    fn bodies(input: &str) -> Vec<String> {
        let mut input = input.as_bytes();
        std::iter::from_fn(|| super::read(&mut input))
            .map(|frame| frame.map_or("refused".into(), |body| String::from_utf8(body).unwrap()))
            .collect()
    }

    #[test]
    fn headers_may_come_in_any_case_and_order() {
        let input = "Content-Type: x\r\ncontent-length:2\r\n\r\n{}\r\nContent-Length: 1\nA: b\n\n7";
        assert_eq!(bodies(input), ["{}", "7"]);
    }

    #[test]
    fn the_frame_after_a_bad_one_is_found() {
        for bad in ["Content-Length: x", "Other: 2", "Content-Length: 99999999999999"] {
            let input = format!("{bad}\r\n\r\n{{}}Content-Length: 1\r\n\r\n7");
            assert_eq!(bodies(&input), ["refused", "7"]);
        }
        assert_eq!(bodies("Content-Length: 1\r\n\r\n{}Content-Length: 1\r\n\r\n7"), ["{", "7"]);
    }

    #[test]
    fn a_frame_cut_short_ends_the_input() {
        assert!(bodies("Content-Length: 9\r\n\r\n{}").is_empty());
    }
}
