//! The terms that have one truth value in every reachable marking, found without a search: by
//! interval arithmetic, and by the conservation laws of the net.

use super::formula::{Atom, Binary, Formula, Node, Unary};
use super::laws::{Laws, Sum};
use crate::effort::TERMS_READ_FOR_SUMS;

/// The least and the greatest value of a term. The ends of the type stand for no limit.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Range(i128, i128);

const TRUTH: Range = Range(0, 1);

/// For each node without a modality, its truth value if it is known to have only one.
pub(super) fn constant_nodes(formula: &Formula, laws: &Laws) -> Vec<Option<bool>> {
    let mut ranges: Vec<Range> = Vec::with_capacity(formula.nodes.len());
    let mut terms_left = TERMS_READ_FOR_SUMS;
    for node in &formula.nodes {
        let range = match node.map(|operand| ranges[operand]) {
            _ if node.is_modality() => TRUTH,
            Node::Atom(Atom::Integer(value)) => Range(value.into(), value.into()),
            Node::Atom(Atom::Tokens(place)) => {
                Range(0, laws.most_tokens(place).unwrap_or(i128::MAX))
            }
            Node::Atom(Atom::Fires(transitions)) => Range(0, (!transitions.is_empty()).into()),
            Node::Atom(Atom::Dead | Atom::Divergent) => TRUTH,
            Node::Unary(Unary::Minus, a) => a.negated(),
            Node::Unary(_, a) => Range::of(a.truth().map(|holds| !holds)),
            Node::Binary(operator, a, b) => binary(operator, a, b),
        };
        ranges.push(match *node {
            Node::Binary(operator, a, b) if range == TRUTH && is_comparison(operator) => {
                let mut most =
                    |a, b| laws.most(linear_sum(formula, &[(a, 1), (b, -1)], &mut terms_left)?);
                let least = most(b, a).and_then(i128::checked_neg).unwrap_or(i128::MIN);
                binary(operator, Range(least, most(a, b).unwrap_or(i128::MAX)), Range(0, 0))
            }
            _ => range,
        });
    }
    ranges.into_iter().map(Range::truth).collect()
}

fn is_comparison(operator: Binary) -> bool {
    use Binary::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    matches!(operator, Less | AtMost | Equal | Unequal | AtLeast | Greater)
}

/// The sum of these multiples of nodes, if it is linear in the tokens.
pub(super) fn linear_sum(
    formula: &Formula,
    multiples: &[(usize, i64)],
    terms_left: &mut usize,
) -> Option<Sum> {
    let integer = |node: usize| match formula.nodes[node] {
        Node::Atom(Atom::Integer(value)) => Some(value),
        _ => None,
    };
    let (mut sum, mut pending) = (Sum::default(), multiples.to_vec());
    while let Some((node, factor)) = pending.pop() {
        *terms_left = terms_left.checked_sub(1)?;
        match formula.nodes[node] {
            Node::Atom(Atom::Integer(value)) => {
                sum.constant += i128::from(value.checked_mul(factor)?)
            }
            Node::Atom(Atom::Tokens(place)) => {
                *sum.weights.entry(place).or_default() += i128::from(factor)
            }
            Node::Unary(Unary::Minus, a) => pending.push((a, factor.checked_neg()?)),
            Node::Binary(Binary::Add, a, b) => pending.extend([(a, factor), (b, factor)]),
            Node::Binary(Binary::Subtract, a, b) => {
                pending.extend([(a, factor), (b, factor.checked_neg()?)])
            }
            Node::Binary(Binary::Multiply, a, b) => {
                let (other, times) =
                    integer(a).map(|times| (b, times)).or(integer(b).map(|times| (a, times)))?;
                pending.push((other, factor.checked_mul(times)?));
            }
            _ => return None,
        }
    }
    Some(sum)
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
