//! Propositions as linear conditions on the counts of a run.
//!
//! A condition follows from its proposition, and may say less: what is not linear, or too long, says
//! nothing.

use super::formula::{Atom, Binary, Formula, Node, Unary};
use super::ranges::linear_sum;
use crate::effort::{DEEPEST_CONDITION, LARGEST_CONDITION};
use crate::linear::{Condition, Sum};
use crate::state_equation::StateEquation;

/// A node of the formula, and a truth value.
pub(super) type Literal = (usize, bool);

struct Translation<'a> {
    formula: &'a Formula,
    equation: &'a StateEquation<'a>,
    /// The nodes that may still be read, and the terms that may still be written.
    room: usize,
}

/// What the last marking of a run satisfies if one of the literals holds in the next step.
pub(super) fn any_of(
    formula: &Formula,
    literals: impl Iterator<Item = Literal>,
    equation: &StateEquation<'_>,
) -> Condition {
    let mut translation = Translation { formula, equation, room: LARGEST_CONDITION };
    Condition::any(literals.map(|literal| translation.condition(literal, 0)))
}

impl Translation<'_> {
    fn condition(&mut self, literal: Literal, depth: usize) -> Condition {
        if depth > DEEPEST_CONDITION || !self.spend(1) {
            return Condition::TRUE;
        }
        let Some((is_all, operands)) = self.junction(literal) else {
            return self.single(literal, depth);
        };
        let (mut pending, mut parts) = (operands.to_vec(), Vec::new());
        while let Some(literal) = pending.pop() {
            match self.junction(literal) {
                Some((same, operands)) if same == is_all && self.spend(1) => {
                    pending.extend(operands)
                }
                _ => parts.push(self.condition(literal, depth + 1)),
            }
        }
        if is_all { Condition::all(parts) } else { Condition::any(parts) }
    }

    /// If the literal says that both of two others hold, or that one does: which of these, and the two.
    fn junction(&self, (node, value): Literal) -> Option<(bool, [Literal; 2])> {
        match self.formula.nodes[node] {
            Node::Binary(Binary::And, a, b) => Some((value, [(a, value), (b, value)])),
            Node::Binary(Binary::Or, a, b) => Some((!value, [(a, value), (b, value)])),
            Node::Binary(Binary::Implies, a, b) => Some((!value, [(a, !value), (b, value)])),
            _ => None,
        }
    }

    fn single(&mut self, (node, value): Literal, depth: usize) -> Condition {
        use Binary::{AtLeast, AtMost, Equal, Equivalent, Greater, Less, Unequal};
        let condition = match self.formula.nodes[node] {
            Node::Unary(Unary::Not, a) => return self.condition((a, !value), depth + 1),
            Node::Binary(Equivalent, a, b) => {
                return Condition::any([true, false].map(|first| {
                    let both = [(a, first), (b, first == value)];
                    Condition::all(both.map(|literal| self.condition(literal, depth + 1)))
                }));
            }
            Node::Atom(Atom::Fires(ref some)) if value => self.equation.lets_fire_one_of(some),
            Node::Binary(Less | AtLeast, a, b) | Node::Binary(Greater | AtMost, b, a) => {
                let is_strict =
                    matches!(self.formula.nodes[node], Node::Binary(Less | Greater, ..));
                self.of_sum(&[(a, 1), (b, -1)], |difference| match is_strict == value {
                    true => difference.at_most(-1).into(),
                    false => difference.at_least(0).into(),
                })
            }
            Node::Binary(operator @ (Equal | Unequal), a, b) => {
                self.of_sum(&[(a, 1), (b, -1)], |sum| is_zero(&sum, (operator == Equal) == value))
            }
            _ => self.of_sum(&[(node, 1)], |sum| is_zero(&sum, !value)),
        };
        if self.spend(condition.size()) { condition } else { Condition::TRUE }
    }

    /// The test of a sum of multiples of nodes, if that is linear in the tokens.
    fn of_sum(&mut self, nodes: &[(usize, i64)], test: impl Fn(Sum) -> Condition) -> Condition {
        let counts = linear_sum(self.formula, nodes, &mut self.room).and_then(|tokens| {
            tokens.weights.iter().try_fold(
                Sum::constant(tokens.constant),
                |sum, (&place, &weight)| {
                    Some(sum.plus(weight.try_into().ok()?, self.equation.tokens(place)))
                },
            )
        });
        counts.map_or(Condition::TRUE, test)
    }

    fn spend(&mut self, room: usize) -> bool {
        self.room = self.room.saturating_sub(room);
        self.room > 0
    }
}

fn is_zero(sum: &Sum, value: bool) -> Condition {
    match value {
        true => Condition::all([sum.at_least(0), sum.at_most(0)]),
        false => Condition::any([sum.at_least(1), sum.at_most(-1)]),
    }
}
