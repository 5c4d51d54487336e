//! Writing a net and reading it again, formatting and renaming all keep its meaning.

use std::sync::Arc;

use proptest::prelude::*;
use tinalens::ide::rename;
use tinalens::model::write::{to_net, to_pnml};
use tinalens::model::{Model, Source};
use tinalens_checker::{Abstraction, Net, class_graph, common_labels, product, twin};
use tinalens_grammar::apply_edits;

use crate::oracles::at_most;
use crate::oracles::random::{PRIORITIES, check, nets};

const ODD_NAMES: [&str; 8] = ["", " ", "{a}", "\\", "<x a='1'>&amp;\"", "# é😀", "tr", "\t]]>"];

fn load(name: &str, text: &str) -> Model {
    let model = Model::load(Source::new(Some(name.into()), text.into()), &[]);
    assert_eq!(model.net_error, None, "{text}");
    model
}

/// Random nets whose names need care.
fn oddly_named() -> impl Strategy<Value = Net> {
    (nets(PRIORITIES), 0..ODD_NAMES.len()).prop_map(|(mut net, shift)| {
        let names = (net.places.iter_mut().map(|p| &mut p.name))
            .chain(net.transitions.iter_mut().map(|t| &mut t.name));
        for (name, odd) in names.zip(ODD_NAMES.iter().cycle().skip(shift)) {
            *name = format!("{odd}{name}{odd}").into();
        }
        net
    })
}

/// The order of arcs and of sets means nothing.
fn sorted(net: &Net) -> Net {
    let mut net = net.clone();
    net.transitions.iter_mut().for_each(|t| t.arcs.sort_by_key(|arc| (arc.place, arc.kind)));
    net.sets.iter_mut().for_each(|set| set.members.sort());
    net.sets.sort_by_key(|set| set.members.clone());
    net
}

#[test]
fn a_net_comes_back_from_each_format() {
    check(500, oddly_named(), &["both", "refused"], |net| {
        let annotations = ["#@ hide {<h>}".to_string(), "an n 1 {a & b}".to_string()];
        let textual = load("a.net", &to_net(net, &annotations).unwrap());
        assert_eq!(
            (sorted(&textual.net), textual.annotations()),
            (sorted(net), annotations.to_vec())
        );
        let Ok(pnml) = to_pnml(net, &annotations) else {
            assert!(net.sets.iter().any(|set| set.members.len() > 1));
            return Some("refused");
        };
        let model = load("a.pnml", &pnml);
        assert_eq!((sorted(&model.net), model.annotations()), (sorted(net), annotations.to_vec()));
        Some("both")
    });
}

#[test]
fn a_product_or_a_twin_loads_back_to_the_same_graph() {
    let graph = |net: &Net| {
        Some(class_graph(net, Abstraction::Automatic, &at_most(500)).unwrap().summary())
            .filter(|s| s.stop.is_none())
    };
    check(
        600,
        (nets(PRIORITIES), nets(PRIORITIES), 0..3),
        &["plain", "blocked"],
        |(left, right, how)| {
            let net = match how {
                0 => twin(left, "f", &[]).unwrap().net,
                1 => product(left, right, &common_labels(left, right)).unwrap(),
                _ => product(left, right, &left.labels()).unwrap(),
            };
            let text = to_net(&net, &[]).unwrap();
            assert_eq!(Some(graph(&net)?), graph(&load("a.net", &text).net), "{text}");
            Some(if text.contains("never") { "blocked" } else { "plain" })
        },
    );
}

#[test]
fn formatting_keeps_the_net() {
    let spaces =
        prop::collection::vec(prop::sample::select(vec![" ", "  ", "\t", " \u{a0}"]), 1..9);
    check(300, (nets(PRIORITIES), spaces), &["changed"], |(net, spaces)| {
        let tidy = to_net(net, &[]).unwrap();
        let mut spaces = spaces.iter().cycle();
        let loose =
            tidy.replace(',', " , ").replace('*', " * ").replace(" -> ", "->").replace('(', "( ");
        let loose: String =
            loose.split(' ').flat_map(|word| [word, spaces.next().unwrap()]).collect();
        let formatted = String::from_utf8(load("a.net", &loose).formatted()?).unwrap();
        assert_eq!(load("a.net", &formatted).net, load("a.net", &loose).net);
        assert_eq!(formatted.trim_end(), tidy.trim_end());
        Some("changed")
    });
}

#[test]
fn renaming_changes_one_name_and_nothing_else() {
    let new_names = prop::sample::select(vec!["fresh", "a b", "}\\", "a", "p1", "t1"]);
    check(
        500,
        (nets(PRIORITIES), any::<prop::sample::Index>(), new_names),
        &["renamed", "refused"],
        |(net, index, new)| {
            let model = Arc::new(load("a.net", &to_net(net, &[]).unwrap()));
            let chosen = **index.get(&model.map.occurrences().collect::<Vec<_>>());
            let old = model.map.symbol(chosen.symbol);
            let is_label = old.kind == tinalens::model::SymbolKind::Label;
            let mut expected = Net::clone(&model.net);
            let places = expected.places.iter_mut().map(|p| (&mut p.name, &mut p.label));
            let nodes =
                places.chain(expected.transitions.iter_mut().map(|t| (&mut t.name, &mut t.label)));
            let mut is_taken = false;
            for name in
                nodes.filter_map(|(name, label)| if is_label { label.as_mut() } else { Some(name) })
            {
                is_taken |= name == new && *name != old.name;
                *name = if *name == old.name { (*new).into() } else { name.clone() };
            }
            let renamed = rename(&model, chosen.span.start, new, &[], &[]);
            assert_eq!(renamed.is_err(), is_taken, "{renamed:?}");
            let Ok(changes) = renamed else { return Some("refused") };
            assert_eq!(
                *load("a.net", &apply_edits(&model.source.text, &changes.first()?.edits)).net,
                expected
            );
            Some("renamed")
        },
    );
}
