//! The groupings that are read here, and that `selt` refuses.

use std::collections::HashMap;

use super::grouping::{Finder, MAX_SURPRISES, Surprise};
use super::tree::{Form, Node, Tree, Unary};
use crate::Span;

/// Each prefix that takes a whole comparison, as in `[] p <= 2`. Unless `is_for_selt`, only those
/// that a connective follows, since the prefix may then be meant to take that too.
pub fn loose_prefixes(text: &str, tree: &Tree, is_for_selt: bool) -> Vec<Surprise> {
    let finder = Finder { text, tree };
    // Each connective, by the end of its left side.
    let mut connectives = HashMap::new();
    for node in tree.nodes() {
        if let Form::Binary(binary, left, _) = node.form
            && !binary.takes_numbers()
        {
            connectives.insert(tree[left].span.end, node.span);
        }
    }
    let surprise = |node: &Node| {
        let Form::Unary(unary, operand) = node.form else { return None };
        let operand = &tree[operand];
        // Only a loose prefix has an infix for its operand. A `-` there is a surprise of its own.
        let is_infix = match &operand.form {
            Form::Binary(_, left, _) => tree[*left].span.start == operand.span.start,
            Form::Call(arguments) => tree[arguments[0]].span.start == operand.span.start,
            _ => false,
        };
        let wider = connectives.get(&operand.span.end);
        let is_sign = unary == Unary::Minus || &text[node.word] == "-";
        if !is_infix || is_sign || wider.is_none() && !is_for_selt {
            return None;
        }
        let whole = Span { end: wider.map_or(node.span.end, |wider| wider.end), ..node.span };
        let message = format!(
            "`selt` refuses {} before a comparison that has no parentheses; here this reads {}",
            finder.shown(node.word),
            finder.with_parentheses(whole, operand.span)
        );
        let mut repairs = vec![finder.keeping(operand.span)];
        repairs.extend(wider.map(|_| finder.changing(operand.span.to(whole))));
        Some(Surprise { span: node.span, message, repairs })
    };
    tree.nodes().iter().filter_map(surprise).take(MAX_SURPRISES).collect()
}
