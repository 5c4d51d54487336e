//! Whether a permutation of the net leaves terms as they are, up to the order of operands that commute.

use hashbrown::HashMap;

use super::formula::{Atom, Binary, Formula, Node, Unary};
use crate::classes::symmetry::Swap;

/// A term, whose operands are the numbers of other shapes.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Atom(Atom),
    Unary(Unary, usize),
    Many(Binary, Vec<usize>),
}

/// Whether each of the nodes has the same value before and after the swap, in every marking and step.
pub(super) fn are_kept_by(formula: &Formula, roots: &[usize], swap: &Swap) -> bool {
    let mut numbers = HashMap::new();
    let [plain, swapped] =
        [None, Some(swap)].map(|swap| shapes(formula, roots, swap, &mut numbers));
    roots.iter().all(|&root| plain[root] == swapped[root])
}

/// For each node below the roots, the number of its shape. A node that is used only once, in a chain of its
/// own operator, is part of that chain and gets none.
fn shapes(
    formula: &Formula,
    roots: &[usize],
    swap: Option<&Swap>,
    numbers: &mut HashMap<Shape, usize>,
) -> Vec<usize> {
    let mut uses = vec![0u32; formula.nodes.len()];
    let mut user = vec![None; formula.nodes.len()];
    roots.iter().for_each(|&root| uses[root] += 2);
    for node in formula.below(roots) {
        match formula.nodes[node] {
            Node::Atom(_) => {}
            Node::Unary(_, a) => uses[a] += 2,
            Node::Binary(operator, a, b) => {
                for operand in [a, b] {
                    (uses[operand], user[operand]) = (uses[operand] + 1, Some(operator));
                }
            }
        }
    }
    let link = |node: usize| match formula.nodes[node] {
        Node::Binary(operator @ (Binary::And | Binary::Or | Binary::Add), a, b)
            if uses[node] == 1 && user[node] == Some(operator) =>
        {
            Some([a, b])
        }
        _ => None,
    };
    let mut shapes = vec![0; formula.nodes.len()];
    for node in formula.below(roots).filter(|&node| link(node).is_none()) {
        let shape = match formula.nodes[node] {
            Node::Atom(ref atom) => Shape::Atom(image(atom, swap)),
            Node::Unary(operator, a) => Shape::Unary(operator, shapes[a]),
            Node::Binary(operator, a, b) => {
                let (mut pending, mut operands) = (vec![a, b], Vec::new());
                while let Some(operand) = pending.pop() {
                    match link(operand) {
                        Some(inner) => pending.extend(inner),
                        None => operands.push(shapes[operand]),
                    }
                }
                if commutes(operator) {
                    operands.sort_unstable();
                }
                Shape::Many(operator, operands)
            }
        };
        let next = numbers.len();
        shapes[node] = *numbers.entry(shape).or_insert(next);
    }
    shapes
}

fn commutes(operator: Binary) -> bool {
    use Binary::{Add, And, Equal, Equivalent, Multiply, Or, Unequal};
    matches!(operator, And | Or | Equivalent | Equal | Unequal | Add | Multiply)
}

fn image(atom: &Atom, swap: Option<&Swap>) -> Atom {
    match atom {
        &Atom::Tokens(place) => Atom::Tokens(swap.map_or(place, |swap| swap.place(place))),
        Atom::Fires(some) => {
            let mut some: Vec<_> =
                some.iter().map(|&t| swap.map_or(t, |swap| swap.transition(t))).collect();
            some.sort_unstable();
            some.dedup();
            Atom::Fires(some)
        }
        Atom::Integer(_) | Atom::Dead | Atom::Divergent => atom.clone(),
    }
}
