//! The net as a picture needs it: all of a small one, and of a large one the part near the cursor.

use std::collections::VecDeque;

use hashbrown::HashMap;
use serde::Serialize;
use tinalens_checker::{ArcKind, PlaceId, RelationKind, TransitionId};

use crate::analysis::{LabelRole, LabelRoles};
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

pub fn net_view<L>(
    model: &Model,
    around: u32,
    limit: usize,
    locate: impl Fn(&Location) -> L,
) -> NetView<L> {
    let (net, roles) = (&model.net, LabelRoles::of(model));
    let shown = nearest(model, around, limit);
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
        let of_kind = model.relations().iter().filter(|relation| relation.kind == kind);
        of_kind.filter_map(|it| position(&it.from).zip(position(&it.to))).collect()
    };
    let (layout, components) = (model.layout(), model.components());
    let point = |at: Option<Position>| at.map(|Position { x, y }| Point { x, y });
    let group = |component: Option<usize>| component.map(|it| components.names[it].clone());
    NetView {
        title: model.source.name(),
        broken: model.net_error.is_some(),
        omitted: shown.len() - places.len() - transitions.len(),
        arcs: arcs.collect(),
        places: (places.iter())
            .map(|&place| PlaceView {
                name: net[place].name.to_string(),
                label: net[place].label.as_deref().map(Into::into),
                tokens: net[place].tokens,
                location: locate(&model.map.place(place)),
                position: point(layout.places[place.index()]),
                group: group(components.places[place.index()]),
            })
            .collect(),
        transitions: (transitions.iter())
            .map(|&t| {
                let role = net[t].label.as_deref().map(|label| roles.role(label));
                TransitionView {
                    name: net[t].name.to_string(),
                    label: net[t].label.as_deref().map(Into::into),
                    interval: net[t].interval.to_string(),
                    fault: role == Some(LabelRole::Fault),
                    hidden: role == Some(LabelRole::Hidden),
                    location: locate(&model.map.transition(t)),
                    position: point(layout.transitions[t.index()]),
                    group: group(components.transitions[t.index()]),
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

/// For each place, then each transition, whether it is among the first found along the arcs.
fn nearest(model: &Model, around: u32, limit: usize) -> Vec<bool> {
    let (net, places) = (&model.net, model.net.places.len());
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
    let named = model.map.occurrences().filter(|occurrence| occurrence.span.end >= around).take(4);
    let named = named.flat_map(|occurrence| {
        let transitions = model.map.transitions_of(occurrence.symbol).map(|t| places + t.index());
        transitions.chain(model.map.places_of(occurrence.symbol).map(PlaceId::index))
    });
    let mut starts = named.chain(0..nodes);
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
