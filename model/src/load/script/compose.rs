//! `merge`, `sync`, `chain` and `intersect`.

use std::collections::BTreeMap;

use tinalens_checker::{
    self as checker, Arc, FiringSet, Interval, MAX_SETS, MAX_TOKENS, Name, Place, PlaceId,
    Relation, Transition, TransitionId,
};
use tinalens_grammar::syntax::Composition;

use crate::Code;
use crate::builder::part::Part;
use crate::limits::{MAX_SCRIPT_NODES, MAX_SCRIPT_STEPS};
use crate::source_map::{Origin, Site};
use crate::words::code;

pub(super) struct Composed {
    pub part: Part,
    /// A label on which `sync` fused a transition that has an interval.
    pub timed_label: Option<Name>,
}

pub(super) enum Failure {
    TooManyNodes,
    TooMuchWork,
    TooManySets,
    TooManyTokens(Name),
    EmptyInterval(Name),
    InFiringSet(Name),
    NameClash(Name),
}

/// A node, as the position of its net and its index there.
type Member = (usize, usize);

/// What is left of the script's limits.
struct Room {
    nodes: usize,
    steps: usize,
}

/// The nodes of the result, each made of one or several of the operands'.
struct Fusion {
    groups: Vec<Vec<Member>>,
    /// For each operand and each of its nodes, the groups that hold it.
    images: Vec<Vec<Vec<usize>>>,
}

pub(super) fn compose(
    how: Composition,
    parts: &[Part],
    (nodes, steps): (usize, usize),
) -> Result<Composed, Failure> {
    let mut room = Room { nodes, steps };
    let labels = parts.iter().map(|part| {
        part.net
            .places
            .iter()
            .map(|place| place.label.as_ref().filter(|_| how == Composition::Chain))
    });
    let places = Fusion::new(labels, &mut room)?;
    let labels = parts.iter().map(|part| {
        part.net.transitions.iter().map(|t| t.label.as_ref().filter(|_| how == Composition::Sync))
    });
    let transitions = Fusion::new(labels, &mut room)?;

    let mut composed = Composed { part: Part::default(), timed_label: None };
    for group in &places.groups {
        composed.add_place(group, parts, &mut room)?;
    }
    for group in &transitions.groups {
        composed.add_transition(group, parts, &places, &mut room)?;
    }
    let result = &mut composed.part;
    for (part, images) in parts.iter().zip(&transitions.images) {
        let images = |t: TransitionId| images[t.index()].iter().map(|&id| TransitionId::new(id));
        for (&(high, low), &site) in part.net.priorities.iter().zip(&part.priority_sites) {
            room.spend(images(high).len().saturating_mul(images(low).len()))?;
            result
                .net
                .priorities
                .extend(images(high).flat_map(|h| images(low).map(move |l| (h, l))));
            result.priority_sites.resize(result.net.priorities.len(), site);
        }
        for &(Relation { kind, from, to, .. }, site) in &part.relations {
            room.spend(images(from).len().saturating_mul(images(to).len()))?;
            let related = |from| images(to).map(move |to| (Relation::new(kind, from, to), site));
            result.relations.extend(images(from).flat_map(related));
        }
        result.net.sets.extend(part.net.sets.iter().map(|set| {
            let mut members: Vec<_> = set.members.iter().copied().flat_map(images).collect();
            members.sort_unstable();
            FiringSet::of(members)
        }));
        result.set_sites.extend(&part.set_sites);
    }
    Ok(composed)
}

pub(super) fn intersect(
    mut parts: Vec<Part>,
    labels: &[Name],
    site: Site,
    steps: usize,
) -> Result<Part, Failure> {
    let (left, right) = (parts[0].take_net(), parts[1].take_net());
    // Each joined set copies its members, so a few large sets can cost more than many small ones.
    let mut sizes: BTreeMap<&Name, [(usize, usize); 2]> =
        labels.iter().map(|l| (l, [(0, 0); 2])).collect();
    for (side, net) in [&left, &right].into_iter().enumerate() {
        for set in net.set_ids() {
            if let Some(size) = net.label_of(set).and_then(|label| sizes.get_mut(label)) {
                size[side] = (size[side].0 + 1, size[side].1 + net[set].members.len());
            }
        }
    }
    let sum = |cost: fn(&[(usize, usize); 2]) -> usize| sizes.values().map(cost).sum::<usize>();
    if sum(|[left, right]| left.0 * right.0) <= MAX_SETS
        && sum(|[left, right]| left.0 * right.1 + left.1 * right.0) > steps
    {
        return Err(Failure::TooMuchWork);
    }

    let mut net = checker::product(&left, &right, labels).map_err(|_| Failure::TooManySets)?;
    let mut fires_alone = vec![false; net.transitions.len()];
    for set in net.sets.extract_if(.., |set| set.members.len() == 1) {
        fires_alone[set.members[0].index()] = true;
    }
    let mut product =
        Part { set_sites: vec![site; net.sets.len()], net, fires_alone, ..Part::default() };
    for part in parts {
        let image = |t: TransitionId| TransitionId::new(product.transitions.len() + t.index());
        product.relations.extend(part.relations.iter().map(|&(relation, site)| {
            (Relation::new(relation.kind, image(relation.from), image(relation.to)), site)
        }));
        product.places.extend(part.places);
        product.transitions.extend(part.transitions);
        product.priority_sites.extend(part.priority_sites);
    }
    Ok(product)
}

