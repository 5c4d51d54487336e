//! Lexer, parser and formatter for Tina's `.net` language, its `.tpn` scripts and `.ndr` drawings,
//! and the formulas of its model checker.
//!
//! The language is line-based, so the unit of parsing is the line: [`parse_line`] always returns
//! a [`Line`], with its problems. A formula may span lines, and has the [`formula`] module to
//! itself. The crate does no I/O and knows nothing of what names refer to.

mod explain;
mod format;
pub mod formula;
mod keyword;
mod lexer;
mod name;
mod number;
mod parser;
mod portability;
mod problem;
mod reader;
mod span;
pub mod syntax;
mod token;

pub use format::format_lines;
pub use keyword::{Dialect, Keyword};
pub use lexer::tokens;
pub use name::{closest, in_backticks, is_bare_name, quote, quote_path, unquote};
pub use parser::{MAX_LINE_BYTES, drawn_position, parse_line, parse_line_with};
pub use problem::{Problem, ProblemKind, Repair};
pub use reader::MAX_NAME_BYTES;
pub use span::{Edit, LineEnds, Span, apply_edits, line_at, line_end, line_spans};
pub use syntax::Line;
pub use token::{Token, TokenKind};
