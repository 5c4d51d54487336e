//! The net as a picture needs it: all of a small one, and of a large one the part near the cursor.

use std::collections::VecDeque;

use hashbrown::HashMap;
use serde::Serialize;
use tinalens_checker::{ArcKind, Net, PlaceId, Relation, RelationKind, TransitionId};

use crate::analysis::{GraphOf, LabelRole, LabelRoles, Refusal, composed_system};
use crate::model::{Location, Model, Position};

/// With locations of type `L`. Arcs, sets and priorities refer to positions in its own lists.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct NetView<L> {
    title: String,
    broken: bool,
    omitted: usize,
    places: Vec<PlaceView<L>>,
    transitions: Vec<TransitionView<L>>,
    arcs: Vec<ArcView>,
    sets: Vec<Vec<usize>>,
    priorities: Vec<(usize, usize)>,
    forbids: Vec<(usize, usize)>,
    permits: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct PlaceView<L> {
    name: String,
    label: Option<String>,
    tokens: u32,
    location: L,
    /// Where the author of a drawing or of PNML put it.
    position: Option<Point>,
    /// The component of a script or a product that it belongs to.
    group: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct TransitionView<L> {
    name: String,
    label: Option<String>,
    interval: String,
    fault: bool,
    hidden: bool,
    location: L,
    /// Where the author of a drawing or of PNML put it.
    position: Option<Point>,
    /// The component of a script or a product that it belongs to.
    group: Option<String>,
}

/// `y` grows downwards.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Point {
    x: f64,
    y: f64,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct ArcView {
    place: usize,
    transition: usize,
    weight: u32,
    kind: ArcName,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
enum ArcName {
    Input,
    Output,
    Read,
    Inhibitor,
    Stopwatch,
    StopwatchInhibitor,
    Reset,
}

/// A place or a transition.
#[derive(Clone, Copy)]
enum NetNode {
    Place(PlaceId),
    Transition(TransitionId),
}

/// The net to draw.
struct Scene<'a> {
    title: String,
    net: &'a Net,
    relations: &'a [Relation],
    /// For each place, then each transition.
    shown: Vec<bool>,
}

pub fn net_view<L>(
    model: &Model,
    around: u32,
    limit: usize,
    locate: impl Fn(&Location) -> L,
) -> NetView<L> {
    let (net, map) = (&model.net, &model.map);
    let named = map.occurrences().filter(|occurrence| occurrence.span.end >= around).take(4);
    let named = named.flat_map(|occurrence| {
        let transitions =
            map.transitions_of(occurrence.symbol).map(|t| net.places.len() + t.index());
        transitions.chain(map.places_of(occurrence.symbol).map(PlaceId::index))
    });
    let (title, shown) = (model.source.name(), nearest(net, named, limit));
    let (layout, components) = (model.layout(), model.components());
    view(model, Scene { title, net, relations: model.relations(), shown }, |node| {
        let (site, position, component) = match node {
            NetNode::Place(p) => {
                (map.place(p), layout.places[p.index()], components.places[p.index()])
            }
            NetNode::Transition(t) => (
                map.transition(t),
                layout.transitions[t.index()],
                components.transitions[t.index()],
            ),
        };
        let point = position.map(|Position { x, y }| Point { x, y });
        (locate(&site), point, component.map(|index| components.names[index].clone()))
    })
}

/// A product or a twin of the model's net, with each side as a group.
pub fn composed_view<L>(
    model: &Model,
    of: &GraphOf,
    limit: usize,
    locate: impl Fn(&Location) -> L,
) -> Result<NetView<L>, Refusal> {
    let (composed, own) = (composed_system(model, of)?, model.source.name());
    let (title, sides) = match of {
        GraphOf::Net => return Ok(net_view(model, 0, limit, locate)),
        GraphOf::Product(other) => {
            let other = other.source.name();
            let second = if other == own { format!("{other} 2") } else { other.clone() };
            (format!("Product of {own} and {other}"), [own, second])
        }
        GraphOf::Twin(question) => (
            format!("Twin of {own} for {}", question.name),
            ["faulty", "healthy"].map(String::from),
        ),
    };
    let (net, relations) = (composed.system().net(), composed.system().relations());
    let shown = nearest(net, std::iter::empty(), limit);
    Ok(view(model, Scene { title, net, relations, shown }, |node| {
        let (site, name) = match node {
            NetNode::Place(place) => (composed.place_site(place), &net[place].name),
            NetNode::Transition(t) => (composed.transition_site(t), &net[t].name),
        };
        // A product ends each name with the number of its side.
        (locate(&site), None, Some(sides[usize::from(name.ends_with(".2"))].clone()))
    }))
}

/// `origin` gives the location, the position and the group of a node.
fn view<L>(
    model: &Model,
    Scene { title, net, relations, shown }: Scene<'_>,
    origin: impl Fn(NetNode) -> (L, Option<Point>, Option<String>),
) -> NetView<L> {
    let roles = LabelRoles::of(model);
    let places: Vec<PlaceId> = net.place_ids().filter(|place| shown[place.index()]).collect();
    let transitions: Vec<TransitionId> =
        net.transition_ids().filter(|t| shown[net.places.len() + t.index()]).collect();
    let position: HashMap<TransitionId, usize> = transitions.iter().copied().zip(0..).collect();
    let position = |transition: &TransitionId| position.get(transition).copied();
    let arcs = transitions.iter().enumerate().flat_map(|(transition, &t)| {
        let places = &places;
        net[t].arcs.iter().filter_map(move |arc| {
            let place = places.binary_search(&arc.place).ok()?;
            Some(ArcView { place, transition, weight: arc.weight, kind: kind_name(arc.kind) })
        })
    });
    let related = |kind| {
        let of_kind = relations.iter().filter(|relation| relation.kind == kind);
        of_kind.filter_map(|it| position(&it.from).zip(position(&it.to))).collect()
    };
    NetView {
        title,
        broken: model.net_error.is_some(),
        omitted: shown.len() - places.len() - transitions.len(),
        arcs: arcs.collect(),
        places: (places.iter())
            .map(|&place| {
                let (location, position, group) = origin(NetNode::Place(place));
                PlaceView {
                    name: net[place].name.to_string(),
                    label: net[place].label.as_deref().map(Into::into),
                    tokens: net[place].tokens,
                    location,
                    position,
                    group,
                }
            })
            .collect(),
        transitions: (transitions.iter())
            .map(|&t| {
                let role = net[t].label.as_deref().map(|label| roles.role(label));
                let (location, position, group) = origin(NetNode::Transition(t));
                TransitionView {
                    name: net[t].name.to_string(),
                    label: net[t].label.as_deref().map(Into::into),
                    interval: net[t].interval.to_string(),
                    fault: role == Some(LabelRole::Fault),
                    hidden: role == Some(LabelRole::Hidden),
                    location,
                    position,
                    group,
                }
            })
            .collect(),
        sets: (net.sets.iter().filter(|set| set.members.len() > 1))
            .filter_map(|set| set.members.iter().map(position).collect())
            .collect(),
        priorities: net
            .priorities
            .iter()
            .filter_map(|(high, low)| position(high).zip(position(low)))
            .collect(),
        forbids: related(RelationKind::Forbids),
        permits: related(RelationKind::Permits),
    }
}

/// For each place, then each transition, whether it is among the first found along the arcs from
/// the nodes of `centre`.
fn nearest(net: &Net, centre: impl Iterator<Item = usize>, limit: usize) -> Vec<bool> {
    let places = net.places.len();
    let nodes = places + net.transitions.len();
    if nodes <= limit {
        return vec![true; nodes];
    }
    let mut neighbours = vec![Vec::new(); nodes];
    for (node, transition) in (places..).zip(&net.transitions) {
        for arc in &transition.arcs {
            neighbours[node].push(arc.place.index());
            neighbours[arc.place.index()].push(node);
        }
    }
    let mut starts = centre.chain(0..nodes);
    let (mut shown, mut count, mut queue) = (vec![false; nodes], 0, VecDeque::new());
    while count < limit
        && let Some(node) = queue.pop_front().or_else(|| starts.next())
    {
        if !std::mem::replace(&mut shown[node], true) {
            count += 1;
            queue.extend(&neighbours[node]);
        }
    }
    shown
}

fn kind_name(kind: ArcKind) -> ArcName {
    match kind {
        ArcKind::Input => ArcName::Input,
        ArcKind::Output => ArcName::Output,
        ArcKind::Read => ArcName::Read,
        ArcKind::Inhibitor => ArcName::Inhibitor,
        ArcKind::Stopwatch => ArcName::Stopwatch,
        ArcKind::StopwatchInhibitor => ArcName::StopwatchInhibitor,
        ArcKind::Reset => ArcName::Reset,
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{cursor, load};

    #[test]
    fn a_large_net_shows_the_nodes_round_the_cursor() {
        let (text, offset) =
            cursor("#@ fault f\ntr a p -> q\ntr b q -> r\n$0tr c : f [1,2] r?2 -> s\npr a > c");
        let view =
            super::net_view(&load(&text), offset, 3, |location| location.line_and_column().0);
        expect![[r#"{"title":"a.net","broken":false,"omitted":4,"places":[{"name":"r","label":null,"tokens":0,"location":3,"position":null,"group":null},{"name":"s","label":null,"tokens":0,"location":4,"position":null,"group":null}],"transitions":[{"name":"c","label":"f","interval":"[1,2]","fault":true,"hidden":false,"location":4,"position":null,"group":null}],"arcs":[{"place":0,"transition":0,"weight":2,"kind":"read"},{"place":1,"transition":0,"weight":1,"kind":"output"}],"sets":[],"priorities":[],"forbids":[],"permits":[]}"#]].assert_eq(&serde_json::to_string(&view).unwrap());
    }
}
