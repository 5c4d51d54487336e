//! Expands the definitions of a formula, and builds the checker's terms.
//!
//! A definition can use only earlier ones, so none loops. Each is expanded once for the same
//! arguments, and the work is counted, since a few short ones can stand for a huge formula.

use std::sync::Arc;

use hashbrown::HashMap;
use tinalens_checker::temporal::{self, Atom, Formula, FormulaBuilder, Term};
use tinalens_checker::{PlaceId, TransitionId};
use tinalens_grammar::formula::{Binary, Constant, Form, Node, NodeId, Tree, Unary};
use tinalens_grammar::{Span, in_backticks};

use super::names::Meaning;
use crate::limits::{MAX_DEFINITION_DEPTH, MAX_FORMULA_STEPS};
use crate::{Code, Finding, Location, Source};

/// Why the checker takes every operator on numbers that is built here.
const NOT_MODAL: &str = "a number holds no temporal operator";

/// A formula whose names are all known.
pub(super) struct Body {
    pub file: Arc<Source>,
    pub tree: Tree,
    /// For each node of the tree.
    pub leaves: Vec<Leaf>,
}

/// What the word of a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Leaf {
    /// The node is no name.
    None,
    /// A place, or a label of places.
    Tokens(Term),
    /// A transition, or a label of transitions.
    Fires(Term),
    /// A definition without parameters.
    Value(Value),
    /// A definition with parameters, by its position among them.
    Operator(usize),
    Parameter(usize),
    /// A name or a definition that has an error.
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value {
    term: Term,
    /// A number can be used as a truth, but as in `selt` not the other way round.
    is_number: bool,
    /// No fewer than the terms that it is made of.
    size: usize,
}

#[derive(Default)]
pub(super) struct Expander {
    terms: FormulaBuilder,
    /// Each with the length of the longest chain of operators that it uses.
    operators: Vec<(Arc<Body>, usize)>,
    expanded: HashMap<(usize, Vec<Value>), Value>,
    /// The term of each label, by the first node that has it.
    transition_labels: HashMap<TransitionId, Term>,
    place_labels: HashMap<PlaceId, Term>,
    steps: usize,
}

/// Each implication, with its left side.
type Premises = Vec<(Term, Location)>;

type Expansion<T> = Result<T, Box<Finding>>;

impl Expander {
    /// Whether the limit on work has been passed, which an error has said.
    pub fn is_spent(&self) -> bool {
        self.steps > MAX_FORMULA_STEPS
    }

    pub fn atom(&mut self, meaning: Meaning<'_>) -> Leaf {
        match meaning {
            Meaning::Place(place) => Leaf::Tokens(self.terms.atom(Atom::Tokens(place))),
            Meaning::Transition(t) => Leaf::Fires(self.terms.atom(Atom::Fires(vec![t]))),
            Meaning::TransitionLabel(all) => {
                let fires = || self.terms.atom(Atom::Fires(all.into()));
                Leaf::Fires(*self.transition_labels.entry(all[0]).or_insert_with(fires))
            }
            Meaning::PlaceLabel(all) => {
                let terms = &mut self.terms;
                let sum = || {
                    all.iter().fold(terms.atom(Atom::Integer(0)), |sum, &place| {
                        let tokens = terms.atom(Atom::Tokens(place));
                        terms.binary(temporal::Binary::Add, sum, tokens).expect(NOT_MODAL)
                    })
                };
                Leaf::Tokens(*self.place_labels.entry(all[0]).or_insert_with(sum))
            }
        }
    }

    pub fn formula(&mut self, body: &Body) -> Expansion<(Formula, Premises)> {
        let values = self.values(body, &[])?;
        let root = values[body.tree.root().index()];
        // What is written out costs nothing: the limit on files bounds it.
        self.spend(root.size.min(self.terms.len()).saturating_sub(values.len()), body)?;
        let premises = body.tree.nodes().iter().zip(values).filter_map(|(node, value)| {
            let Form::Binary(Binary::Implies, left, _) = node.form else { return None };
            Some((value.term, body.file.at(body.tree[left].span)))
        });
        Ok((self.terms.finish(root.term), premises.collect()))
    }

