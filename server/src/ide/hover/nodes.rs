//! Places, transitions, arcs and labels.

use tinalens_checker::RelationKind::{Forbids, Permits};
use tinalens_checker::{ArcKind, PlaceId, TransitionId};
use tinalens_grammar::{in_backticks, syntax};

use super::interval::{declaration, timing};
use crate::analysis::{Facts, LabelFacts};
use crate::model::Model;
use crate::model::words::{code, count, list, names};
use crate::model::write::place_line;

/// The line of code, and the paragraphs.
pub(super) type Described = (Option<String>, Vec<String>);

pub(super) fn place(place: PlaceId, model: &Model, facts: Facts<'_>) -> Described {
    let net = &model.net;
    let start = match net[place].tokens {
        0 => "empty".into(),
        tokens => format!("with {}", count(tokens.into(), "token")),
    };
    let mut paragraphs = vec![format!("The place {} starts {start}.", code(&net[place].name))];
    paragraphs[0].extend(facts.bound(place).map(|bound| format!(" {}", bound.sentence())));

    let mut users =
        [("Filled by", Vec::new()), ("Emptied by", Vec::new()), ("Tested by", Vec::new())];
    for transition in &net.transitions {
        for arc in transition.arcs.iter().filter(|arc| arc.place == place) {
            let role = match arc.kind {
                ArcKind::Output => 0,
                ArcKind::Input | ArcKind::Reset => 1,
                _ => 2,
            };
            users[role].1.push(&transition.name);
        }
    }
    let users = users.iter().filter(|(_, names)| !names.is_empty());
    let lines: Vec<String> = users
        .map(|(role, users)| format!("- {role} {}", names(users.iter().copied(), "and")))
        .collect();
    paragraphs.extend((!lines.is_empty()).then(|| lines.join("\n")));
    (Some(place_line(&net[place])), paragraphs)
}

pub(super) fn transition(transition: TransitionId, model: &Model, facts: Facts<'_>) -> Described {
    let net = &model.net;
    let mut paragraphs = timing(transition, model, facts);
    let names = |others: Vec<TransitionId>| {
        Some(names(others.iter().map(|&t| &net[t].name), "and")).filter(|l| !l.is_empty())
    };
    let sets = net.sets.iter().filter(|set| set.members.contains(&transition));
    let partners = sets.flat_map(|set| &set.members).copied().filter(|&other| other != transition);
    let above = net.priorities.iter().filter(|pair| pair.1 == transition).map(|pair| pair.0);
    let below = net.priorities.iter().filter(|pair| pair.0 == transition).map(|pair| pair.1);
    let related = |kind, is_source: bool| {
        let of_kind = model.relations().iter().filter(|relation| relation.kind == kind);
        let ends = of_kind.map(|it| if is_source { (it.from, it.to) } else { (it.to, it.from) });
        names(ends.filter(|&(own, _)| own == transition).map(|(_, other)| other).collect())
    };
    let ties = [
        names(partners.collect()).map(|names| format!("It is in a firing set with {names}.")),
        names(below.collect()).map(|names| format!("It has priority over {names}.")),
        names(above.collect()).map(|names| format!("It yields to {names}.")),
        related(Forbids, true).map(|names| format!("While it is ready, it forbids {names}.")),
        related(Forbids, false).map(|names| format!("It is forbidden by {names}.")),
        related(Permits, true)
            .map(|names| format!("While it is enabled, it permits {names} only when it is ready.")),
        related(Permits, false).map(|names| format!("It needs the permission of {names}.")),
    ];
    paragraphs.extend(ties.into_iter().flatten());
    (Some(declaration(transition, net)), paragraphs)
}

pub(super) fn arc(transition: &str, place: &str, arc: &syntax::Arc) -> String {
    let (transition, place, tokens) =
        (code(transition), code(place), count(arc.weight.into(), "token"));
    match arc.kind {
        _ if arc.weight == 0 => {
            format!("Weight 0: there is no arc between {transition} and {place}.")
        }
        syntax::ArcKind::Input => format!("Input arc: {transition} takes {tokens} from {place}."),
        syntax::ArcKind::Output => format!("Output arc: {transition} puts {tokens} in {place}."),
        syntax::ArcKind::Read => {
            format!("Read arc: {transition} needs {tokens} in {place}, and takes none.")
        }
        syntax::ArcKind::Inhibitor => {
            format!("Inhibitor arc: {transition} needs fewer than {tokens} in {place}.")
        }
        syntax::ArcKind::Stopwatch => format!(
            "Stopwatch arc: the clock of {transition} runs only while {place} has {tokens}."
        ),
        syntax::ArcKind::StopwatchInhibitor => format!(
            "Stopwatch inhibitor arc: the clock of {transition} stops while {place} has {tokens}."
        ),
        syntax::ArcKind::Reset => format!("Reset arc: {transition} empties {place}."),
    }
}

pub(super) fn label(label: &str, model: &Model) -> Vec<String> {
    let facts = LabelFacts::of(model, label);
    let files = |paths: &[String]| list(paths.iter().map(|path| in_backticks(path)), "and");
    let role = match &facts {
        LabelFacts { fault: true, .. } => "is a fault, and so is not observed".into(),
        LabelFacts { patterns, .. } if !patterns.is_empty() => {
            format!("is followed by the pattern {}, and so is not observed", files(patterns))
        }
        LabelFacts { hidden: true, .. } => "is hidden: diagnosis does not observe it".into(),
        _ => "is observed".to_string(),
    };
    let carriers = match names(facts.transitions.iter().map(|&t| &model.net[t].name), "and") {
        none if none.is_empty() => {
            return vec![format!("No transition has the label {}.", code(label))];
        }
        names => format!("It is on {names}."),
    };
    let mut paragraphs = vec![format!("The label {} {role}. {carriers}", code(label))];
    if !facts.synchronised_with.is_empty() {
        paragraphs.push(format!("It is synchronised with {}.", files(&facts.synchronised_with)));
    }
    paragraphs
}
