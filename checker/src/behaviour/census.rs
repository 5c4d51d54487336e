//! One pass over the markings of a complete graph.

use crate::Stop;
use crate::classes::cursor::Cursor;
use crate::search::graph::explore::Explorer;

pub(super) struct Census {
    /// For each place.
    pub(super) most_tokens: Vec<u32>,
    pub(super) fewest_tokens: Vec<u32>,
    /// For each transition.
    pub(super) fires: Vec<bool>,
    pub(super) is_ever_enabled: Vec<bool>,
    /// For each transition, whether it is enabled in a marking in which time can pass for ever.
    pub(super) can_idle: Vec<bool>,
}

impl Census {
    pub(super) fn take(explorer: &Explorer) -> Result<Self, Stop> {
        let (rules, moves) = (&explorer.space.rules, &explorer.space.moves);
        let mut census = Self {
            most_tokens: vec![0; rules.places],
            fewest_tokens: vec![u32::MAX; rules.places],
            fires: vec![false; rules.transitions()],
            is_ever_enabled: vec![false; rules.transitions()],
            can_idle: vec![false; rules.transitions()],
        };
        for set in (0..rules.members.len()).filter(|&set| explorer.tally.fired[set]) {
            rules.members[set].iter().for_each(|member| census.fires[member.index()] = true);
        }
        let mut cursor = Cursor::new(rules);
        let mut times_marked = vec![0; rules.places];
        for marking in explorer.markings() {
            if marking % 64 == 0 {
                explorer.space.meter.poll()?;
            }
            cursor.load(rules, moves.marking(marking));
            for &(place, tokens) in cursor.marked() {
                let place = place.index();
                census.most_tokens[place] = tokens.max(census.most_tokens[place]);
                census.fewest_tokens[place] = tokens.min(census.fewest_tokens[place]);
                times_marked[place] += 1;
            }
            let is_idle = cursor.clocked().iter().all(|&t| !rules.clock(t).has_deadline());
            for t in cursor.enabled() {
                census.is_ever_enabled[t.index()] = true;
                census.can_idle[t.index()] |= is_idle;
            }
        }
        for (fewest, times) in census.fewest_tokens.iter_mut().zip(times_marked) {
            if times < explorer.tally.markings {
                *fewest = 0;
            }
        }
        Ok(census)
    }
}
