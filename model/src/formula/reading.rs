//! Reads a formula out in words.

use std::cell::Cell;

use tinalens_grammar::formula::{Binary, Constant, Form, NodeId, Unary};
use tinalens_grammar::in_backticks;

use super::expand::{Body, Leaf};
use crate::words::{count, sentence};

/// The clauses that are put in words. Those after them are quoted as they are written.
const MAX_CLAUSES: usize = 24;

pub(super) fn read_out(body: &Body) -> String {
    let speaker = Speaker { body, clauses: Cell::new(0) };
    let root = body.tree.root();
    let clause = speaker.clause(root);
    sentence(&match speaker.form(root) {
        Form::Unary(Unary::Always | Unary::Eventually | Unary::Next, _) => {
            format!("in every run, {clause}")
        }
        _ => format!("at the start of every run, {clause}"),
    })
}

struct Speaker<'a> {
    body: &'a Body,
    clauses: Cell<usize>,
}

impl Speaker<'_> {
    fn clause(&self, id: NodeId) -> String {
        self.clauses.set(self.clauses.get() + 1);
        if self.clauses.get() > MAX_CLAUSES {
            return format!("{} holds", self.quoted(id));
        }
        match *self.form(id) {
            Form::Unary(Unary::Not, operand) => self.denial(operand),
            Form::Unary(Unary::Next, operand) => format!("at the next step {}", self.part(operand)),
            Form::Unary(Unary::Always, operand) => self.always(operand),
            Form::Unary(Unary::Eventually, operand) => match *self.form(operand) {
                Form::Unary(Unary::Always, rest) => {
                    format!("from some step on {}", self.part(rest))
                }
                _ => format!("sooner or later {}", self.part(operand)),
            },
            Form::Binary(binary, left, right) if binary.is_comparison() => {
                self.comparison(binary, left, right)
            }
            Form::Binary(binary, left, right) if !binary.takes_numbers() => {
                self.connected(binary, left, right)
            }
            Form::Unary(..) | Form::Binary(..) | Form::Integer(_) => {
                format!("{} is not 0", self.quoted(id))
            }
            _ => self.atom(id, true),
        }
    }

    /// The clause, in parentheses if it has several of its own.
    fn part(&self, id: NodeId) -> String {
        match self.form(id) {
            Form::Binary(binary, ..) if !binary.takes_numbers() => format!("({})", self.clause(id)),
            _ => self.clause(id),
        }
    }

    /// As [`Self::part`], where more words follow that a modality must not seem to cover.
    fn left_part(&self, id: NodeId) -> String {
        let mut inner = id;
        while let Form::Unary(Unary::Not, operand) = *self.form(inner) {
            inner = operand;
        }
        match self.form(inner) {
            Form::Unary(Unary::Always | Unary::Eventually | Unary::Next, _) => {
                format!("({})", self.clause(id))
            }
            _ => self.part(id),
        }
    }

    fn always(&self, operand: NodeId) -> String {
        match *self.form(operand) {
            Form::Unary(Unary::Eventually, rest) => format!("again and again {}", self.part(rest)),
            Form::Unary(Unary::Not, rest) => format!("it never happens that {}", self.part(rest)),
            Form::Binary(Binary::Implies, left, right) => {
                format!("whenever {}, {}", self.part(left), self.part(right))
            }
            _ => format!("at every step {}", self.part(operand)),
        }
    }

    fn denial(&self, operand: NodeId) -> String {
        match *self.form(operand) {
            Form::Name(_) | Form::Constant(_) | Form::Call(_) => self.atom(operand, false),
            Form::Unary(Unary::Eventually, rest) => {
                format!("it never happens that {}", self.part(rest))
            }
            _ => format!("it is false that {}", self.part(operand)),
        }
    }

    fn connected(&self, binary: Binary, left: NodeId, right: NodeId) -> String {
        let first = if binary == Binary::Implies { self.part(left) } else { self.left_part(left) };
        let is_chain = matches!(*self.form(right), Form::Binary(next, ..) if next == binary);
        let second = match binary {
            Binary::And | Binary::Or if is_chain => self.clause(right),
            _ => self.part(right),
        };
        match binary {
            Binary::And => format!("{first} and {second}"),
            Binary::Or => format!("{first} or {second}"),
            Binary::Implies => format!("if {first}, then {second}"),
            Binary::Equivalent => format!("{first} exactly if {second}"),
            Binary::Until => format!("{first} until {second}, which must happen"),
            Binary::WeakUntil => format!("{first} until {second}, or else for ever"),
            _ => format!("{second} up to and at a step where {first}, or else for ever"),
        }
    }

    fn comparison(&self, binary: Binary, left: NodeId, right: NodeId) -> String {
        let relation = match binary {
            Binary::Less => "less than",
            Binary::AtMost => "at most",
            Binary::Equal => "exactly",
            Binary::Unequal => "other than",
            Binary::AtLeast => "at least",
            _ => "more than",
        };
        match (self.leaf(left), self.form(right)) {
            (Leaf::Tokens(_), &Form::Integer(tokens)) => {
                format!("{} holds {relation} {}", self.quoted(left), count(tokens as u64, "token"))
            }
            (_, Form::Integer(number)) => format!("{} is {relation} {number}", self.quoted(left)),
            _ => format!("{} is {relation} {}", self.quoted(left), self.quoted(right)),
        }
    }

    fn atom(&self, id: NodeId, holds: bool) -> String {
        let (name, pick) = (self.quoted(id), |yes, no| if holds { yes } else { no });
        match (self.form(id), self.leaf(id)) {
            (Form::Constant(Constant::Dead), _) => {
                pick("nothing can fire", "something can fire").into()
            }
            (Form::Constant(Constant::Divergent), _) => {
                pick("time can pass for ever", "time cannot pass for ever").into()
            }
            (_, Leaf::Tokens(_)) => format!("{name} {}", pick("is marked", "is empty")),
            (_, Leaf::Fires(_)) => format!("{name} {}", pick("fires", "does not fire")),
            _ => format!("{name} {}", pick("holds", "does not hold")),
        }
    }

    fn quoted(&self, id: NodeId) -> String {
        let text = &self.body.file.text[self.body.tree[self.body.tree.inside(id)].span];
        in_backticks(&text.split_whitespace().take(64).collect::<Vec<_>>().join(" "))
    }

    fn form(&self, id: NodeId) -> &Form {
        &self.body.tree[self.body.tree.inside(id)].form
    }

    fn leaf(&self, id: NodeId) -> Leaf {
        self.body.leaves[self.body.tree.inside(id).index()]
    }
}
