//! Diagnosability: verdict, delay and witness.

mod after;
mod before;
mod delay;
mod fragment;
mod goal;
mod pair;
mod paper;
mod pattern;
mod plant;
mod released;
mod search;
mod sensors;
mod shorten;
mod witness;

pub use self::paper::{Disagreement, TwinCycle, twin_cycle};
pub use self::released::{PairStep, Twin, Witness, twin};
pub use self::sensors::{Sensors, sensors};

use self::goal::Goal;
use self::pair::{HealthyFault, Pair};
use self::plant::Plant;
use self::search::{Outcome, SCOUT_WEIGHT, Search};
use crate::engine::meter::Meter;
use crate::{Control, Error, Name, Net, PlaceId, Stop, TransitionId};

#[derive(Clone, Debug)]
pub struct Question<'a> {
    pub fault: Fault<'a>,
    /// Labels that are not observed, other faults included.
    pub hidden: &'a [Name],
    /// The longest acceptable detection delay.
    pub within: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub enum Fault<'a> {
    /// Any transition with this label.
    Label(&'a str),
    /// The marking of the place `found` in this net, which follows unobservable labels.
    Pattern(&'a Net),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    pub verdict: Verdict,
    /// A pair that stays alike for longer than [`Question::within`]. Looked for unless the fault
    /// is not diagnosable, and may be found even if the delay is not. Where it would take hundreds of
    /// steps of an endless pair, it is that pair's lasso. One that is too long for a run is left out.
    pub missed_deadline: Option<Witness>,
    /// Why the paper's bare cycle test answers otherwise, where the search happened to show it.
    pub paper_differs: Option<Disagreement>,
    /// When a budget ran out, the place that kept gaining tokens, if any.
    pub growing: Option<PlaceId>,
    /// The classes that the searches held, added up.
    pub classes: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Diagnosable(Delay),
    NotDiagnosable(Witness),
    Inconclusive(Stop),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Delay {
    /// The fault cannot fire.
    NeverFires,
    Bounded(u64),
    /// The faulty run can idle for ever.
    Unbounded {
        /// The transitions that stay enabled meanwhile, none of which has an upper bound.
        idle: Vec<TransitionId>,
        witness: Witness,
    },
    /// The budget ran out after the verdict.
    Unknown(Stop),
}

/// Whether the fault always shows in what is observed, and how soon.
pub fn diagnose(net: &Net, question: &Question<'_>, control: &Control) -> Result<Diagnosis, Error> {
    diagnose_scouting(net, question, control, SCOUT_WEIGHT)
}

/// [`diagnose`] without its first, breadth-first look, so that small nets test the main search.
#[doc(hidden)]
pub fn diagnose_depth_first(
    net: &Net,
    question: &Question<'_>,
    control: &Control,
) -> Result<Diagnosis, Error> {
    diagnose_scouting(net, question, control, 0)
}

impl Fault<'_> {
    /// The labels that are unobservable because they make up the fault.
    fn labels(self) -> Vec<Name> {
        match self {
            Self::Label(label) => vec![label.into()],
            Self::Pattern(pattern) => pattern.labels(),
        }
    }
}

fn diagnose_scouting(
    net: &Net,
    question: &Question<'_>,
    control: &Control,
    scout_weight: usize,
) -> Result<Diagnosis, Error> {
    let plant = Plant::new(net, question)?;
    if plant.is_always_faulty || !plant.is_fault.contains(&true) {
        let delay = if plant.is_always_faulty { Delay::Bounded(0) } else { Delay::NeverFires };
        let verdict = Verdict::Diagnosable(delay);
        return Ok(Diagnosis {
            verdict,
            missed_deadline: None,
            paper_differs: None,
            growing: None,
            classes: 0,
        });
    }
    let pair = Pair::new(&plant, &plant.sights, HealthyFault::Blocked)?;
    let mut search = Search::new(&pair, &Meter::new(control), scout_weight);
    let outcome = search.run(&[Goal::Hidden, Goal::Lasting]);
    let lasting = search.lasting.take().filter(|_| !matches!(outcome, Ok(Outcome::Found(_))));
    let mut missed_deadline = lasting
        .as_ref()
        .filter(|lasso| search.can_date(lasso).is_ok())
        .zip(question.within)
        .map(|(lasso, within)| witness::unrolled(&pair, lasso, within));

    let verdict = match (outcome, lasting) {
        (Err(stop), _) => Verdict::Inconclusive(pair.plant_stop(stop)),
        (Ok(Outcome::Found(lasso)), _) => Verdict::NotDiagnosable(witness::of_lasso(&pair, &lasso)),
        (Ok(Outcome::Absent(_)), Some(lasso)) if search.can_date(&lasso).is_err() => {
            Verdict::Diagnosable(Delay::Unknown(Stop::LongRun))
        }
        (Ok(Outcome::Absent(_)), Some(lasso)) => Verdict::Diagnosable(Delay::Unbounded {
            idle: witness::left_enabled(&pair, &lasso),
            witness: witness::of_lasso(&pair, &lasso),
        }),
        (Ok(Outcome::Absent(before)), None) if before.brinks().is_empty() => {
            Verdict::Diagnosable(Delay::NeverFires)
        }
        (Ok(Outcome::Absent(mut before)), None) => {
            let measure = delay::measure(&mut search, &mut before, question.within);
            missed_deadline = measure
                .too_long
                .filter(|word| search.space.meter.allow_run(word.len()).is_ok())
                .zip(question.within)
                .and_then(|(word, within)| witness::outlasting(&pair, &word, within));
            Verdict::Diagnosable(
                measure
                    .delay
                    .map_or_else(|stop| Delay::Unknown(pair.plant_stop(stop)), Delay::Bounded),
            )
        }
    };
    let paper_differs = matches!(question.fault, Fault::Label(_))
        .then(|| paper::disagreement(&search, &verdict, control))
        .flatten();
    let growing =
        matches!(verdict, Verdict::Inconclusive(_)).then(|| search.growing_place()).flatten();
    let growing = growing.filter(|place| place.index() < net.places.len());
    Ok(Diagnosis { verdict, missed_deadline, paper_differs, growing, classes: search.classes })
}
