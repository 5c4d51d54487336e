//! A terse notation for test nets, as the checker has no parser.

use tinalens_checker::{
    Arc, ArcKind, Endpoint, Interval, Net, Place, PlaceId, Transition, TransitionId,
};

/// `marked` is like `p q*2`. A transition is like `name:label [1,2] p q*2 r?1 s?-1 -> out`, where the
/// label and interval are optional. `a > b` is a priority.
pub fn net(marked: &str, lines: &[impl AsRef<str>]) -> Net {
    let mut net = Net::default();
    for word in marked.split_whitespace() {
        let arc = arc(&mut net, word, ArcKind::Input);
        net[arc.place].tokens = arc.weight;
    }
    for line in lines.iter().map(AsRef::as_ref) {
        if let Some((high, low)) = line.split_once(" > ") {
            net.priorities.push((transition(&net, high), transition(&net, low)));
            continue;
        }
        let mut words = line.split_whitespace();
        let head = words.next().unwrap();
        let (name, label) =
            head.split_once(':').map_or((head, None), |(name, label)| (name, Some(label.into())));
        let mut transition = Transition { name: name.into(), label, ..Transition::default() };
        let mut kind = ArcKind::Input;
        for word in words {
            match word {
                "->" => kind = ArcKind::Output,
                _ if word.starts_with(['[', ']']) => transition.interval = interval(word),
                _ => transition.arcs.push(arc(&mut net, word, kind)),
            }
        }
        net.add_transition(transition);
    }
    net
}

pub fn interval(text: &str) -> Interval {
    let (lower, upper) = text[1..text.len() - 1].split_once(',').unwrap();
    Interval {
        lower: Endpoint { value: lower.parse().unwrap(), open: text.starts_with(']') },
        upper: upper.parse().ok().map(|value| Endpoint { value, open: text.ends_with('[') }),
    }
}

pub fn transition(net: &Net, name: &str) -> TransitionId {
    net.transition_ids().find(|&t| net[t].name == name).unwrap()
}

pub fn place(net: &Net, name: &str) -> PlaceId {
    net.place_ids().find(|&place| net[place].name == name).unwrap()
}

/// For failure messages.
pub fn show(net: &Net) -> String {
    let marked = net
        .places
        .iter()
        .filter(|place| place.tokens > 0)
        .map(|place| format!("{}*{} ", place.name, place.tokens));
    let mut text: String = marked.collect();
    for t in &net.transitions {
        text += &format!(
            "\n{}{} {}",
            t.name,
            t.label.as_ref().map_or(String::new(), |label| format!(":{label}")),
            t.interval
        );
        for (kind, sign) in [
            (ArcKind::Input, "*"),
            (ArcKind::Read, "?"),
            (ArcKind::Inhibitor, "?-"),
            (ArcKind::Output, "*"),
        ] {
            text += if kind == ArcKind::Output { " ->" } else { "" };
            text.extend(
                t.arcs_of(kind).map(|arc| format!(" {}{sign}{}", net[arc.place].name, arc.weight)),
            );
        }
    }
    text.extend(
        net.priorities
            .iter()
            .map(|&(high, low)| format!("\n{} > {}", net[high].name, net[low].name)),
    );
    text + &format!(
        "\nsets {:?}",
        net.sets
            .iter()
            .map(|set| set.members.iter().map(|t| t.0).collect::<Vec<_>>())
            .collect::<Vec<_>>()
    )
}

fn arc(net: &mut Net, word: &str, plain: ArcKind) -> Arc {
    let (name, kind, weight) = [("?-", ArcKind::Inhibitor), ("?", ArcKind::Read), ("*", plain)]
        .into_iter()
        .find_map(|(sign, kind)| {
            word.split_once(sign).map(|(name, weight)| (name, kind, weight.parse().unwrap()))
        })
        .unwrap_or((word, plain, 1));
    let known = net.place_ids().find(|&place| net[place].name == name);
    Arc {
        place: known
            .unwrap_or_else(|| net.add_place(Place { name: name.into(), ..Place::default() })),
        kind,
        weight,
    }
}
