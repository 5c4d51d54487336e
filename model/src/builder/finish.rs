//! Turns what was declared into a net: repeats add up, and sets and priorities are checked.

use hashbrown::HashMap;
use tinalens_checker::{Arc, ArcKind, MAX_TOKENS, Net, Relation, TransitionId, priority_cycle};

use super::{Builder, checks};
use crate::{Code, Finding};

/// Up to this many arcs, comparing all pairs is the quickest way to see that none repeats.
const FEW_ARCS: usize = 16;

impl Builder {
    pub fn finish(&mut self) -> (Net, Vec<Relation>) {
        self.map.late_from = self.map.occurrences.len();
        self.map.has_components = self.map.files.len() > 1;
        self.map.places = std::mem::take(&mut self.top.places);
        self.map.transitions = std::mem::take(&mut self.top.transitions);
        for transition in self.top.net.transition_ids() {
            let arcs = &self.top.net[transition].arcs;
            let repeats = |(index, arc): (usize, &Arc)| {
                arcs[..index].iter().any(|other| (other.place, other.kind) == (arc.place, arc.kind))
            };
            if arcs.len() > FEW_ARCS || arcs.iter().enumerate().any(repeats) {
                self.merge_arcs(transition);
            }
        }
        if let Some(pair) = priority_cycle(&self.top.net) {
            checks::priority_cycle(self, pair);
        }
        checks::firing_sets(self);
        let mut relations = std::mem::take(&mut self.top.relations);
        relations.sort_by_key(|&(relation, _)| relation);
        relations.dedup_by_key(|&mut (relation, _)| relation);
        let (relations, sites) = relations.into_iter().unzip();
        self.map.relations = sites;
        (self.top.take_net(), relations)
    }

    fn merge_arcs(&mut self, transition: TransitionId) {
        let mut merged: Vec<(Arc, bool)> = Vec::new();
        let mut positions = HashMap::new();
        for arc in &self.top.net[transition].arcs {
            let position = *positions.entry((arc.place, arc.kind)).or_insert(merged.len());
            let Some((first, is_repeated)) = merged.get_mut(position) else {
                merged.push((*arc, false));
                continue;
            };
            *is_repeated = true;
            first.weight = match arc.kind {
                ArcKind::Input | ArcKind::Output => first.weight.saturating_add(arc.weight),
                ArcKind::Read | ArcKind::Stopwatch | ArcKind::Reset => first.weight.max(arc.weight),
                ArcKind::Inhibitor | ArcKind::StopwatchInhibitor => first.weight.min(arc.weight),
            };
        }
        for (arc, _) in merged.iter().filter(|(_, is_repeated)| *is_repeated) {
            if arc.weight <= MAX_TOKENS {
                checks::repeated_arc(self, transition, arc);
            } else if !self.findings.skips(Code::LimitExceeded) {
                let site = self.map.arcs(transition, arc.place, arc.kind).pop();
                let site = site.unwrap_or_else(|| self.map.transition(transition));
                let message = format!("The weights of this arc add up to more than {MAX_TOKENS}.");
                self.findings.push(Finding::new(Code::LimitExceeded, site, message));
            }
        }
        self.top.net[transition].arcs = merged.into_iter().map(|(arc, _)| arc).collect();
    }
}