impl Fusion {
    /// Nodes without a label stay. For each label, every choice of one node from each net that has
    /// the label becomes one node.
    fn new<'a>(
        nets: impl Iterator<Item = impl Iterator<Item = Option<&'a Name>>>,
        room: &mut Room,
    ) -> Result<Self, Failure> {
        let mut fusion = Self { groups: Vec::new(), images: Vec::new() };
        let mut carriers: BTreeMap<&Name, Vec<Member>> = BTreeMap::new();
        for (net, labels) in nets.enumerate() {
            fusion.images.push(Vec::new());
            for (node, label) in labels.enumerate() {
                fusion.images[net].push(Vec::new());
                match label {
                    Some(label) => carriers.entry(label).or_default().push((net, node)),
                    None => {
                        room.take(1, 1)?;
                        fusion.add(vec![(net, node)]);
                    }
                }
            }
        }
        for members in carriers.values() {
            let nets: Vec<&[Member]> = members.chunk_by(|a, b| a.0 == b.0).collect();
            let choices =
                nets.iter().fold(1, |choices: usize, net| choices.saturating_mul(net.len()));
            room.take(choices, choices.saturating_mul(nets.len()))?;
            for choice in 0..choices {
                let mut stride = choices;
                let pick = |net: &&[Member]| {
                    stride /= net.len();
                    net[choice / stride % net.len()]
                };
                fusion.add(nets.iter().map(pick).collect());
            }
        }
        Ok(fusion)
    }

    fn add(&mut self, group: Vec<Member>) {
        group.iter().for_each(|&(net, node)| self.images[net][node].push(self.groups.len()));
        self.groups.push(group);
    }
}

impl Composed {
    fn add_place(
        &mut self,
        group: &[Member],
        parts: &[Part],
        room: &mut Room,
    ) -> Result<(), Failure> {
        let place = |&(net, node): &Member| &parts[net].net.places[node];
        let (name, origin) = fuse(group, |m| (&place(m).name, &parts[m.0].places[m.1]), room)?;
        let tokens: u64 = group.iter().map(|member| u64::from(place(member).tokens)).sum();
        if tokens > MAX_TOKENS.into() {
            return Err(Failure::TooManyTokens(name));
        }
        let label = place(&group[0]).label.clone();
        self.part.net.add_place(Place { name, label, tokens: tokens as u32 });
        self.part.places.push(origin);
        Ok(())
    }

    fn add_transition(
        &mut self,
        group: &[Member],
        parts: &[Part],
        places: &Fusion,
        room: &mut Room,
    ) -> Result<(), Failure> {
        let transition = |&(net, node): &Member| &parts[net].net.transitions[node];
        let (name, origin) =
            fuse(group, |m| (&transition(m).name, &parts[m.0].transitions[m.1]), room)?;
        let label = transition(&group[0]).label.clone();
        let intervals = group.iter().map(|member| transition(member).interval);
        let interval = intervals.clone().fold(Interval::ANY, Interval::intersect);
        let fires_alone = group.iter().all(|&(net, node)| parts[net].fires_alone[node]);
        if group.len() > 1 {
            if !fires_alone {
                return Err(Failure::InFiringSet(name));
            } else if interval.is_empty() && !intervals.clone().any(Interval::is_empty) {
                return Err(Failure::EmptyInterval(name));
            } else if interval != Interval::ANY && self.timed_label.is_none() {
                self.timed_label.clone_from(&label);
            }
        }
        let mut arcs = Vec::new();
        for member in group {
            for arc in &transition(member).arcs {
                let images = &places.images[member.0][arc.place.index()];
                room.spend(images.len())?;
                arcs.extend(images.iter().map(|&place| Arc { place: PlaceId::new(place), ..*arc }));
            }
        }
        self.part.net.transitions.push(Transition { name, label, interval, arcs });
        self.part.transitions.push(origin);
        self.part.fires_alone.push(fires_alone);
        Ok(())
    }
}

/// The name, as in `a.1|b.2`, and the origin of a node made of these.
fn fuse<'a>(
    group: &[Member],
    node: impl Fn(&Member) -> (&'a Name, &'a Origin),
    room: &mut Room,
) -> Result<(Name, Origin), Failure> {
    room.spend(
        group.iter().map(&node).map(|(name, origin)| name.len() / 32 + origin.len() / 4).sum(),
    )?;
    let names: Vec<String> = group.iter().map(|m| format!("{}.{}", node(m).0, m.0 + 1)).collect();
    Ok((names.join("|").into(), group.iter().flat_map(|m| node(m).1).copied().collect()))
}

impl Room {
    fn take(&mut self, nodes: usize, steps: usize) -> Result<(), Failure> {
        self.nodes = self.nodes.checked_sub(nodes).ok_or(Failure::TooManyNodes)?;
        self.spend(steps)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        self.steps = self.steps.checked_sub(steps).ok_or(Failure::TooMuchWork)?;
        Ok(())
    }
}

impl Failure {
    pub fn describe(&self) -> (Code, String) {
        let limit = |what: String| (Code::LimitExceeded, what);
        match self {
            Self::TooManyNodes => {
                limit(format!("The script makes more than the limit of {MAX_SCRIPT_NODES} nodes."))
            }
            Self::TooMuchWork => limit(format!(
                "The script reads and copies more than the limit of {MAX_SCRIPT_STEPS} nodes and arcs."
            )),
            Self::TooManySets => {
                limit(format!("The product has more than {MAX_SETS} firing sets."))
            }
            Self::TooManyTokens(name) => {
                limit(format!("{} would hold more than {MAX_TOKENS} tokens.", code(name)))
            }
            Self::EmptyInterval(name) => (
                Code::EmptyInterval,
                format!("The intervals fused in {} have no date in common.", code(name)),
            ),
            Self::InFiringSet(name) => (
                Code::InvalidScript,
                format!(
                    "`sync` cannot make {} of members of firing sets; use `intersect`.",
                    code(name)
                ),
            ),
            Self::NameClash(name) => {
                (Code::NameClash, format!("This gives two nodes the name {}.", code(name)))
            }
        }
    }
}
