//! Lexer, parser and formatter for Tina's `.net` language, its `.tpn` scripts and `.ndr` drawings.
//!
//! The language is line-based, so the unit of parsing is the line: [`parse_line`] always returns
//! a [`Line`], with its problems. The crate does no I/O and knows nothing of what names refer to.

mod keyword;
mod lexer;
mod name;
mod problem;
mod span;
pub mod syntax;

pub use keyword::{Dialect, Keyword};
pub use lexer::{Token, TokenKind, tokens};
pub use name::{is_bare_name, quote, quote_path, unquote};
pub use problem::{Problem, ProblemKind, Repair};
pub use span::{Edit, Span, apply_edits, line_at, line_spans};
pub use syntax::Line;

/// Parses the line of `text` at `line`, which leaves out the line end. Spans index `text`.
pub fn parse_line(_text: &str, _line: Span) -> Line {
    unimplemented!()
}

/// The edits that tidy the lines which `range` touches.
pub fn format_lines(_text: &str, _range: Span) -> Vec<Edit> {
    unimplemented!()
}
