//! Where `selt` reads a formula otherwise than a textbook would.

use super::tree::{Binary, Form, Node, NodeId, Tree, Unary};
use crate::{Edit, Repair, Span, in_backticks};

/// The most that one formula gets.
pub(super) const MAX_SURPRISES: usize = 10;

/// Opens the title of each repair that gives a formula its other reading. Such a repair is a choice
/// for the user to make, and no quick fix.
pub const CHANGES_MEANING: &str = "Change the meaning:";

/// A part of a formula that may not mean what it seems to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Surprise {
    pub span: Span,
    pub message: String,
    /// The first keeps the meaning, if one does.
    pub repairs: Vec<Repair>,
}

/// The surprises of a formula that was parsed from `text`.
pub fn surprises(text: &str, tree: &Tree) -> Vec<Surprise> {
    let finder = Finder { text, tree };
    let mut found = Vec::new();
    // Where the run of equal operators starts, of which each node is the rest.
    let mut starts: Vec<u32> = tree.nodes().iter().map(|node| node.span.start).collect();
    found.extend(finder.tilde(tree.root()));
    for (index, node) in tree.nodes().iter().enumerate().rev() {
        if found.len() >= MAX_SURPRISES {
            break;
        }
        match node.form {
            Form::Unary(Unary::Minus, _) => {}
            Form::Unary(_, operand) => {
                found.extend(finder.negated_number(node, operand));
                found.extend(finder.tilde(operand));
            }
            Form::Binary(outer, left, right) if !outer.takes_numbers() => {
                if matches!(tree[right].form, Form::Binary(inner, ..) if inner == outer) {
                    starts[right.index()] = starts[index];
                }
                found.extend(finder.on_the_left(outer, left, node));
                found.extend(finder.on_the_right(outer, right, node, starts[index]));
                found.extend([left, right].into_iter().filter_map(|side| finder.tilde(side)));
            }
            _ => {}
        }
    }
    found
}

pub(super) struct Finder<'a> {
    pub text: &'a str,
    pub tree: &'a Tree,
}

impl Finder<'_> {
    /// `a => b U c` is `(a => b) U c`.
    fn on_the_left(&self, outer: Binary, left: NodeId, whole: &Node) -> Option<Surprise> {
        let Form::Binary(inner, _, mut nearest) = self.tree[left].form else { return None };
        if outer.level() > 0 || !matches!(inner.level(), 1 | 2) {
            return None;
        }
        while let Form::Binary(next, _, right) = self.tree[nearest].form
            && !next.takes_numbers()
        {
            nearest = right;
        }
        Some(self.regrouped(whole, left, self.tree[nearest].span.to(whole.span)))
    }

    /// `a /\ b \/ c` is `a /\ (b \/ c)`.
    fn on_the_right(
        &self,
        outer: Binary,
        right: NodeId,
        whole: &Node,
        start: u32,
    ) -> Option<Surprise> {
        let Form::Binary(inner, nearest, _) = self.tree[right].form else { return None };
        let surprises = outer.level() == 0 && matches!(inner.level(), 1 | 2)
            || matches!(
                (outer, inner),
                (Binary::And, Binary::Or) | (Binary::Implies, Binary::Equivalent)
            );
        surprises.then(|| self.regrouped(whole, right, Span { start, ..self.tree[nearest].span }))
    }

    fn regrouped(&self, whole: &Node, inner: NodeId, usual: Span) -> Surprise {
        let inner = &self.tree[inner];
        let (looser, tighter) = (self.shown(whole.word), self.shown(inner.word));
        let message = format!(
            "as in `selt`, {tighter} binds tighter than {looser} here, so this reads {}",
            self.with_parentheses(whole.span, inner.span)
        );
        let repairs = vec![self.keeping(inner.span), self.changing(usual)];
        Surprise { span: whole.span, message, repairs }
    }

    /// `- p <= 2`, which `selt` refuses.
    fn negated_number(&self, whole: &Node, operand: NodeId) -> Option<Surprise> {
        let operand = &self.tree[operand];
        let has_numbers = matches!(operand.form, Form::Binary(inner, ..) if inner.takes_numbers());
        (has_numbers && &self.text[whole.word] == "-").then(|| Surprise {
            span: whole.span,
            message: format!(
                "this `-` means not, so this reads {}",
                self.with_parentheses(whole.span, operand.span)
            ),
            repairs: vec![
                self.keeping(operand.span),
                Repair {
                    title: format!("{CHANGES_MEANING} write `~` for minus"),
                    edit: Edit::new(whole.word, "~"),
                },
            ],
        })
    }

    /// `~ p` where a truth is wanted.
    fn tilde(&self, operand: NodeId) -> Option<Surprise> {
        let node = &self.tree[self.tree.inside(operand)];
        matches!(node.form, Form::Unary(Unary::Minus, _)).then(|| Surprise {
            span: node.word,
            message:
                "`~` is the minus of numbers, which keeps a truth as it is; not is written `-`"
                    .into(),
            repairs: vec![Repair {
                title: format!("{CHANGES_MEANING} write `-` for not"),
                edit: Edit::new(node.word, "-"),
            }],
        })
    }

    pub fn keeping(&self, span: Span) -> Repair {
        self.grouping(span, "Keep the meaning:")
    }

    pub fn changing(&self, span: Span) -> Repair {
        self.grouping(span, CHANGES_MEANING)
    }

    fn grouping(&self, span: Span, title: &str) -> Repair {
        let edit = Edit::new(span, format!("({})", &self.text[span]));
        Repair { title: format!("{title} group {}", self.shown(span)), edit }
    }

    pub fn with_parentheses(&self, whole: Span, part: Span) -> String {
        let before = &self.text[Span { end: part.start, ..whole }];
        let after = &self.text[Span { start: part.end, ..whole }];
        on_one_line(&format!("{before}({}){after}", &self.text[part]))
    }

    pub fn shown(&self, span: Span) -> String {
        on_one_line(&self.text[span])
    }
}

fn on_one_line(text: &str) -> String {
    in_backticks(&text.split_whitespace().take(64).collect::<Vec<_>>().join(" "))
}
