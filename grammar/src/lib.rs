//! Lexer, parser and formatter for Tina's `.net` language, its `.tpn` scripts and `.ndr` drawings.
//!
//! The language is line-based, so the unit of parsing is the line: [`parse_line`] always returns
//! a [`Line`], with its problems. The crate does no I/O and knows nothing of what names refer to.

mod explain;
mod format;
mod keyword;
mod lexer;
mod name;
mod parser;
mod portability;
mod problem;
mod reader;
mod span;
pub mod syntax;

pub use format::format_lines;
pub use keyword::{Dialect, Keyword};
pub use lexer::{Token, TokenKind, tokens};
pub use name::{closest, in_backticks, is_bare_name, quote, quote_path, unquote};
pub use parser::{MAX_LINE_BYTES, parse_line, parse_line_with};
pub use problem::{Problem, ProblemKind, Repair};
pub use reader::MAX_NAME_BYTES;
pub use span::{Edit, Span, apply_edits, line_at, line_end, line_spans};
pub use syntax::Line;
