//! The operators and constants that need no definition, in each of their spellings.

use std::borrow::Cow;

use super::tree::{Binary, Constant, Unary};
use crate::name::in_braces;
use crate::number::digits;
use crate::quote;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Primitive {
    Constant(Constant),
    Unary(Unary),
    Binary(Binary),
}

/// The spellings that `selt` knows. In a formula they hide a node of the same name.
pub const PRIMITIVES: &[&str] = &[
    "[]", "<>", "()", "-", "~", "U", "V", "=>", "<=>", "/\\", "\\/", "<=", ">=", "=", "le", "lt",
    "ge", "gt", "+", "*", "T", "F", "dead", "div",
];

/// The words that open a command of an `.ltl` file.
pub(super) const COMMANDS: &[&str] =
    &["op", "infix", "prefix", "forget", "verb", "output", "source", "quit", "assert"];

impl Primitive {
    /// In `selt`'s spelling, or in one that people use elsewhere.
    pub fn find(spelling: &str) -> Option<Self> {
        use Binary::*;
        Some(match spelling {
            "T" | "true" | "TRUE" | "True" | "⊤" => Self::Constant(Constant::True),
            // `sub` holds in a class that was not explored, and no verdict rests on one.
            "F" | "false" | "FALSE" | "False" | "⊥" | "sub" => Self::Constant(Constant::False),
            "dead" | "deadlock" => Self::Constant(Constant::Dead),
            "div" => Self::Constant(Constant::Divergent),
            "[]" | "□" | "◻" | "G" | "always" => Self::Unary(Unary::Always),
            "<>" | "◇" | "◊" | "♢" | "⋄" | "eventually" => Self::Unary(Unary::Eventually),
            "()" | "○" | "◯" | "X" | "next" => Self::Unary(Unary::Next),
            "-" | "!" | "¬" | "not" => Self::Unary(Unary::Not),
            "~" => Self::Unary(Unary::Minus),
            "U" | "until" => Self::Binary(Until),
            "W" => Self::Binary(WeakUntil),
            "V" | "R" => Self::Binary(Release),
            "=>" | "->" | "==>" | "⇒" | "→" | "implies" => Self::Binary(Implies),
            "<=>" | "<->" | "<==>" | "⇔" | "↔" | "iff" => Self::Binary(Equivalent),
            "/\\" | "&&" | "&" | "∧" | "and" => Self::Binary(And),
            "\\/" | "||" | "|" | "∨" | "or" => Self::Binary(Or),
            "lt" | "<" => Self::Binary(Less),
            "<=" | "le" | "≤" => Self::Binary(AtMost),
            "=" | "==" => Self::Binary(Equal),
            "!=" | "≠" => Self::Binary(Unequal),
            ">=" | "ge" | "≥" => Self::Binary(AtLeast),
            "gt" | ">" => Self::Binary(Greater),
            "+" => Self::Binary(Add),
            "*" | "×" => Self::Binary(Multiply),
            _ => return None,
        })
    }
}

pub(super) fn is_infix(spelling: &str) -> bool {
    matches!(Primitive::find(spelling), Some(Primitive::Binary(_)))
}

pub(super) fn is_operator(spelling: &str) -> bool {
    matches!(Primitive::find(spelling), Some(Primitive::Unary(_) | Primitive::Binary(_)))
}

/// What an operator, a constant or a qualifier means, in any of its spellings.
pub fn manual(spelling: &str) -> Option<&'static str> {
    use Binary::*;
    let primitive = match spelling {
        "S." => return Some("What follows is a place, or a label of places."),
        "E." => return Some("What follows is a transition, or a label of transitions."),
        "L." => return Some("What follows is a label, or a primitive such as `dead`."),
        "-" => return Some("Not, before a formula. Minus, between numbers."),
        _ => Primitive::find(spelling)?,
    };
    Some(match primitive {
        Primitive::Constant(Constant::True) => "True.",
        Primitive::Constant(Constant::False) => "False.",
        Primitive::Constant(Constant::Dead) => "Nothing can fire any more.",
        Primitive::Constant(Constant::Divergent) => "Time can pass for ever, with nothing firing.",
        Primitive::Unary(Unary::Always) => "Always: the formula holds now and at every later step.",
        Primitive::Unary(Unary::Eventually) => "Eventually: the formula holds now or later.",
        Primitive::Unary(Unary::Next) => "Next: the formula holds after the next firing.",
        Primitive::Unary(Unary::Not) => "Not.",
        Primitive::Unary(Unary::Minus) => "The opposite of a number.",
        Primitive::Binary(Until) => {
            "Until: the right side comes to hold, and the left side holds at each step before."
        }
        Primitive::Binary(WeakUntil) => {
            "Weak until: the left side holds until the right side does, or else for ever."
        }
        Primitive::Binary(Release) => {
            "Release: the right side holds up to and at the first step where the left side does, or else for ever."
        }
        Primitive::Binary(Implies) => "Implies: if the left side holds, so does the right side.",
        Primitive::Binary(Equivalent) => "Both sides hold, or neither does.",
        Primitive::Binary(And) => "And. It has the precedence of or, and both group to the right.",
        Primitive::Binary(Or) => "Or. It has the precedence of and, and both group to the right.",
        Primitive::Binary(Less) => "Less than.",
        Primitive::Binary(AtMost) => "At most.",
        Primitive::Binary(Equal) => "Equal to.",
        Primitive::Binary(Unequal) => "Different from.",
        Primitive::Binary(AtLeast) => "At least.",
        Primitive::Binary(Greater) => "Greater than.",
        Primitive::Binary(Add) => "The sum. A place counts for its tokens.",
        Primitive::Binary(Subtract) => "The difference.",
        Primitive::Binary(Multiply) => "The product. A place counts for its tokens.",
    })
}

/// Spells the name of a node or a label for a formula, in braces if it would mean something else.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    let is_taken = PRIMITIVES.contains(&name) || COMMANDS.contains(&name) || digits(name).is_some();
    if is_taken { in_braces(name).into() } else { quote(name) }
}
