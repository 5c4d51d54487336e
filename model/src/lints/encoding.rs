//! Ways of saving a file that Tina refuses.

use std::sync::Arc;

use tinalens_grammar::{Edit, Span};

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
    let bare = memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    let edits: Vec<Edit> = bare.map(|at| Edit::new(Span::new(at, at + 1), "\n")).collect();
    if let Some(first) = edits.first() {
        let message = "Tina refuses lines that end with CR alone.";
        let finding = Finding::new(Code::NotTina, source.at(Span::at(first.span.start)), message);
        findings.push(finding.with_fix("End the lines with LF", edits));
    }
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
        check_fix("tr t\rtr u\r\n", "tr t\ntr u\r\n");
        check_fix("tr t # why\r\n", "# why\r\ntr t\r\n");
        for (typed, portable) in [
            ("TR t", "tr t"),
            ("tr\u{a0}t", "tr t"),
            ("tr café", "tr {café}"),
            ("tr t -> p*2k", "tr t -> p*2K"),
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
