//! What both encodings start from: the source's places, and one transition for each firing set.
//!
//! The places of the source always hold the same tokens in the encoded net. A blocked transition
//! stays as one that can never fire, so that a later product still blocks on its label. If a name
//! that the encoding wants is taken, it gets a number, as in `t_clock_2`.

use hashbrown::HashSet;
use smol_str::format_smolstr;

use super::{Cause, Encoded, Refusal};
use crate::budget::{Meter, Share};
use crate::{
    Arc, ArcKind, Control, Interval, MAX_TOKENS, Name, Net, Place, PlaceId, Relation, SetId,
    System, Transition, TransitionId,
};

/// The most arcs and relations that an encoding may add.
const MOST_LINKS: usize = 10_000_000;
/// What a link and a transition cost, with the text that they are written as.
const BYTES_PER_LINK: usize = 100;
const BYTES_PER_TRANSITION: usize = 300;

/// An encoded net that is being built.
pub(super) struct Draft<'a> {
    source: &'a Net,
    net: Net,
    relations: Vec<Relation>,
    /// For each transition of the source, the sets that hold it.
    sets_of: Vec<Vec<SetId>>,
    /// Of places and transitions alike, as some formats have one name space.
    names: HashSet<Name>,
    links: usize,
    share: Share,
}

impl<'a> Draft<'a> {
    /// No transition of the draft has an interval yet.
    pub(super) fn new(source: &'a Net, control: &Control) -> Result<Self, Refusal> {
        refuse_special_arcs(source)?;
        crate::classes::rules::check(source)?;
        let mut sets_of = vec![Vec::new(); source.transitions.len()];
        for set in source.set_ids() {
            source[set].members.iter().for_each(|member| sets_of[member.index()].push(set));
        }
        let places = source.places.iter().map(|place| place.name.clone());
        let mut draft = Self {
            source,
            net: Net { name: source.name.clone(), places: source.places.clone(), ..Net::default() },
            relations: Vec::new(),
            sets_of,
            names: places.chain(source.transitions.iter().map(|t| t.name.clone())).collect(),
            links: 0,
            share: Meter::new(control).share(),
        };
        for set in source.set_ids() {
            let name = match source[set].members[..] {
                [t] if draft.sets_of(t)[0] == set => source[t].name.clone(),
                [] => draft.fresh_name("nothing".into()),
                ref members => {
                    let names: Vec<&str> = members.iter().map(|&t| &*source[t].name).collect();
                    draft.fresh_name(names.join("|").into())
                }
            };
            let (label, arcs) = (source.label_of(set).cloned(), fused_arcs(source, set)?);
            draft.count(arcs.len())?;
            let fused = Transition { name, label, interval: Interval::ANY, arcs };
            let fused = draft.net.add_transition(fused);
            if source[set].members.is_empty() {
                draft.disable(fused)?;
            }
        }
        Ok(draft)
    }

    pub(super) fn sets_of(&self, t: TransitionId) -> &[SetId] {
        &self.sets_of[t.index()]
    }

    /// The transitions of the draft that fire a transition of the source.
    pub(super) fn firing(&self, t: TransitionId) -> Vec<TransitionId> {
        self.sets_of(t).iter().map(|set| TransitionId(set.0)).collect()
    }

    /// The transition of the draft that is a copy of this one, if it fires alone and in one way only.
    pub(super) fn copy_of(&self, t: TransitionId) -> Option<TransitionId> {
        match *self.sets_of(t) {
            [set] if self.source[set].members.len() == 1 => Some(TransitionId(set.0)),
            _ => None,
        }
    }

    /// The copy of this transition, if it can have its interval in a composable net.
    pub(super) fn timed_copy_of(&self, t: TransitionId) -> Option<TransitionId> {
        let is_allowed = self.source[t].label.is_none() || self.source[t].interval == Interval::ANY;
        self.copy_of(t).filter(|_| is_allowed)
    }

    pub(super) fn set_interval(&mut self, transition: TransitionId, interval: Interval) {
        self.net[transition].interval = interval;
    }

    /// Adds a place that is named after a transition of the source and the part that it plays.
    pub(super) fn add_place(&mut self, owner: TransitionId, role: &str, tokens: u32) -> PlaceId {
        let name = self.fresh_name(format_smolstr!("{}_{role}", self.source[owner].name));
        self.net.add_place(Place { name, label: None, tokens })
    }

    /// Adds a silent transition without arcs, named as by [`Self::add_place`].
    pub(super) fn add_transition(
        &mut self,
        owner: TransitionId,
        role: &str,
        interval: Interval,
    ) -> TransitionId {
        let name = self.fresh_name(format_smolstr!("{}_{role}", self.source[owner].name));
        self.net.add_transition(Transition { name, label: None, interval, arcs: Vec::new() })
    }

    /// As [`Self::add_transition`], for one that is enabled exactly when its owner is and moves no token.
    pub(super) fn add_watcher(
        &mut self,
        owner: TransitionId,
        role: &str,
        interval: Interval,
    ) -> Result<TransitionId, Refusal> {
        let watcher = self.add_transition(owner, role, interval);
        let tests = self.source[owner].arcs.iter().filter(|arc| arc.kind != ArcKind::Output);
        let read = |arc: &Arc| match arc.kind {
            ArcKind::Input => Arc { kind: ArcKind::Read, ..*arc },
            _ => *arc,
        };
        self.net[watcher].arcs = merged(tests.map(read).collect());
        self.count(self.net[watcher].arcs.len())?;
        Ok(watcher)
    }

