//! A name that stands for the wrong kind of node, or for none.

use std::mem::discriminant;

use tinalens_grammar::quote;

use crate::builder::part::Node;
use crate::builder::{Builder, Word};
use crate::words::code;
use crate::{Code, Finding};

pub fn name_clash(builder: &mut Builder, word: &Word<'_>, holder: Node) {
    let (is, cannot_be, prefix, origin) = match holder {
        Node::Place(place) => ("place", "transition", "t", &builder.top.places[place.index()]),
        Node::Transition(t) => ("transition", "place", "p", &builder.top.transitions[t.index()]),
    };
    let message = format!("{} is a {is}, so it cannot also be a {cannot_be}.", code(&word.name()));
    let mut finding = Finding::new(Code::NameClash, builder.at(word.span), message)
        .with_related(builder.map.definition(origin[0]), format!("the {is}"));
    let other = format!("{prefix}_{}", word.name());
    let holder_of_other = builder.scope.node(builder.keys.key(&other));
    if holder_of_other.is_none_or(|(node, _)| discriminant(&node) != discriminant(&holder)) {
        finding = finding.with_replacement(&quote(&other));
    }
    builder.findings.push(finding);
}

pub fn unknown_node(builder: &mut Builder, word: &Word<'_>) {
    let message = format!("No place or transition {} is declared before this.", code(&word.name()));
    let finding = Finding::new(Code::UnknownNode, builder.at(word.span), message);
    let net = &builder.top.net;
    let transitions = net.transitions.iter().map(|transition| transition.name.as_str());
    let known = transitions.chain(net.places.iter().map(|place| place.name.as_str()));
    builder
        .findings
        .push_with(Code::UnknownNode, || finding.suggesting(&word.name(), known, quote));
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_findings, check_fix};

    #[test]
    fn a_name_is_a_place_or_a_transition() {
        check_findings(expect![[r#"
            tr open shut -> {open}
                            ^^^^^^ name-clash: `open` is a transition, so it cannot also be a place.
            pr shut > open
               ^^^^ name-clash: `shut` is a place, so it cannot also be a transition.
            lb opne a
               ^^^^ unknown-node: No place or transition `opne` is declared before this. Did you mean `open`?
        "#]]);
        check_fix("tr x -> x", "tr x -> p_x");
        check_fix("tr open\nlb opne a", "tr open\nlb open a");
    }
}
