//! Whether some run reaches a goal. Invariants, observers and timelocks all come down to this.

mod methods;

use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::classes::symmetry::Swap;
use crate::linear::Condition;
use crate::portfolio::{self, Outcome, Settings};
use crate::reduction::Projection;
use crate::state_equation::StateEquation;
use crate::{PlaceId, SetId, Stop, System, TransitionId};

/// A word that reaches the goal, or `None` if there is none.
pub(crate) type Path = Option<Vec<SetId>>;

pub(crate) trait Goal: Sync {
    /// The transitions whose firing counts, and the places whose tokens do. Nothing else may decide
    /// whether a run has reached the goal.
    fn support(&self) -> (&[TransitionId], &[PlaceId]);

    /// Whether the image of a run under the swap reaches the goal exactly if the run does.
    fn is_kept_by(&self, swap: &Swap) -> bool;

    /// Searches the classes of a projection that has all of the support.
    fn search_in(&self, projection: &Projection, space: &mut Space) -> Result<Path, Stop>;

    fn search(&self, projection: &Projection, meter: &Meter) -> Result<Path, Stop> {
        self.search_in(projection, &mut space_of(&projection.system, meter))
    }

    /// Searches the net itself.
    fn search_whole(&self, system: &System, meter: &Meter) -> Result<Path, Stop> {
        self.search(&Projection::identity(system), meter)
    }

    /// Whether a word that the net can fire has reached the goal.
    fn is_reached_by(&self, word: &[SetId]) -> bool;

    /// What the last marking of a run satisfies if it has reached the goal, or does with its next step.
    fn condition(&self, _: &StateEquation<'_>) -> Condition {
        Condition::TRUE
    }

    /// If the goal is that a set fires: for each set, whether it is one of those.
    fn firings(&self) -> Option<&[bool]> {
        None
    }

    /// The work that each method but the search of the whole net may do.
    fn effort(&self) -> u64 {
        u64::MAX
    }
}

struct Reachability<'a> {
    rules: &'a Rules,
    goal: &'a dyn Goal,
}

pub(crate) fn space_of(system: &System, meter: &Meter) -> Space {
    let rules = Rules::new(system).expect("a projection has no more features than its net");
    let kind = Kind::needed_by(&rules);
    Space::new(rules, kind, meter)
}

pub(crate) fn find_path(
    rules: &Rules,
    goal: &dyn Goal,
    settings: &Settings,
) -> Outcome<Option<Path>> {
    portfolio::decide(&Reachability { rules, goal }, &methods::all(), settings)
}

impl portfolio::Question for Reachability<'_> {
    type Knowledge = Option<Path>;

    fn system(&self) -> &System {
        &self.rules.system
    }

    fn is_decided(&self, known: &Option<Path>) -> bool {
        known.is_some()
    }
}
