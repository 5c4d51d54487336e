//! Ways of saving a file that Tina refuses, or that hide a part of it.

use std::sync::Arc;

use tinalens_grammar::{Dialect, Edit, Keyword, LineEnds, Span, in_backticks};

use crate::finding::Findings;
use crate::{Code, Encoding, Finding, Source};

pub fn encoding(source: &Arc<Source>, findings: &mut Findings) {
    let what = match source.encoding {
        Encoding::Utf8Marked => Some("a byte-order mark"),
        Encoding::Utf16 { .. } => Some("UTF-16"),
        Encoding::Utf8 | Encoding::Legacy(_) => None,
    };
    if let Some(what) = what {
        let message = format!("Tina refuses {what}; save the file as plain UTF-8.");
        findings.push(Finding::new(Code::NotTina, source.at(Span::at(0)), message));
    }

    let bytes = source.text.as_bytes();
    let mut lone =
        memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    let as_lf = |at| Edit::new(Span::new(at, at + 1), "\n");
    if LineEnds::of(&source.text) == LineEnds::Cr {
        let edits: Vec<Edit> = lone.map(as_lf).collect();
        let message = "Tina refuses lines that end with CR alone.";
        let finding =
            Finding::new(Code::NotTina, source.at(Span::at(edits[0].span.start)), message);
        findings.push(finding.with_fix("End the lines with LF", edits));
    } else if let Some(first) = lone.find(|&at| starts_a_line(&source.text, at + 1)) {
        let others = lone.filter(|&at| starts_a_line(&source.text, at + 1));
        let edits = [first]
            .into_iter()
            .chain(others)
            .map(|at| Edit { text: source.line_end().into(), ..as_lf(at) });
        let message = "A CR alone is a space, as in Tina, so what follows stays on the same line.";
        let finding =
            Finding::new(Code::StrayCharacter, source.at(Span::at(first as u32)), message);
        findings.push(finding.with_fix("End the lines properly", edits.collect()));
    }
}

pub fn stray_bytes(source: &Arc<Source>, findings: &mut Findings) {
    for &start in &source.strays {
        findings.push_with(Code::StrayCharacter, || {
            let end = source.text.ceil_char_boundary(start as usize + 1);
            let location = source.at(Span::new(start as usize, end));
            let message = format!(
                "This byte is not UTF-8, as the rest of the file is. It is read as {}, which it is in Windows-1252.",
                in_backticks(location.text())
            );
            Finding::new(Code::StrayCharacter, location, message)
        });
    }
}

/// Whether the text from `offset` on opens as a line does, with a keyword or a comment.
fn starts_a_line(text: &str, offset: usize) -> bool {
    let rest = text[offset..].trim_start_matches([' ', '\t']);
    let opens = |keyword: &Keyword| {
        matches!(keyword.dialect(), Dialect::Net | Dialect::Script)
            && rest
                .strip_prefix(keyword.as_str())
                .is_some_and(|r| r.starts_with(char::is_whitespace))
    };
    rest.starts_with('#') || Keyword::ALL.iter().any(opens)
}

#[cfg(test)]
mod tests {
    use crate::testing::{check_fix, summary};
    use crate::{Model, Source};

    #[test]
    fn a_byte_order_mark_is_named() {
        let model = Model::load(Source::decode(None, b"\xEF\xBB\xBFtr t").unwrap(), &[]);
        let expected =
            "this file:1:1 not-tina: Tina refuses a byte-order mark; save the file as plain UTF-8.";
        assert_eq!(summary(&model.findings), [expected]);
    }

    #[test]
    fn every_portable_spelling_is_one_fix_away() {
        check_fix("tr t\rtr u\r", "tr t\ntr u\n");
        check_fix("# why\rtr u\r-> p\r\n", "# why\r\ntr u\r-> p\r\n");
        check_fix("tr t # why\r\n", "# why\r\ntr t\r\n");
        for (typed, portable) in [
            ("TR t", "tr t"),
            ("tr\u{a0}t", "tr t"),
            ("tr café", "tr {café}"),
            ("tr t -> p*2k", "tr t -> p*2K"),
            ("tr t p? -2 ->", "tr t p?-2 ->"),
            ("tr t [1,w]", "tr t [1,w["),
            ("tr t [1,inf[", "tr t [1,w["),
            ("tr t [1,∞[", "tr t [1,w["),
            ("tr t [1;2]", "tr t [1,2]"),
            ("tr t → p", "tr t -> p"),
        ] {
            check_fix(typed, portable);
        }
    }
}