    /// Adds an untimed copy of a blocked transition, which the caller must keep from firing. It keeps
    /// the label in the net's alphabet, so that a later product still blocks on it.
    pub(super) fn add_blocked(&mut self, t: TransitionId) -> TransitionId {
        self.net.add_transition(Transition { interval: Interval::ANY, ..self.source[t].clone() })
    }

    /// Makes a transition of the draft wait for a place that is never marked.
    pub(super) fn disable(&mut self, transition: TransitionId) -> Result<(), Refusal> {
        let name = self.fresh_name(format_smolstr!("{}_never", self.net[transition].name));
        let never = self.net.add_place(Place { name, ..Place::default() });
        self.connect(transition, [(ArcKind::Read, never)])
    }

    /// Adds arcs of weight 1, which the transition must not have yet.
    pub(super) fn connect(
        &mut self,
        transition: TransitionId,
        arcs: impl IntoIterator<Item = (ArcKind, PlaceId)>,
    ) -> Result<(), Refusal> {
        for (kind, place) in arcs {
            self.count(1)?;
            self.net[transition].arcs.push(Arc { place, kind, weight: 1 });
        }
        Ok(())
    }

    pub(super) fn relate(&mut self, relation: Relation) -> Result<(), Refusal> {
        self.relations.push(relation);
        self.count(1)
    }

    pub(super) fn finish(mut self) -> Encoded {
        let mut seen = HashSet::new();
        self.relations.retain(|&relation| seen.insert(relation));
        let origin = (0..self.net.transitions.len())
            .map(|index| (index < self.source.sets.len()).then(|| SetId::new(index)))
            .collect();
        Encoded { system: System::assembled(self.net, self.relations), origin }
    }

    fn fresh_name(&mut self, wanted: Name) -> Name {
        let (mut name, mut attempt) = (wanted.clone(), 1);
        while !self.names.insert(name.clone()) {
            attempt += 1;
            name = format_smolstr!("{wanted}_{attempt}");
        }
        name
    }

    fn count(&mut self, links: usize) -> Result<(), Refusal> {
        self.links += links;
        if self.links > MOST_LINKS {
            let message = "the encoded net would have more than ten million arcs and relations";
            return Err(Refusal::new(Cause::TooLarge, message));
        }
        let transitions = self.net.transitions.len();
        self.share.reserve(self.links * BYTES_PER_LINK + transitions * BYTES_PER_TRANSITION)?;
        Ok(self.share.meter().poll()?)
    }
}

fn refuse_special_arcs(net: &Net) -> Result<(), Refusal> {
    for t in net.transition_ids() {
        for arc in &net[t].arcs {
            let kind = match arc.kind {
                ArcKind::Input | ArcKind::Output | ArcKind::Read | ArcKind::Inhibitor => continue,
                ArcKind::Stopwatch | ArcKind::StopwatchInhibitor => "stopwatch",
                ArcKind::Reset => "reset",
            };
            let message = format!(
                "`{}` has a {kind} arc from `{}`, which no encoding can carry",
                net[t].name, net[arc.place].name
            );
            return Err(Refusal::new(Cause::Arc(arc.kind), message)
                .at_transition(t)
                .at_place(arc.place));
        }
    }
    Ok(())
}

/// The arcs of a transition that does what all members of the set do.
fn fused_arcs(net: &Net, set: SetId) -> Result<Vec<Arc>, Refusal> {
    if let [only] = net[set].members[..] {
        return Ok(net[only].arcs.clone());
    }
    let arcs = merged(net[set].members.iter().flat_map(|&t| &net[t].arcs).copied().collect());
    match arcs.iter().find(|arc| arc.weight > MAX_TOKENS) {
        Some(arc) => {
            let message = format!(
                "transitions that fire together would move more than {MAX_TOKENS} tokens of `{}`",
                net[arc.place].name
            );
            Err(Refusal::new(Cause::TooLarge, message).at_place(arc.place))
        }
        None => Ok(arcs),
    }
}

/// One arc for each place and kind, which asks and does as much as all of them.
fn merged(mut arcs: Vec<Arc>) -> Vec<Arc> {
    arcs.sort_by_key(|arc| (arc.kind, arc.place));
    arcs.dedup_by(|next, kept| {
        let is_same = (next.kind, next.place) == (kept.kind, kept.place);
        if is_same {
            kept.weight = match kept.kind {
                ArcKind::Input | ArcKind::Output => kept.weight.saturating_add(next.weight),
                ArcKind::Read => kept.weight.max(next.weight),
                ArcKind::Inhibitor => kept.weight.min(next.weight),
                ArcKind::Stopwatch | ArcKind::StopwatchInhibitor | ArcKind::Reset => {
                    unreachable!("such arcs are refused")
                }
            };
        }
        is_same
    });
    arcs
}
