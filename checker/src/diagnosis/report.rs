//! The question of diagnosability, and its answer.

use std::sync::Arc;

use super::bounds::{Aim, Bounds, Conclusion};
use super::methods;
use super::pair_run::{PairRun, left_enabled};
use super::paper::{self, Disagreement};
use super::pattern;
use super::plant::Plant;
use super::question::{Fault, Question, Request};
use super::twin_rules::TwinRules;
use crate::budget::Meter;
use crate::classes::rules;
use crate::portfolio::{Account, Outcome, Settings};
use crate::{Answer, Control, Error, PlaceId, Reason, Stop, System, TransitionId};

/// All that is known of one fault.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether the fault is diagnosable: proved with its delay, or refuted by a pair that stays alike
    /// for ever.
    pub answer: Answer<Detection, PairRun>,
    /// A pair that stays alike for longer than [`Question::within`]. It is looked for unless the fault
    /// is not diagnosable, and may be found even if the answer is not. Where it would take hundreds of
    /// steps of an endless pair, it is that pair's lasso.
    pub missed_deadline: Option<PairRun>,
    /// If the delay is not known, a time that it is proved to reach.
    pub delay_at_least: Option<u64>,
    /// If the delay is not known, a time that it is proved not to exceed.
    pub delay_at_most: Option<u64>,
    /// If a part of the net is enough to bound the delay, the transitions of that part.
    pub rests_on: Option<Vec<TransitionId>>,
    /// Why the paper's bare cycle test answers otherwise, where the search happened to show it.
    pub paper_differs: Option<Disagreement>,
    /// When a budget ran out, the place that kept gaining tokens, if any.
    pub growing: Option<PlaceId>,
    /// The classes that the searches held, added up.
    pub classes: u64,
    /// When a budget ran out, the places whose tokens multiplied the states most, the worst first.
    pub busiest: Vec<PlaceId>,
    /// The methods that the answer rests on, and what each has tried.
    pub account: Account,
}

/// How soon a diagnosable fault is sure to show.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Detection {
    /// The fault cannot fire.
    NeverFires,
    /// The least upper bound on how long a pair lasts after the fault.
    Within(u64),
    /// The faulty run can idle for ever.
    Unbounded {
        /// The transitions that stay enabled meanwhile, none of which has an upper bound.
        idle: Vec<TransitionId>,
        /// A pair in which it does.
        run: PairRun,
    },
    /// The delay is not known. See [`Report::delay_at_least`] and [`Report::delay_at_most`].
    Unknown(Reason),
}

/// Whether the fault always shows in what is observed, and how soon.
pub fn diagnose(
    system: &System,
    question: &Question<'_>,
    control: &Control,
) -> Result<Report, Error> {
    decide(system, &question.into(), &control.into())
}

/// [`diagnose`], with arguments that can gain fields.
pub fn decide(
    system: &System,
    request: &Request<'_>,
    settings: &Settings,
) -> Result<Report, Error> {
    let (&Request { fault, hidden, within }, control) = (request, &settings.control);
    let question = &Question { fault, hidden, within };
    let meter = Meter::new(control);
    let plant = match checked_plant(system, question, &meter)? {
        Ok(plant) => plant,
        Err(stop) => return Ok(Report::bare(Answer::Unknown(stop.into()))),
    };
    if plant.is_always_faulty {
        return Ok(Report::bare(Answer::Proved(Detection::Within(0))));
    }
    if !plant.is_fault.contains(&true) {
        return Ok(Report::bare(Answer::Proved(Detection::NeverFires)));
    }
    let twin = TwinRules::of_plant(&plant)?;
    let outcome = methods::decide(&twin, Aim::Delay(within), settings);
    let paper_differs = matches!(question.fault, Fault::Label(_))
        .then(|| paper::disagreement(&plant, &outcome.known, control))
        .flatten();
    Ok(Report { paper_differs, ..Report::of(&twin, outcome, within, &meter) })
}

/// The plant of a question that can be analysed, unless checking its pattern is stopped.
pub(super) fn checked_plant(
    system: &System,
    question: &Question<'_>,
    meter: &Meter,
) -> Result<Result<Arc<Plant>, Stop>, Error> {
    rules::check(system)?;
    let plant = Arc::new(Plant::new(system, question)?);
    let Fault::Pattern(pattern) = question.fault else { return Ok(Ok(plant)) };
    match pattern::check_states(&System::checked(pattern)?, meter) {
        Ok(Some(error)) => Err(error.into()),
        checked => Ok(checked.map(|_| plant)),
    }
}

impl Report {
    fn bare(answer: Answer<Detection, PairRun>) -> Self {
        Self {
            answer,
            missed_deadline: None,
            delay_at_least: None,
            delay_at_most: None,
            rests_on: None,
            paper_differs: None,
            growing: None,
            classes: 0,
            busiest: Vec::new(),
            account: Account::default(),
        }
    }

    fn of(twin: &TwinRules, outcome: Outcome<Bounds>, within: Option<u64>, meter: &Meter) -> Self {
        let (reason, Outcome { known: bounds, account }) = (outcome.reason(), outcome);
        let answer = match bounds.conclusion() {
            Conclusion::Refuted(lasso) => Answer::Refuted(PairRun::of_lasso(twin, lasso, meter)),
            Conclusion::NeverFires => Answer::Proved(Detection::NeverFires),
            Conclusion::Bounded(delay) => Answer::Proved(Detection::Within(delay)),
            Conclusion::Unbounded(lasso) => Answer::Proved(Detection::Unbounded {
                idle: left_enabled(twin, &lasso.prefix),
                run: PairRun::of_lasso(twin, lasso, meter),
            }),
            Conclusion::Diagnosable => Answer::Proved(Detection::Unknown(reason)),
            Conclusion::Unknown => Answer::Unknown(reason),
        };
        let missed_deadline = within.filter(|_| answer.refutation().is_none()).and_then(|within| {
            let lasting =
                bounds.lasting.as_ref().map(|lasso| PairRun::unrolled(twin, lasso, within, meter));
            let longest = bounds.longest.as_ref().filter(|&&(time, _)| time > within);
            let word = bounds.too_long.as_ref().or(longest.map(|(_, word)| word));
            lasting.or_else(|| Some(PairRun::outlasting(twin, word?, within, meter)))
        });
        let is_open = !bounds.decide(Aim::Delay(within));
        let plant = twin.plant();
        let own = |mut transitions: Vec<TransitionId>| {
            transitions.retain(|t| t.index() < plant.own_transitions);
            transitions
        };
        let is_wanted = |place: &PlaceId| is_open && place.index() < plant.own_places;
        Self {
            missed_deadline,
            delay_at_least: bounds.at_least().filter(|_| is_open),
            delay_at_most: bounds.at_most.filter(|_| is_open),
            rests_on: bounds.rests_on.map(own),
            growing: bounds.growing.filter(is_wanted),
            busiest: bounds.busiest.into_iter().filter(is_wanted).collect(),
            account,
            classes: bounds.classes,
            ..Self::bare(answer)
        }
    }
}