    pub fn define(&mut self, body: Body, parameters: usize) -> Expansion<Leaf> {
        let depth_of = |leaf: &Leaf| match *leaf {
            Leaf::Operator(operator) => self.operators[operator].1,
            _ => 0,
        };
        let depth = 1 + body.leaves.iter().map(depth_of).max().unwrap_or(0);
        if depth > MAX_DEFINITION_DEPTH {
            let message =
                format!("Definitions nest deeper than the limit of {MAX_DEFINITION_DEPTH}.");
            return Err(Finding::new(Code::LimitExceeded, body.whole(), message).into());
        }
        // Numbers fit everywhere, so what is wrong with them as arguments is wrong with any.
        let number = Value { term: self.terms.atom(Atom::Integer(0)), is_number: true, size: 1 };
        let value = self.values(&body, &vec![number; parameters])?[body.tree.root().index()];
        if parameters == 0 {
            return Ok(Leaf::Value(value));
        }
        self.operators.push((Arc::new(body), depth));
        Ok(Leaf::Operator(self.operators.len() - 1))
    }

    /// The value of each node.
    fn values(&mut self, body: &Body, arguments: &[Value]) -> Expansion<Vec<Value>> {
        let mut values: Vec<Value> = Vec::with_capacity(body.leaves.len());
        for (node, leaf) in body.tree.nodes().iter().zip(&body.leaves) {
            let value = match (&node.form, *leaf) {
                (_, Leaf::Tokens(term) | Leaf::Fires(term)) => {
                    Value { term, is_number: true, size: 1 }
                }
                (_, Leaf::Value(value)) => value,
                (_, Leaf::Parameter(index)) => arguments[index],
                (Form::Call(given), Leaf::Operator(operator)) => {
                    let given = given.iter().map(|id| values[id.index()]).collect();
                    self.call(operator, given).map_err(|inner| body.blamed(node, *inner))?
                }
                _ => self.primitive(body, node, &values)?,
            };
            values.push(value);
        }
        Ok(values)
    }

    fn call(&mut self, operator: usize, arguments: Vec<Value>) -> Expansion<Value> {
        let key = (operator, arguments);
        if let Some(&value) = self.expanded.get(&key) {
            return Ok(value);
        }
        let body = Arc::clone(&self.operators[operator].0);
        self.spend(body.leaves.len(), &body)?;
        let value = self.values(&body, &key.1)?[body.tree.root().index()];
        self.expanded.insert(key, value);
        Ok(value)
    }

    fn primitive(&mut self, body: &Body, node: &Node, values: &[Value]) -> Expansion<Value> {
        let operand = |id: NodeId, needs_number: bool| match values[id.index()] {
            Value { is_number: false, .. } if needs_number => Err(body.no_number(node, id)),
            value => Ok(value),
        };
        let (term, is_number, operands) = match node.form {
            Form::Parentheses(inner) => return operand(inner, false),
            Form::Integer(value) => (self.terms.atom(Atom::Integer(value)), true, 0),
            // To `selt`, `dead`, `div` and `sub` are properties of a state, as places are.
            Form::Constant(constant) => {
                let is_number = matches!(constant, Constant::Dead | Constant::Divergent)
                    || &body.file.text[node.word] == "sub";
                (self.terms.atom(atom_of(constant)), is_number, 0)
            }
            Form::Unary(unary, only) => {
                let only = operand(only, unary == Unary::Minus)?;
                let term = self.terms.unary(unary_of(unary), only.term).expect(NOT_MODAL);
                (term, unary == Unary::Minus, only.size)
            }
            Form::Binary(binary, left, right) => {
                let (left, right) = (
                    operand(left, binary.takes_numbers())?,
                    operand(right, binary.takes_numbers())?,
                );
                let term = match binary_of(binary) {
                    Some(operator) => self.binary(operator, left.term, right.term),
                    // `a W b` is `b V (a \/ b)`.
                    None => {
                        let either = self.binary(temporal::Binary::Or, left.term, right.term);
                        self.binary(temporal::Binary::Release, right.term, either)
                    }
                };
                (term, binary.level() > 3, left.size.saturating_add(right.size))
            }
            Form::Name(_) | Form::Call(_) => unreachable!("a body has no unknown name"),
        };
        Ok(Value { term, is_number, size: operands.saturating_add(1) })
    }

