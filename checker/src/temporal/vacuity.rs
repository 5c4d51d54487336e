//! Antecedent failure: an implication that holds only because its left side never does (Beer,
//! Ben-David, Eisner and Rodeh, *Efficient Detection of Vacuity in ACTL Formulas*, CAV 1997).

use super::formula::{Binary, Formula, Node, Term, Unary};

/// How a node occurs in a formula, in any of its places.
#[derive(Clone, Copy, Default)]
struct Occurrence {
    /// Its truth helps the formula to hold.
    is_positive: bool,
    is_negative: bool,
    /// It stands under a modality, so it is read at later steps too.
    is_nested: bool,
}

/// Each implication that the formula relies on, outermost first, with the formula that says that its
/// left side never holds.
pub(super) fn suspects(formula: &Formula) -> impl Iterator<Item = (Term, Formula)> {
    let mut occurrences = vec![Occurrence::default(); formula.nodes.len()];
    occurrences[formula.root()].is_positive = true;
    for (position, node) in formula.nodes.iter().enumerate().rev() {
        let outer = occurrences[position];
        for (index, operand) in node.operands().enumerate() {
            let (keeps, flips) = match (node, index) {
                (Node::Unary(Unary::Not, _), _) | (Node::Binary(Binary::Implies, ..), 0) => {
                    (false, true)
                }
                (Node::Binary(Binary::And | Binary::Or | Binary::Implies, ..), _) => (true, false),
                _ => (true, !node.is_modality()),
            };
            let inner = &mut occurrences[operand];
            inner.is_positive |= keeps && outer.is_positive || flips && outer.is_negative;
            inner.is_negative |= keeps && outer.is_negative || flips && outer.is_positive;
            inner.is_nested |= outer.is_nested || node.is_modality();
        }
    }
    (0..formula.nodes.len()).rev().filter_map(move |position| {
        let Occurrence { is_negative, is_nested, .. } = occurrences[position];
        match formula.nodes[position] {
            Node::Binary(Binary::Implies, left, _) if !is_negative => {
                let never = &[Unary::Not, Unary::Always][..1 + usize::from(is_nested)];
                Some((formula.terms[position], formula.wrapping(left, never)))
            }
            _ => None,
        }
    })
}
