//! The twin on whole dates, by a SAT solver: two [unrollings](crate::unrolling) of the plant that show
//! each observation equally often in each instant.
//!
//! Diagnosability was first put to a SAT solver by Rintanen and Grastien (IJCAI 2007), for untimed
//! automata and to find counter-examples only. Here there are two methods, one for each side:
//!
//! - [`window`] proves upper bounds on the delay, from a window of time around the fault;
//! - [`pairs`] finds real pairs: long ones for lower bounds, and endless ones that hide the fault.

mod blocking;
mod idlers;
pub(super) mod pairs;
mod queries;
mod regeneration;
mod simulation;
#[cfg(test)]
mod tests;
mod twin_laws;
mod unrolled_twin;
pub(super) mod window;

use self::twin_laws::TwinLaw;
use crate::SetId;
use crate::budget::Meter;
use crate::diagnosis::replay::Replay;
use crate::portfolio::GaveUp;
use crate::unrolling::Structure;

/// What both methods know of the plant, whatever the grid.
struct Laws {
    /// Of the runs with faults, and of those without.
    structures: [Structure; 2],
    /// The sums of tokens that are equal in both copies: always, and until the fault.
    twin_laws: [Vec<TwinLaw>; 2],
    /// The sets that show each observation.
    alike: Vec<Vec<SetId>>,
}

impl Laws {
    /// Of the runs in which the `idle` sets never fire.
    fn of(replay: &Replay<'_>, idle: &[SetId], meter: &Meter) -> Result<Self, GaveUp> {
        let rules = &replay.rules;
        Structure::check_size(rules)?;
        let mut alike = vec![Vec::new(); rules.members.len()];
        for (set, observation) in rules.system.set_ids().zip(&replay.observations) {
            observation.iter().for_each(|&seen| alike[seen as usize].push(set));
        }
        alike.retain(|sets| !sets.is_empty());
        let mut may_fire = vec![true; rules.members.len()];
        idle.iter().for_each(|set| may_fire[set.index()] = false);
        let structures = [
            Structure::of(rules, |set| may_fire[set.index()], meter)?,
            Structure::of(
                rules,
                |set| may_fire[set.index()] && !replay.is_fault_set[set.index()],
                meter,
            )?,
        ];
        let twin_laws = structures.each_ref().map(|it| twin_laws::of(replay, &alike, it, meter));
        Ok(Self { structures, twin_laws, alike })
    }
}
