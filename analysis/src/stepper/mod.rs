//! Plays a net step by step, by the names of its transitions, and says why a step fails.

mod obstacle;
mod scenario;
#[cfg(test)]
mod tests;
mod view;

use std::sync::Arc;

use hashbrown::HashMap;
use tinalens_checker::stepper::{self, Obstacle};
use tinalens_checker::{Date, Ending, Evidence, Name, Net, SetId, Status, TransitionId};
use tinalens_model::scenario::meant_transition;
use tinalens_model::words::{code, count, list};
use tinalens_model::{Model, date};

pub use self::scenario::PlayJson;
pub use self::view::{Choice, MarkedPlace, PlayedStep, StepperView};
use crate::composition::{Composition, GraphOf, Placed};
use crate::standing::{Refusal, refusal};
use crate::trace::{Move, Trace};

/// The most steps that one call plays at random.
const MAX_RANDOM_STEPS: usize = 100_000;

/// A run of a net, a product or a twin that is being played.
///
/// A method that fails returns a sentence for the user, and changes nothing.
pub struct Stepper {
    model: Arc<Model>,
    composition: Composition,
    state: stepper::Stepper,
    transitions: HashMap<Name, TransitionId>,
    /// For each transition, the sets that it is in.
    sets: Vec<Vec<SetId>>,
    note: Option<String>,
}

impl Stepper {
    /// Starts at date 0 in the initial marking.
    pub fn start(model: Arc<Model>, of: GraphOf) -> Result<Self, Refusal> {
        let composition = Composition::of(&model, &of)?;
        let net = &composition.system;
        let state = stepper::Stepper::new(net).map_err(|error| {
            refusal(composition.placed_beside(&model).explain(&error, model.header.clone()))
        })?;
        let transitions = net.transition_ids().map(|t| (net[t].name.clone(), t)).collect();
        let mut sets = vec![Vec::new(); net.transitions.len()];
        for set in net.set_ids() {
            net[set].members.iter().for_each(|member| sets[member.index()].push(set));
        }
        Ok(Self { model, composition, state, transitions, sets, note: None })
    }

    /// Plays the moves from where the stepper stands, as far as the net allows. If that is not to
    /// their end, [`Stepper::note`] says why.
    pub fn replay(&mut self, moves: &[Move]) {
        let failure = moves.iter().enumerate().find_map(|(position, Move { fire, date })| {
            let played = match fire[..] {
                [] => date::parse(date).and_then(|date| self.wait_until(date)),
                _ => self.fire(fire, Some(date)),
            };
            played.err().map(|why| (position, why))
        });
        self.note = failure.map(|(position, why)| {
            let all = count(moves.len() as u64, "move");
            format!("The run plays only in part: {position} of {all}. {why}")
        });
    }

    /// Fires the transitions together, at the date or else as early as they can. One transition
    /// stands for its firing set, if only one of its sets can fire.
    pub fn fire(&mut self, names: &[String], date: Option<&str>) -> Result<(), String> {
        let set = self.set_named(names)?;
        match date.map(date::parse).transpose()? {
            Some(date) => self.fire_at(set, date),
            None => self.state.fire(set).map(drop).map_err(|why| self.refused(set, None, &why)),
        }
    }

    /// As [`Stepper::fire`], after a delay.
    pub fn fire_after(&mut self, names: &[String], delay: &str) -> Result<(), String> {
        self.fire_at(self.set_named(names)?, self.after(delay)?)
    }

    /// Lets time pass.
    pub fn wait(&mut self, delay: &str) -> Result<(), String> {
        self.wait_until(self.after(delay)?)
    }

    /// Lets time pass until something becomes able to fire, or until its last date.
    pub fn wait_for_next_event(&mut self) -> Result<(), String> {
        let ranges = self.state.prospects().into_iter().filter_map(|prospect| prospect.dates.ok());
        let ends = ranges.flat_map(|dates| {
            [Some(dates.first()), dates.to.filter(|to| !to.open).map(|to| to.date)]
        });
        let deadline = self.state.deadline().filter(|(_, at)| !at.open).map(|(_, at)| at.date);
        match ends.flatten().chain(deadline).filter(|&date| date > self.state.now()).min() {
            Some(date) => self.wait_until(date),
            None => Err(format!("There is nothing to wait for. {}", self.outlook())),
        }
    }

    /// Takes back the last wait or, if there is none, the last step. False at the start of the run.
    pub fn back(&mut self) -> bool {
        self.state.back()
    }

