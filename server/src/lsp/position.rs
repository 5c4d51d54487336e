//! The one place where byte offsets and the client's positions meet.

use ropey::Rope;
use tinalens_grammar::Span;
use tower_lsp::lsp_types::{Position, PositionEncodingKind, Range};

/// What the `character` of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

/// A text that converts positions. Clones share their memory.
#[derive(Clone, Debug)]
pub struct Text {
    rope: Rope,
    unit: Unit,
}

impl Unit {
    /// The first that the client offers and that we know.
    pub fn negotiate(offered: &[PositionEncodingKind]) -> Self {
        let known = [Self::Utf8, Self::Utf16, Self::Utf32];
        let find = |kind: &PositionEncodingKind| known.into_iter().find(|u| u.kind() == *kind);
        offered.iter().find_map(find).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }
}

impl Text {
    pub fn new(text: &str, unit: Unit) -> Self {
        Self { rope: Rope::from_str(text), unit }
    }

    pub fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub fn bytes(&self) -> usize {
        self.rope.len_bytes()
    }

    /// Replaces the range, or all of the text.
    pub fn edit(&mut self, range: Option<Range>, text: &str) {
        let Some(range) = range else { return self.rope = Rope::from_str(text) };
        let (from, to) = (self.character_at(range.start), self.character_at(range.end));
        self.rope.remove(from.min(to)..from.max(to));
        self.rope.insert(from.min(to), text);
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
        let line = self.rope.char_to_line(character);
        let column = self.units_before(character) - self.units_before(self.rope.line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position past the end of its line or of the text means that end, and one inside a
    /// character means its start.
    fn character_at(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else {
            return self.rope.len_chars();
        };
        let start = self.rope.line_to_char(position.line as usize);
        let line_end =
            line.chars_at(line.len_chars()).reversed().take_while(|c| "\r\n".contains(*c));
        let end = start + line.len_chars() - line_end.count();
        let wanted = self.units_before(start).saturating_add(position.character as usize);
        let units = wanted.min(self.units_before(end));
        match self.unit {
            Unit::Utf8 => self.rope.byte_to_char(units),
            Unit::Utf16 => self.rope.utf16_cu_to_char(units),
            Unit::Utf32 => units,
        }
    }

    fn units_before(&self, character: usize) -> usize {
        match self.unit {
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
        let end = Text::new(text, Unit::Utf16).position(text.len() as u32);
        assert_eq!(end, Position::new(3, 1));
    }

    #[test]
    fn each_unit_counts_its_own_way() {
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Utf32, 2)] {
            let text = Text::new("😀\né😀x", unit);
            assert_eq!(text.position(11), Position::new(1, column));
            assert_eq!(text.offset(Position::new(1, column)), 11);
        }
    }

    #[test]
    fn positions_out_of_range_are_clamped() {
        let text = Text::new("😀\r\nb", Unit::Utf16);
        assert_eq!(text.offset(Position::new(0, 1)), 0);
        assert_eq!(text.offset(Position::new(0, u32::MAX)), 4);
        assert_eq!(text.offset(Position::new(u32::MAX, 0)), 7);
    }

    #[test]
    fn the_first_known_unit_is_chosen() {
        let offered = [PositionEncodingKind::new("utf-7"), PositionEncodingKind::UTF8];
        assert_eq!(Unit::negotiate(&offered), Unit::Utf8);
        assert_eq!(Unit::negotiate(&[]), Unit::Utf16);
    }
}
