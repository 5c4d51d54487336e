//! Reachability with the reductions racing the plain search.

use super::lift::{Pace, lift};
use super::player::Cast;
use super::projection::{Fidelity, Focus, Projection};
use super::refinement::{Attempt, refine};
use super::script::Script;
use crate::budget::{Finish, Meter, race};
use crate::classes::dating;
use crate::classes::rules::Rules;
use crate::{Control, Ending, PlaceId, SetId, Stop, System, TransitionId};

/// All that decides whether a run has reached its goal.
pub(crate) struct Target<'a> {
    /// The transitions whose firing counts.
    pub(crate) transitions: &'a [TransitionId],
    /// The places whose tokens count.
    pub(crate) places: &'a [PlaceId],
}

/// A word of the net that reaches a goal, if there is one.
///
/// `search` looks for such a word in a projection, which may be the net itself. The goal must depend on
/// nothing but the target, all of which each projection has. `confirms` tells whether a word that the
/// net can fire has reached the goal.
pub(crate) fn find_path(
    rules: &Rules,
    target: &Target<'_>,
    control: &Control,
    search: impl Fn(&Projection, &Meter) -> Result<Option<Vec<SetId>>, Stop> + Sync,
    confirms: impl Fn(&[SetId]) -> bool + Sync,
) -> Result<Option<Vec<SetId>>, Stop> {
    let plain = |meter: &Meter| search(&Projection::identity(&rules.system), meter);
    let reduced = |meter: &Meter| by_refinement(rules, target, meter, &search, &confirms);
    match race(control, plain, reduced, Result::is_ok, |_| true) {
        Finish::Decided(found) | Finish::Undecided(found, _) => found,
    }
}

pub(crate) fn by_refinement(
    rules: &Rules,
    target: &Target<'_>,
    meter: &Meter,
    search: impl Fn(&Projection, &Meter) -> Result<Option<Vec<SetId>>, Stop>,
    confirms: impl Fn(&[SetId]) -> bool,
) -> Result<Option<Vec<SetId>>, Stop> {
    let system: &System = &rules.system;
    let colours = vec![None; system.sets.len()];
    let fidelities = &[Fidelity::Abstraction, Fidelity::Subnet];
    let focus = Focus {
        is_for_twin: false,
        transitions: target.transitions,
        places: target.places,
        faults: target.transitions,
        dead: &[],
        colours: &colours,
        fidelities,
    };
    let mut answer = Err(Stop::Classes);
    refine(system, &focus, meter, |projection, limited| {
        let mut suspects = Vec::new();
        if projection.is_whole(system) {
            return Ok(Attempt::Suspects(suspects));
        }
        let Some(word) = search(projection, limited)? else {
            if projection.fidelity != Fidelity::Abstraction {
                return Ok(Attempt::Suspects(suspects));
            }
            answer = Ok(None);
            return Ok(Attempt::Decided);
        };
        let small =
            Rules::new(&projection.system).expect("a projection has no more features than its net");
        let evidence = dating::of_path(&small, &word, Ending::Ends, meter);
        let script = Script::of_run(evidence.run().ok_or(Stop::LongRun)?, |set| {
            projection
                .is_own_image(set)
                .then(|| [projection.origins[set.index()].clone(), Vec::new()])
        });
        let cast = Cast { rules, colours: &colours, is_scripted: vec![&projection.is_own_set] };
        for pace in [Pace::Lazy, Pace::Eager] {
            let Some(lifted) = lift(&cast, &script, pace, meter)? else { continue };
            let word: Vec<SetId> = lifted.steps.iter().filter_map(|(_, [set, _])| *set).collect();
            if lifted.is_complete && confirms(&word) {
                answer = Ok(Some(word));
                return Ok(Attempt::Decided);
            }
            suspects.extend(lifted.suspects);
        }
        Ok(Attempt::Suspects(suspects))
    })?;
    answer
}