    /// Fires at most this many steps at random. The same seed gives the same steps.
    pub fn random(&mut self, steps: usize, seed: u64) {
        let fired = self.state.run_at_random(seed, steps.min(MAX_RANDOM_STEPS));
        let done = count(fired as u64, "step");
        self.note = match self.state.status() {
            _ if fired == steps => None,
            Status::Live => Some(format!("The random run was cut short after {done}.")),
            _ => Some(format!("The net stopped after {done}.")),
        };
    }

    /// Says that a part of the last replay or random run could not be played, and why.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    pub fn date(&self) -> Date {
        self.state.now()
    }

    pub fn title(&self) -> String {
        format!("A run of {}", self.composition.subject().name(&self.model))
    }

    /// What has been played: the steps, and a last wait if time has passed since.
    pub fn moves(&self) -> Vec<Move> {
        let (net, run) = (self.net(), self.state.run());
        let names =
            |set: SetId| net[set].members.iter().map(|&t| net[t].name.to_string()).collect();
        let wait = match run.ending {
            Ending::WaitsUntil(date) => Some(Move::new(Vec::new(), date)),
            _ => None,
        };
        run.steps.iter().map(|step| Move::new(names(step.set), step.date)).chain(wait).collect()
    }

    /// The run so far.
    pub fn trace(&self) -> Trace {
        let evidence = Evidence::Run(self.state.run());
        Trace::single("play".into(), self.title(), &evidence, self.placed())
    }

    /// The run so far, as a table.
    pub fn text(&self) -> String {
        self.trace().whole_table()
    }

    fn net(&self) -> &Net {
        &self.composition.system
    }

    fn placed(&self) -> Placed<'_> {
        self.composition.placed_beside(&self.model)
    }

    fn after(&self, delay: &str) -> Result<Date, String> {
        let delay = date::parse(delay)?;
        // Within these limits the sum cannot overflow, and the stepper applies its own to it.
        match delay.numer().max(delay.denom()).leading_zeros() {
            72.. => Ok(self.state.now() + delay),
            _ => Err("The delay is too large, or has too many digits.".into()),
        }
    }

    fn fire_at(&mut self, set: SetId, date: Date) -> Result<(), String> {
        self.state.fire_at(set, date).map_err(|why| self.refused(set, Some(date), &[why]))
    }

    fn wait_until(&mut self, date: Date) -> Result<(), String> {
        self.state.wait_until(date).map_err(|why| {
            format!("Time cannot pass until {date}: {}.", obstacle::obstacles(&[why], &self.state))
        })
    }

    fn refused(&self, set: SetId, date: Option<Date>, why: &[Obstacle]) -> String {
        let date = date.map(|date| format!(" at {date}")).unwrap_or_default();
        let why = obstacle::obstacles(why, &self.state);
        format!("{} cannot fire{date}: {why}.", self.spelt(set))
    }

    fn spelt(&self, set: SetId) -> String {
        list(self.net()[set].members.iter().map(|&t| code(&self.net()[t].name)), "with")
    }

    fn set_named(&self, names: &[String]) -> Result<SetId, String> {
        let net = self.net();
        let known = |name: &String| {
            let found = self.transitions.get(name.as_str()).copied();
            found.ok_or_else(|| {
                meant_transition(net, name)
                    .unwrap_or_else(|| format!("The net has no transition {}.", code(name)))
            })
        };
        let named: Vec<TransitionId> = names.iter().map(known).collect::<Result<_, _>>()?;
        let first = named.first().ok_or("Name a transition to fire.")?;
        let mut sets = self.sets[first.index()].clone();
        sets.retain(|&set| named.iter().all(|t| net[set].members.contains(t)));
        if let Some(&exact) = sets.iter().find(|&&set| net[set].members.len() == named.len()) {
            return Ok(exact);
        }
        let mut possible = sets.clone();
        possible.retain(|&set| self.state.dates(set).is_ok());
        let all = list(names.iter().map(|name| code(name)), "and");
        match (&sets[..], &possible[..]) {
            ([], _) if named.len() == 1 => Err(format!("{all} is in no firing set.")),
            ([], _) => Err(format!("{all} do not fire together.")),
            (_, &[set]) | (&[set, ..], []) => Ok(set),
            _ => {
                let ways = list(possible.iter().map(|&set| self.spelt(set)), "or");
                Err(format!("Say which is to fire: {ways}."))
            }
        }
    }
}
