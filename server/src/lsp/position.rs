//! The one place where byte offsets and the client's positions meet.

use ropey::Rope;
use tinalens_grammar::Span;
use tower_lsp::lsp_types::{Position, Range};

/// What the `character` of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

/// What ends a line for the client.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnds {
    /// LF, CRLF and CR, as the protocol says.
    #[default]
    Any,
    /// A CR is a character of its line.
    LineFeed,
}

/// How the client counts lines and characters.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counting {
    pub unit: Unit,
    pub line_ends: LineEnds,
}

/// A text that converts positions. Clones share their memory.
#[derive(Clone, Debug)]
pub struct Text {
    rope: Rope,
    counting: Counting,
    /// If the text has a lone CR, the text with a space for each.
    without_returns: Option<Rope>,
    /// Whether the client has edited at a position that a text with a lone CR does not have as
    /// we count, which shows that it counts otherwise.
    is_miscounted: bool,
}

impl Unit {
    /// The first that the client offers and that we know.
    pub fn negotiate(offered: &[&str]) -> Self {
        let known = [Self::Utf8, Self::Utf16, Self::Utf32];
        let find = |name: &&str| known.into_iter().find(|unit| unit.name() == *name);
        offered.iter().find_map(find).unwrap_or_default()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }
}

/// The offset of each CR that no LF follows.
pub fn lone_returns(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n'))
}

fn without_returns(text: &str) -> Option<Rope> {
    lone_returns(text).next()?;
    let mut spaced = text.to_owned();
    lone_returns(text).for_each(|at| spaced.replace_range(at..=at, " "));
    Some(Rope::from_str(&spaced))
}

impl Text {
    pub fn new(text: &str, counting: Counting) -> Self {
        let (rope, without_returns) = (Rope::from_str(text), without_returns(text));
        Self { rope, counting, without_returns, is_miscounted: false }
    }

    /// Whether the client is known to count as we do. With a lone CR that takes a client that
    /// ends lines at LF, and an LF: without one, that client may have split the file at CR.
    pub fn has_sure_positions(&self) -> bool {
        let is_known = self.counting.line_ends == LineEnds::LineFeed;
        self.without_returns.as_ref().is_none_or(|rope| is_known && rope.len_lines() > 1)
    }

    /// Whether an edit of the client's may have been applied in the wrong place.
    pub fn may_differ_from_client(&self) -> bool {
        self.is_miscounted
    }

    pub fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub fn bytes(&self) -> usize {
        self.rope.len_bytes()
    }

    /// Replaces the range, or all of the text.
    pub fn edit(&mut self, range: Option<Range>, text: &str) {
        let Some(range) = range else { return *self = Self::new(text, self.counting) };
        let (from, to) = (self.character_at(range.start), self.character_at(range.end));
        let exists = |at| self.position(self.offset(at)) == at;
        self.is_miscounted |=
            !(self.has_sure_positions() || exists(range.start) && exists(range.end));
        self.rope.remove(from.min(to)..from.max(to));
        self.rope.insert(from.min(to), text);
        // A lone CR can only have come with the text, or by the loss of the LF at its start.
        let before = from.min(to).checked_sub(1).and_then(|at| self.rope.get_char(at));
        let may_have_come = lone_returns(text).next().is_some() || before == Some('\r');
        if may_have_come || self.without_returns.is_some() {
            self.without_returns = without_returns(&self.contents());
        }
    }

    pub fn offset(&self, position: Position) -> u32 {
        self.rope.char_to_byte(self.character_at(position)) as u32
    }

    pub fn span(&self, range: Range) -> Span {
        let (from, to) = (self.offset(range.start), self.offset(range.end));
        Span { start: from.min(to), end: from.max(to) }
    }

    pub fn position(&self, offset: u32) -> Position {
        let character = self.rope.byte_to_char(self.rope.len_bytes().min(offset as usize));
        let line = self.lines().char_to_line(character);
        let column =
            self.units_before(character) - self.units_before(self.lines().line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position past the end of its line or of the text means that end, and one inside a
    /// character means its start.
    fn character_at(&self, position: Position) -> usize {
        let Some(line) = self.lines().get_line(position.line as usize) else {
            return self.rope.len_chars();
        };
        let start = self.lines().line_to_char(position.line as usize);
        let ends = if self.counting.line_ends == LineEnds::Any { "\r\n" } else { "\n" };
        let line_end = line.chars_at(line.len_chars()).reversed().take_while(|c| ends.contains(*c));
        let end = start + line.len_chars() - line_end.count();
        let wanted = self.units_before(start).saturating_add(position.character as usize);
        let units = wanted.min(self.units_before(end));
        match self.counting.unit {
            Unit::Utf8 => self.rope.byte_to_char(units),
            Unit::Utf16 => self.rope.utf16_cu_to_char(units),
            Unit::Utf32 => units,
        }
    }

    /// A rope whose lines are the client's.
    fn lines(&self) -> &Rope {
        let ends_at_line_feed = self.counting.line_ends == LineEnds::LineFeed;
        self.without_returns.as_ref().filter(|_| ends_at_line_feed).unwrap_or(&self.rope)
    }

    fn units_before(&self, character: usize) -> usize {
        match self.counting.unit {
            Unit::Utf8 => self.rope.char_to_byte(character),
            Unit::Utf16 => self.rope.char_to_utf16_cu(character),
            Unit::Utf32 => character,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Any dependency could turn ropey's `unicode_lines` feature back on.
    #[test]
    fn only_lf_crlf_and_cr_end_a_line() {
        let text = "a\u{b}\u{c}\u{85}\u{2028}\u{2029}b\rc\r\nd\ne";
        let end = Text::new(text, Counting::default()).position(text.len() as u32);
        assert_eq!(end, Position::new(3, 1));
    }

    #[test]
    fn a_client_may_end_lines_at_lf_only() {
        let counting = Counting { line_ends: LineEnds::LineFeed, ..Counting::default() };
        let at = |line, column| {
            Some(Range::new(Position::new(line, column), Position::new(line, column)))
        };
        let mut text = Text::new("a\r\nb\n", counting);
        text.edit(at(0, 2), "c");
        assert_eq!((&*text.contents(), text.position(4)), ("a\rc\nb\n", Position::new(1, 0)));
        text.edit(at(1, 1), "d");
        assert_eq!(text.contents(), "a\rc\nbd\n");
        assert!(text.has_sure_positions() && !text.may_differ_from_client());
    }

    #[test]
    fn each_unit_counts_its_own_way() {
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Utf32, 2)] {
            let text = Text::new("😀\né😀x", Counting { unit, ..Counting::default() });
            assert_eq!(text.position(11), Position::new(1, column));
            assert_eq!(text.offset(Position::new(1, column)), 11);
        }
    }

    #[test]
    fn positions_out_of_range_are_clamped() {
        let text = Text::new("😀\r\nb", Counting::default());
        assert_eq!(text.offset(Position::new(0, 1)), 0);
        assert_eq!(text.offset(Position::new(0, u32::MAX)), 4);
        assert_eq!(text.offset(Position::new(u32::MAX, 0)), 7);
    }

    #[test]
    fn the_first_known_unit_is_chosen() {
        let offered = ["utf-7", "utf-8"];
        assert_eq!(Unit::negotiate(&offered), Unit::Utf8);
        assert_eq!(Unit::negotiate(&[]), Unit::Utf16);
    }
}
