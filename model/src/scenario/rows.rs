//! `selt` writes one firing of a set as its members in a row, with no date.

use hashbrown::HashMap;
use tinalens_checker::{Net, SetId, TransitionId};

pub(super) struct Rows<'a> {
    transitions: HashMap<&'a str, TransitionId>,
    /// By their members, in order.
    sets: HashMap<Vec<TransitionId>, SetId>,
    widest: usize,
    /// The members that have been read of the next firing, in order.
    row: Vec<TransitionId>,
}

pub(super) enum Progress {
    Fires(SetId),
    GoesOn,
    /// The names are no row of a set.
    Breaks,
}

impl<'a> Rows<'a> {
    /// `None` if every transition fires alone.
    pub fn new(net: &'a Net) -> Option<Self> {
        let widest = net.sets.iter().map(|set| set.members.len()).max().filter(|&most| most > 1)?;
        let sets = net.set_ids().map(|set| {
            let mut members = net[set].members.to_vec();
            members.sort_unstable();
            (members, set)
        });
        let transitions = net.transition_ids().map(|t| (net[t].name.as_str(), t)).collect();
        Some(Self { transitions, sets: sets.collect(), widest, row: Vec::new() })
    }

    /// No set contains another, so a row ends as soon as it is a set.
    pub fn push(&mut self, name: &str) -> Progress {
        let Some(&member) = self.transitions.get(name) else { return Progress::Breaks };
        let Err(at) = self.row.binary_search(&member) else { return Progress::Breaks };
        self.row.insert(at, member);
        match self.sets.get(&self.row) {
            Some(&set) => {
                self.row.clear();
                Progress::Fires(set)
            }
            None if self.row.len() < self.widest => Progress::GoesOn,
            None => Progress::Breaks,
        }
    }
}