    fn binary(&mut self, operator: temporal::Binary, left: Term, right: Term) -> Term {
        self.terms.binary(operator, left, right).expect(NOT_MODAL)
    }

    fn spend(&mut self, steps: usize, body: &Body) -> Expansion<()> {
        self.steps = self.steps.saturating_add(steps);
        if !self.is_spent() {
            return Ok(());
        }
        let message = format!(
            "The definitions expand to more than the limit of {MAX_FORMULA_STEPS} operators and names."
        );
        Err(Finding::new(Code::LimitExceeded, body.whole(), message).into())
    }
}

impl Body {
    fn whole(&self) -> Location {
        self.file.at(self.tree.span())
    }

    fn shown(&self, span: Span) -> String {
        in_backticks(&self.file.text[span])
    }

    fn no_number(&self, operator: &Node, operand: NodeId) -> Box<Finding> {
        let span = self.tree[operand].span;
        let (operator, operand) = (self.shown(operator.word), self.shown(span));
        let message = format!("{operator} needs a number, but {operand} is true or false.");
        Finding::new(Code::Syntax, self.file.at(span), message).into()
    }

    /// What goes wrong inside a definition shows where it is used.
    fn blamed(&self, call: &Node, mut inner: Finding) -> Box<Finding> {
        let outer = self.file.at(call.span);
        if inner.code == Code::Syntax && inner.related.is_empty() {
            let place = inner.location.clone();
            inner = inner.with_related(place, "in this definition");
        }
        Finding { location: outer, ..inner }.into()
    }
}

fn atom_of(constant: Constant) -> Atom {
    match constant {
        Constant::True => Atom::Integer(1),
        Constant::False => Atom::Integer(0),
        Constant::Dead => Atom::Dead,
        Constant::Divergent => Atom::Divergent,
    }
}

fn unary_of(unary: Unary) -> temporal::Unary {
    match unary {
        Unary::Not => temporal::Unary::Not,
        Unary::Minus => temporal::Unary::Minus,
        Unary::Next => temporal::Unary::Next,
        Unary::Always => temporal::Unary::Always,
        Unary::Eventually => temporal::Unary::Eventually,
    }
}

/// `None` for the weak until, which the checker lacks.
fn binary_of(binary: Binary) -> Option<temporal::Binary> {
    Some(match binary {
        Binary::WeakUntil => return None,
        Binary::Until => temporal::Binary::Until,
        Binary::Release => temporal::Binary::Release,
        Binary::Implies => temporal::Binary::Implies,
        Binary::Equivalent => temporal::Binary::Equivalent,
        Binary::And => temporal::Binary::And,
        Binary::Or => temporal::Binary::Or,
        Binary::Less => temporal::Binary::Less,
        Binary::AtMost => temporal::Binary::AtMost,
        Binary::Equal => temporal::Binary::Equal,
        Binary::Unequal => temporal::Binary::Unequal,
        Binary::AtLeast => temporal::Binary::AtLeast,
        Binary::Greater => temporal::Binary::Greater,
        Binary::Add => temporal::Binary::Add,
        Binary::Subtract => temporal::Binary::Subtract,
        Binary::Multiply => temporal::Binary::Multiply,
    })
}
