//! Tina's textual format.

use tinalens_checker::{
    Arc, ArcKind, Interval, Name, Net, Place, Relation, RelationKind, System, Transition,
    TransitionId,
};
use tinalens_grammar::quote;

use super::{Refusal, blocked, check_names};

/// Places come first and every node has its line, so the text loads to the same numbering.
pub fn to_net(net: &Net, annotations: &[String]) -> Result<String, Refusal> {
    write(net, &[], annotations)
}

/// As [`to_net`], with the relations.
pub fn system_to_net(system: &System, annotations: &[String]) -> Result<String, Refusal> {
    write(system, system.relations(), annotations)
}

fn write(net: &Net, relations: &[Relation], annotations: &[String]) -> Result<String, Refusal> {
    check_names(net, "`.net`", |character| "\n\r\0".contains(character))?;
    let name = |t: &TransitionId| quote(&net[*t].name);
    let mut lines: Vec<String> =
        net.name.iter().map(|name| format!("net {}", quote(name))).collect();
    lines.extend_from_slice(annotations);
    lines.extend(net.places.iter().map(place_line));
    lines.extend(net.transitions.iter().map(|transition| transition_line(transition, net)));
    lines.extend(
        net.priorities.iter().map(|(high, low)| format!("pr {} > {}", name(high), name(low))),
    );
    lines.extend(relations.iter().map(|Relation { kind, from, to, .. }| {
        let sign = match kind {
            RelationKind::Forbids => 'o',
            RelationKind::Permits => '*',
        };
        // Tina takes the name `o` only on the right.
        match net[*from].name == "o" {
            true => format!("pr {} {sign}- o", name(to)),
            false => format!("pr {} -{sign} {}", name(from), name(to)),
        }
    }));
    for set in net.sets.iter().filter(|set| set.members.len() > 1) {
        lines.push(format!("pxl {}", set.members.iter().map(name).collect::<Vec<_>>().join(" ")));
    }

    let is_blocked = blocked(net);
    if is_blocked.contains(&true) {
        let (partner, empty) = (unused("never", net), unused("nothing", net));
        lines.push(
            "# These never fire, as their partner is never enabled. They still bound time.".into(),
        );
        lines.extend(["#@ allow never-marked".into(), format!("tr {partner} {empty} ->")]);
        let blocked = net.transition_ids().filter(|t| is_blocked[t.index()]);
        lines.extend(blocked.map(|t| format!("pxl {} {partner}", name(&t))));
    }
    Ok(lines.into_iter().map(|line| line + "\n").collect())
}

pub fn place_line(place: &Place) -> String {
    let tokens = if place.tokens > 0 { format!(" ({})", place.tokens) } else { String::new() };
    format!("pl {}{tokens}", labelled(&place.name, &place.label))
}

pub fn transition_line(transition: &Transition, net: &Net) -> String {
    let mut words = vec![format!("tr {}", labelled(&transition.name, &transition.label))];
    words.extend((transition.interval != Interval::ANY).then(|| transition.interval.to_string()));
    if !transition.arcs.is_empty() {
        let inputs = transition.arcs.iter().filter(|arc| arc.kind != ArcKind::Output);
        words.extend(inputs.map(|arc| spell(arc, net)));
        words.push("->".into());
        words.extend(transition.arcs_of(ArcKind::Output).map(|arc| spell(arc, net)));
    }
    words.join(" ")
}

fn labelled(name: &Name, label: &Option<Name>) -> String {
    match label {
        Some(label) => format!("{} : {}", quote(name), quote(label)),
        None => quote(name).into(),
    }
}

fn spell(arc: &Arc, net: &Net) -> String {
    let place = quote(&net[arc.place].name);
    let sign = match arc.kind {
        ArcKind::Input | ArcKind::Output if arc.weight == 1 => return place.into(),
        ArcKind::Reset => return format!("{place}**"),
        ArcKind::Input | ArcKind::Output => "*",
        ArcKind::Read => "?",
        ArcKind::Inhibitor => "?-",
        ArcKind::Stopwatch => "!",
        ArcKind::StopwatchInhibitor => "!-",
    };
    format!("{place}{sign}{}", arc.weight)
}

/// The stem, with as many primes as make it a new name.
fn unused(stem: &str, net: &Net) -> String {
    let names = net.places.iter().map(|p| &p.name).chain(net.transitions.iter().map(|t| &t.name));
    let primes = names
        .filter_map(|name| name.strip_prefix(stem))
        .filter(|rest| rest.chars().all(|c| c == '\''));
    stem.to_string() + &"'".repeat(primes.map(|rest| rest.len() + 1).max().unwrap_or(0))
}
