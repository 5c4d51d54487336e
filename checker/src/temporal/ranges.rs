//! The terms that have one truth value in every marking, found by interval arithmetic.

use super::formula::{Atom, Binary, Formula, Node, Unary};
use crate::PlaceId;

/// The least and the greatest value of a term. The ends of the type stand for no limit.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Range(i128, i128);

const TRUTH: Range = Range(0, 1);

/// For each node without a modality, its truth value if it has only one, given the most tokens that
/// each place can hold.
pub(super) fn constant_nodes(
    formula: &Formula,
    most: impl Fn(PlaceId) -> u32,
) -> Vec<Option<bool>> {
    let mut ranges: Vec<Range> = Vec::with_capacity(formula.nodes.len());
    for node in &formula.nodes {
        let range = match node.map(|operand| ranges[operand]) {
            _ if node.is_modality() => TRUTH,
            Node::Atom(Atom::Integer(value)) => Range(value.into(), value.into()),
            Node::Atom(Atom::Tokens(place)) => Range(0, most(place).into()),
            Node::Atom(Atom::Fires(transitions)) => Range(0, (!transitions.is_empty()).into()),
            Node::Atom(Atom::Dead | Atom::Divergent) => TRUTH,
            Node::Unary(Unary::Minus, a) => a.negated(),
            Node::Unary(_, a) => Range::of(a.truth().map(|holds| !holds)),
            Node::Binary(operator, a, b) => binary(operator, a, b),
        };
        ranges.push(range);
    }
    ranges.into_iter().map(Range::truth).collect()
}

fn binary(operator: Binary, a: Range, b: Range) -> Range {
    let and = |a: Option<bool>, b: Option<bool>| match (a, b) {
        (Some(false), _) | (_, Some(false)) => Some(false),
        _ => a.and(b),
    };
    let not = |a: Option<bool>| a.map(|holds| !holds);
    let less = |a: Range, b: Range| (a.1 < b.0 || a.0 >= b.1).then_some(a.1 < b.0);
    let (p, q) = (a.truth(), b.truth());
    if matches!(operator, Binary::Add | Binary::Subtract | Binary::Multiply) {
        return arithmetic(operator, a, b).unwrap_or(Range(i128::MIN, i128::MAX));
    }
    Range::of(match operator {
        Binary::And => and(p, q),
        Binary::Or => not(and(not(p), not(q))),
        Binary::Implies => not(and(p, not(q))),
        Binary::Equivalent => p.zip(q).map(|(p, q)| p == q),
        Binary::Less => less(a, b),
        Binary::Greater => less(b, a),
        Binary::AtMost => not(less(b, a)),
        Binary::AtLeast => not(less(a, b)),
        Binary::Equal => and(not(less(a, b)), not(less(b, a))),
        Binary::Unequal => not(and(not(less(a, b)), not(less(b, a)))),
        _ => None,
    })
}

/// `None` unless the operands fit in 64 bits, in which case no result overflows.
fn arithmetic(operator: Binary, a: Range, b: Range) -> Option<Range> {
    [a.0, a.1, b.0, b.1].iter().try_for_each(|&end| i64::try_from(end).ok().map(drop))?;
    let corners = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)].map(|(a, b)| match operator {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        _ => a * b,
    });
    Some(Range(*corners.iter().min()?, *corners.iter().max()?))
}

impl Range {
    fn of(truth: Option<bool>) -> Self {
        truth.map_or(TRUTH, |holds| Self(holds.into(), holds.into()))
    }

    fn truth(self) -> Option<bool> {
        match self {
            Self(0, 0) => Some(false),
            Self(least, most) => (least > 0 || most < 0).then_some(true),
        }
    }

    fn negated(self) -> Self {
        binary(Binary::Subtract, Self(0, 0), self)
    }
}
