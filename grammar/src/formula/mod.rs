//! The state/event LTL of Tina's `selt`, and the commands of its `.ltl` files.
//!
//! A file may define operators of its own, so how a formula groups depends on what stands before
//! it. The caller keeps a [`Scope`], and asks [`Commands`] for one command at a time.
//!
//! ```
//! use tinalens_grammar::Span;
//! use tinalens_grammar::formula::{self, Form, Scope, Unary};
//!
//! struct Places;
//! impl Scope for Places {
//!     fn is_atom(&self, name: &str) -> bool {
//!         name == "busy"
//!     }
//! }
//!
//! let text = "[] busy <= 1";
//! let tree = formula::parse(text, Span::new(0, text.len()), &Places).unwrap();
//! assert!(matches!(tree[tree.root()].form, Form::Unary(Unary::Always, _)));
//! ```

mod commands;
mod explain;
mod foreign;
mod grouping;
mod items;
mod lexer;
mod parser;
mod portability;
mod primitives;
mod tree;

pub use self::commands::{Command, Commands, Definition, Remainder};
pub use self::grouping::{CHANGES_MEANING, Surprise, surprises};
pub use self::items::{Fixity, Scope};
pub use self::lexer::tokens;
pub use self::parser::{MAX_NESTING, MAX_TOKENS, parse};
pub use self::portability::loose_prefixes;
pub use self::primitives::{PRIMITIVES, manual, quote_name};
pub use self::tree::{Binary, Constant, Form, Node, NodeId, Qualifier, Tree, Unary};
