//! Gives dates to a scenario that has none.

use super::{Failure, Stepper};
use crate::classes::rules::Rules;
use crate::classes::schedule::Schedule;
use crate::{Error, SetId, Step, System};

/// An undated scenario with dates, as far as it can be played.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dating {
    /// The steps that can be played, each as early as the later ones allow.
    pub steps: Vec<Step>,
    /// The first step that cannot follow those before it, whatever their dates. The obstacle is the
    /// one that it meets after `steps`.
    pub failure: Option<Failure>,
}

/// Finds dates at which the sets can fire one after the other from the initial state.
///
/// Firing each as soon as possible is not enough: a step may have to wait so that a later one still
/// meets its deadline. The dates are those of the scenario as a whole.
pub fn date_scenario(system: &System, sets: &[SetId]) -> Result<Dating, Error> {
    let (start, rules) = (Stepper::new(system)?, Rules::new(system)?);
    let play = |length: usize| {
        let dates = Schedule::new(&rules, &sets[..length]).solve()?;
        let steps = sets[..length].iter().zip(&dates[1..]).map(|(&set, &date)| Step { date, set });
        let mut stepper = start.clone();
        stepper.replay(&steps.collect::<Vec<_>>()).ok().map(|()| stepper)
    };

    // What plays has prefixes that play, so the longest is found by bisection.
    let mut played = start.clone();
    let mut length = start.length_that_tokens_allow(sets);
    let mut too_long = length + 1;
    while length > played.steps.len() {
        match play(length) {
            Some(stepper) => played = stepper,
            None => too_long = length,
        }
        length = played.steps.len().midpoint(too_long);
    }
    // The next step can still fire only if dating it ran into the limits on dates.
    for (step, &set) in sets.iter().enumerate().skip(played.steps.len()) {
        if let Err(obstacles) = played.fire(set) {
            let failure = obstacles.last().map(|&obstacle| Failure { step, obstacle });
            return Ok(Dating { steps: played.steps, failure });
        }
    }
    Ok(Dating { steps: played.steps, failure: None })
}

impl Stepper {
    /// How many of the sets could fire in turn if time did not count.
    fn length_that_tokens_allow(&self, sets: &[SetId]) -> usize {
        let (mut state, net) = (self.state.clone(), self.system());
        let fires = |&&set: &&SetId| {
            state.check_tokens(net, set).is_ok()
                && state.fire(&self.index.rules, set, self.now).is_ok()
        };
        sets.iter().take_while(fires).count()
    }
}
