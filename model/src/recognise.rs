//! What kind of file a text is, and whether it is a net at all.

use tinalens_grammar::{Dialect, Keyword, LineEnds, in_backticks};

use crate::format::holds_formulas;
use crate::limits::{MAX_FILE_BYTES, MAX_LINES};
use crate::syntax::Syntax;
use crate::{Format, Source};

/// A file that is ready to be read.
#[derive(Debug)]
pub(crate) struct Recognised {
    pub format: Format,
    /// Empty for PNML, and for what is not read.
    pub syntax: Syntax,
    pub refusal: Option<Unreadable>,
    /// Whether most of it is a net. Otherwise nothing of a named file may be quoted.
    pub may_be_quoted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unreadable {
    /// No net of ours. The text completes "This looks like".
    Foreign(&'static str),
    /// A net of ours under the ending of another format. The text is as above.
    Misnamed(&'static str),
    TooLarge,
}

/// So many broken lines are no slip of the pen. Twice as many more outweigh a line that can be read.
const HOPELESS_LINES: usize = 5;
/// So many lines tell whether a file is what its ending says.
const TELLING_LINES: usize = 500;

impl Recognised {
    /// The ending of the path decides the format, or else the content does.
    pub fn new(source: &Source, parse: impl FnOnce(&str) -> Syntax) -> Self {
        let text = &source.text;
        let named = source.path.as_deref().and_then(Format::of_path);
        let head = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let head = &head[..head.floor_char_boundary(4096)];
        let is_pnml = head.starts_with('<') && head.contains("<pnml");
        let unread = |format, refusal: Option<Unreadable>| Self {
            format,
            syntax: Syntax::default(),
            refusal,
            may_be_quoted: is_pnml,
        };
        let refused = |what| unread(named.unwrap_or(Format::Net), Some(Unreadable::Foreign(what)));
        let misnamed =
            |what| unread(named.unwrap_or(Format::Net), Some(Unreadable::Misnamed(what)));
        match named {
            Some(Format::Pnml) if !head.starts_with('<') => {
                return refused("something other than XML, though its name ends in `.pnml`");
            }
            None if source.path.as_deref().is_some_and(holds_formulas) => {
                return refused("a file of formulas, for `#@ verify` or `tinalens verify`");
            }
            Some(Format::Pnml) => return unread(Format::Pnml, None),
            None if is_pnml => return unread(Format::Pnml, None),
            Some(_) if is_pnml => return misnamed("PNML; give the file the ending `.pnml`"),
            _ => {}
        }
        if let Some(what) = foreign(head, text) {
            return refused(what);
        }
        let lines = memchr::memchr_iter(LineEnds::of(text).byte(), text.as_bytes()).count();
        if text.len() > MAX_FILE_BYTES || lines > MAX_LINES {
            return unread(named.unwrap_or(Format::Net), Some(Unreadable::TooLarge));
        }

        let syntax = parse(text);
        let (mut net, mut drawing, mut script, mut directives, mut broken) = (0, 0, 0, 0, 0);
        // Lines that are plainly meant as a place or a transition, broken or not.
        let mut attempts = 0;
        // Only the format can hang on the last line, as that of a script does.
        for parsed in
            syntax.lines(text).take(if named.is_some() { TELLING_LINES } else { usize::MAX })
        {
            let is_node = matches!(parsed.line.keyword, Some((Keyword::Tr | Keyword::Pl, _)));
            attempts += usize::from(is_node);
            let keyword = parsed.line.keyword.filter(|_| parsed.line.declaration.is_some());
            match keyword.map(|(keyword, _)| keyword.dialect()) {
                Some(Dialect::Net) => net += 1,
                Some(Dialect::Drawing) => drawing += 1,
                Some(Dialect::Script) => script += 1,
                Some(_) => directives += 1,
                None => broken += usize::from(parsed.line.is_broken()),
            }
        }
        let read = net + drawing + script + directives;
        let format = named.unwrap_or(match (script, drawing, net) {
            (0, 0, _) => Format::Net,
            (0, _, 0) => Format::Drawing,
            _ => Format::Script,
        });
        match format {
            _ if attempts == 0 && broken >= HOPELESS_LINES * (1 + 2 * read) => {
                refused("something other than a net")
            }
            Format::Net if net == 0 && script == 0 && drawing > 1 => {
                misnamed("a drawing of Tina's editor; give the file the ending `.ndr`")
            }
            Format::Drawing if drawing == 0 && script == 0 && net > 1 => {
                misnamed("a textual net; give the file the ending `.net`")
            }
            _ => {
                Self { format, syntax, refusal: None, may_be_quoted: broken == 0 || read > broken }
            }
        }
    }

    /// Why the file at this path is not used. It says nothing of the content, which may be private.
    pub fn excuse(&self, written: &str) -> String {
        let name = in_backticks(written);
        match self.refusal {
            Some(Unreadable::Foreign(what) | Unreadable::Misnamed(what)) => {
                format!("{name} looks like {what}.")
            }
            Some(Unreadable::TooLarge) => format!("{name} is too large."),
            None => format!("{name} is not a net, or most of its lines have errors."),
        }
    }
}

/// Other tools that use the endings `.net` and `.tpn`.
fn foreign(head: &str, text: &str) -> Option<&'static str> {
    let opens = |line: &str, word: &str| {
        line.trim_start().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    let first = head.lines().find(|line| !line.starts_with('%') && !line.trim().is_empty())?;
    let has_line = |start: &str| head.lines().any(|line| line.trim_start().starts_with(start));
    let is_ours = || has_line("tr ") || has_line("pl ");
    if opens(first, "(export") || first.contains("EESchema Netlist") && head.contains("\n(") {
        Some("a KiCad netlist, not a Petri net")
    } else if opens(first, "*vertices") || opens(first, "*network") {
        Some("a Pajek network, not a Petri net")
    } else if head.starts_with("<?xml") || opens(head, "<!doctype") || opens(head, "<html") {
        Some("XML or HTML, but not PNML")
    } else if head.contains("#place") && text.contains("#trans") && text.contains("#endtr") {
        Some("a net for PROD, whose language is not Tina's")
    } else if first.trim_end() == "|0|" {
        Some("a net for GreatSPN, whose language is not Tina's")
    } else if is_ours() {
        None
    } else if has_line("place ")
        && (has_line("place \"")
            || has_line("trans \"")
            || has_line("trans ") && head.contains(';'))
    {
        Some("a net for Woflan or ProM, whose language is not Tina's")
    } else if has_line("PLACE") && text.contains("MARKING") {
        Some("a net for LoLA, whose language is not Tina's")
    } else if first.starts_with("P ") && first.contains("PRE,POST") {
        Some("a net for INA, whose language is not Tina's")
    } else if (has_line("node ") || has_line("discrete node ")) && text.contains("potential") {
        Some("a Bayesian network for Hugin, not a Petri net")
    } else if text.lines().rev().take(5).any(|line| line.trim().eq_ignore_ascii_case(".end")) {
        Some("a SPICE netlist, not a Petri net")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{load_files, summary};

    #[test]
    fn a_file_of_another_kind_gets_one_finding_that_names_the_kind() {
        for (path, text, kind) in [
            ("a.net", "(export (version D)\n (design\n (source x)))\n", "KiCad"),
            ("a.net", "% sons\n*Vertices 2\n1 \"a\"\n2 \"b\"\n*Arcs\n", "Pajek"),
            ("a.net", "#place p mk(<.1.>)\n#trans t\n in { p: <.x.>; }\n#endtr\n", "PROD"),
            ("a.net", "<?xml version='1.0'?>\n<pnml>\n</pnml>\n", "PNML; give"),
            ("a.net", "|0|\n|\nf 0 1 0 1 0 0 0\n", "GreatSPN"),
            ("a.tpn", "place \"p\" init 1;\ntrans \"t\" in \"p\";\n", "Woflan"),
            ("a.net", "PLACE p;\nMARKING p: 1;\n", "LoLA"),
            ("a.net", "P   M   PRE,POST  NETZ 1:x\n0 1 , 0\n", "INA"),
            ("a.net", "net\n{\n}\nnode a\n{\n}\npotential (a)\n", "Hugin"),
            ("a.net", "* filter\nR1 in out 1k\n.end\n", "SPICE"),
            ("a.ltl", "[] p;\n", "formulas"),
            ("a.net", "p 1 1 a 0 n\nt 1 1 b 0 w n\n", "`.ndr`"),
            ("a.ndr", "pl a\ntr b\n", "`.net`"),
            ("a.pnml", "pl a\n", "other than XML"),
            ("a.net", "one\ntwo\nthree\nfour\nfive\n", "other than a net"),
        ] {
            let model = load_files([(path, text)]);
            assert_eq!(model.is_foreign(), !kind.contains(['`', ';']), "{kind}");
            let findings = summary(&model.findings);
            assert_eq!(findings.len(), 1, "{findings:?}");
            assert!(
                findings[0].contains("not-a-net") && findings[0].contains(kind),
                "{findings:?}"
            );
        }
    }

    #[test]
    fn a_net_stays_ours_however_broken_and_a_chance_line_makes_none() {
        assert!(!load_files([("a.net", &"tr t p => q\n".repeat(20))]).is_foreign());
        assert!(
            load_files([("a.net", &format!("net clock\n{}", "pin U1 3\n".repeat(20)))])
                .is_foreign()
        );
        assert!(load_files([("a.pnml", "<svg/>")]).is_foreign());
    }

    #[test]
    fn without_a_known_ending_the_content_decides() {
        use crate::Format::*;
        let texts = ["pl p", "p 1 1 a 0 n", "pl p\ndup", "<pnml><net id='n'/></pnml>"];
        let formats = texts.map(|text| load_files([("a.txt", text)]).format);
        assert_eq!(formats, [Net, Drawing, Script, Pnml]);
    }
}
