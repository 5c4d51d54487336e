//! A counter-example as a search finds it, and how it gets its dates.

use super::report::{Counterexample, Sequel};
use crate::budget::Meter;
use crate::classes::dating;
use crate::classes::rules::Rules;
use crate::classes::space::Space;
use crate::{Ending, SetId};

/// A counter-example without dates.
pub(super) struct Path {
    pub(super) sets: Vec<SetId>,
    /// As [`Counterexample::pauses`].
    pub(super) pauses: Vec<usize>,
    pub(super) tail: Tail,
}

#[derive(Clone, Copy)]
pub(super) enum Tail {
    /// Anything may follow.
    Any,
    /// Nothing fires any more.
    Rest(Sequel),
    /// The sets from this position on repeat.
    Cycle { from: usize, is_zeno: bool },
}

impl Tail {
    /// Staying for ever in a class that allows it, and that was prepared last.
    pub(super) fn resting(space: &Space, class: &[u8]) -> Self {
        let traits = space.facts(class).traits;
        Self::Rest(if traits.has_deadline {
            Sequel::Timelock
        } else if traits.enables_one_of_first(space.rules.transitions()) {
            Sequel::WaitsForEver
        } else {
            Sequel::Deadlock
        })
    }
}

impl Path {
    pub(super) fn dated(mut self, rules: &Rules, meter: &Meter) -> Counterexample {
        let path = |ending| dating::of_path(rules, &self.sets, ending, meter);
        let (evidence, sequel) = match self.tail {
            Tail::Any => (path(Ending::Ends), Sequel::Irrelevant),
            Tail::Rest(Sequel::Timelock) => (path(Ending::Ends), Sequel::Timelock),
            Tail::Rest(sequel) => (path(Ending::WaitsForEver), sequel),
            Tail::Cycle { from, is_zeno } => {
                let (prefix, cycle) = self.sets.split_at(from);
                let date = if is_zeno { dating::of_zeno_lasso } else { dating::of_lasso };
                let evidence = date(rules, prefix, cycle, meter);
                // Dating may have moved laps into the prefix.
                let laps = evidence.run().map_or(1, |run| (run.steps.len() - from) / cycle.len());
                let repeated = self.pauses.split_off(self.pauses.partition_point(|&at| at <= from));
                for lap in 0..laps {
                    self.pauses.extend(repeated.iter().map(|at| at + lap * cycle.len()));
                }
                (evidence, if is_zeno { Sequel::RepeatsInNoTime } else { Sequel::Repeats })
            }
        };
        Counterexample { evidence, sequel, pauses: self.pauses }
    }
}
