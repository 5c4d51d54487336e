//! A picture of the net, for Graphviz.

use tinalens_checker::{ArcKind, Interval, Name, Net, Relation, RelationKind, System};

use super::blocked;
use crate::words::printable;

/// Graphviz 2.43 rejects a string of more than 16 KB, but joins shorter ones at `+`.
const MAX_PIECE_BYTES: usize = 8_000;

pub fn to_dot(net: &Net, annotations: &[String]) -> String {
    write(net, &[], annotations)
}

/// As [`to_dot`], with the relations.
pub fn system_to_dot(system: &System, annotations: &[String]) -> String {
    write(system, system.relations(), annotations)
}

fn write(net: &Net, relations: &[Relation], annotations: &[String]) -> String {
    let caption = |name: &str, label: &Option<Name>, detail: Option<String>| {
        let label = label.as_ref().map(|label| format!(" : {label}")).unwrap_or_default();
        let detail = detail.map(|detail| format!("\n{detail}")).unwrap_or_default();
        dot_label(&format!("{name}{label}{detail}"))
    };
    let mut lines = Vec::new();
    for (id, place) in net.places.iter().enumerate() {
        let tokens = (place.tokens > 0).then(|| format!("({})", place.tokens));
        lines.push(format!(
            "p{id} [shape=ellipse, label={}]",
            caption(&place.name, &place.label, tokens)
        ));
    }
    for ((id, t), is_blocked) in net.transitions.iter().enumerate().zip(blocked(net)) {
        let interval = (t.interval != Interval::ANY).then(|| t.interval.to_string());
        let style = if is_blocked { ", style=dashed, xlabel=blocked" } else { "" };
        lines.push(format!(
            "t{id} [shape=box, label={}{style}]",
            caption(&t.name, &t.label, interval)
        ));
        for arc in &t.arcs {
            let head = match arc.kind {
                ArcKind::Input | ArcKind::Output => "normal",
                ArcKind::Read => "dot",
                ArcKind::Inhibitor => "odot",
                ArcKind::Stopwatch => "box",
                ArcKind::StopwatchInhibitor => "obox",
                ArcKind::Reset => "normalnormal",
            };
            let ends = match arc.kind {
                ArcKind::Output => format!("t{id} -> p{}", arc.place.0),
                _ => format!("p{} -> t{id}", arc.place.0),
            };
            let weight =
                if arc.weight > 1 { format!(", label={}", arc.weight) } else { String::new() };
            lines.push(format!("{ends} [arrowhead={head}{weight}]"));
        }
    }
    for (high, low) in &net.priorities {
        lines.push(format!("t{} -> t{} [style=dashed, label=priority]", high.0, low.0));
    }
    for Relation { kind, from, to, .. } in relations {
        let style = match kind {
            RelationKind::Forbids => "arrowhead=odot, label=forbids",
            RelationKind::Permits => "arrowhead=dot, label=permits",
        };
        lines.push(format!("t{} -> t{} [style=dashed, {style}]", from.0, to.0));
    }
    for (id, set) in net.sets.iter().enumerate().filter(|(_, set)| set.members.len() > 1) {
        lines.push(format!("s{id} [shape=point]"));
        lines.extend(
            set.members.iter().map(|t| format!("s{id} -> t{} [style=dotted, dir=none]", t.0)),
        );
    }
    if !annotations.is_empty() {
        lines.push(format!("notes [shape=note, label={}]", dot_label(&annotations.join("\n"))));
    }
    let name = dot_string(&printable(net.name.as_deref().unwrap_or("net")));
    let body: String = lines.iter().map(|line| format!("  {line};\n")).collect();
    format!("digraph {name} {{\n{body}}}\n")
}

/// A DOT string, with its quotes, that Graphviz shows as exactly `text`.
pub fn dot_string(text: &str) -> String {
    let (mut string, mut piece_start) = (String::from('"'), 0);
    for character in text.chars() {
        if string.len() - piece_start > MAX_PIECE_BYTES {
            string += "\" + \"";
            piece_start = string.len();
        }
        match character {
            '\\' => string += r"\\",
            '"' => string += "\\\"",
            // Graphviz reads entities even in plain strings.
            '&' => string += "&amp;",
            '\n' => string += r"\n",
            _ => string.push(character),
        }
    }
    string + "\""
}

/// As [`dot_string`], for a user's text: it keeps its lines, and control characters are spelt out.
pub fn dot_label(text: &str) -> String {
    dot_string(&text.lines().map(printable).collect::<Vec<_>>().join("\n"))
}
