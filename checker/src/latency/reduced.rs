//! The latency of a large net, from the [parts](crate::reduction) that bear on its two events.
//!
//! An abstraction has every run of the net, so its latency encloses the net's. Runs that are made concrete to
//! the net show latencies that it really has. An end is known once the two meet.

use super::exact;
use super::question::{Extreme, Latency, Measured, Question};
use crate::budget::Meter;
use crate::classes::dating;
use crate::classes::rules::Rules;
use crate::effort::LONGEST_ABSTRACT_RUN;
use crate::reduction::approximations::{abstraction, subnet};
use crate::reduction::{
    AbstractRun, ConcreteRun, Focus, Guide, ObservationId, Pace, Projection, Round, concretise,
    refine,
};
use crate::{
    Answer, Date, Ending, Evidence, PlaceId, Reason, SetId, Step, Stop, TimedRun, TransitionId,
};

struct Refinement<'a> {
    rules: &'a Rules,
    question: &'a Question,
    observations: &'a [ObservationId],
    meter: &'a Meter,
    /// For each set, whether it fires the first event, and the second.
    is_first: Vec<bool>,
    is_second: Vec<bool>,
    /// Of the latest abstraction. Its runs are not the net's.
    outer: Option<Latency>,
    /// The runs of the net with the least and the most time so far, and one that takes for ever.
    fastest: Option<(Date, Measured)>,
    slowest: Option<(Date, Measured)>,
    endless: Option<Measured>,
    classes: u64,
}

/// What the parts of the net tell. The rest is unknown.
pub(super) fn measure(rules: &Rules, question: &Question, meter: &Meter) -> Latency {
    let system = &rules.system;
    let transitions = [&question.from[..], &question.to].concat();
    let observations = &vec![None; system.sets.len()];
    let focus = Focus::new(&transitions, &[], observations);
    let mut refinement = Refinement {
        rules,
        question,
        observations,
        meter,
        is_first: rules.sets_with(&question.from),
        is_second: rules.sets_with(&question.to),
        outer: None,
        fastest: None,
        slowest: None,
        endless: None,
        classes: 0,
    };
    let end = refine(system, &focus, &[abstraction, subnet], meter, |projection, limited| {
        refinement.attempt(projection, limited)
    });
    refinement.latency(end.err().map_or(Reason::Effort, Reason::from))
}

impl Refinement<'_> {
    fn attempt(&mut self, projection: &Projection, limited: &Meter) -> Result<Round, Stop> {
        let mut candidates = Vec::new();
        if projection.is_whole(&self.rules.system) {
            return Ok(Round::Refine(candidates));
        }
        let small = Rules::new(&projection.system).expect("a projection has no new features");
        let images = |event: &[TransitionId]| {
            event.iter().filter_map(|&t| projection.transition(t)).collect()
        };
        let question = Question::new(images(&self.question.from), images(&self.question.to));
        let latency = exact::measure(&small, &question, limited);
        self.classes += latency.classes;
        if let Some(reason) = latency.reason() {
            return Err(reason.stop().unwrap_or(Stop::Classes));
        }
        for run in [&latency.greatest, &latency.least].into_iter().filter_map(Extreme::run) {
            candidates.extend(self.concretise(projection, &small, &run.evidence)?);
        }
        if projection.has_every_run() {
            self.outer = Some(latency);
        }
        let is_decided = self.latency(Reason::Effort).reason().is_none();
        Ok(if is_decided { Round::Decided } else { Round::Refine(candidates) })
    }

    /// Plays a run of a projection on the net, and returns the places that were in its way.
    fn concretise(
        &mut self,
        projection: &Projection,
        small: &Rules,
        evidence: &Evidence,
    ) -> Result<Vec<PlaceId>, Stop> {
        let choices = |set: SetId| {
            projection
                .is_own_image(set)
                .then(|| [projection.origins[set.index()].clone(), Vec::new()])
        };
        let run = evidence.run().filter(|run| run.steps.len() <= LONGEST_ABSTRACT_RUN);
        let abstract_run = run.and_then(|run| match run.ending {
            Ending::Ends | Ending::WaitsUntil(_) => Some(AbstractRun::of_run(run, choices)),
            Ending::WaitsForEver | Ending::Repeats { .. } => {
                let (prefix, cycle) = run.prefix_and_cycle();
                AbstractRun::of_lasso(small, &sets(prefix), &sets(cycle), choices)
            }
        });
        let Some(abstract_run) = abstract_run else { return Ok(Vec::new()) };
        let paces: &[Pace] = match abstract_run.is_endless() {
            true => &[Pace::InStep(1), Pace::Lazy, Pace::InStep(60), Pace::Eager],
            false => &[Pace::Lazy, Pace::Eager],
        };
        let is_guided = vec![&projection.is_own_set[..]];
        let guide = Guide { rules: self.rules, observations: self.observations, is_guided };
        let mut candidates = Vec::new();
        for &pace in paces {
            if abstract_run.is_endless() && self.endless.is_some() {
                break;
            }
            if let Some(concrete) = concretise(&guide, &abstract_run, pace, self.meter)? {
                self.note(&concrete);
                candidates.extend(concrete.candidates);
            }
        }
        Ok(candidates)
    }

    /// Takes every measure that a run of the net holds.
    fn note(&mut self, concrete: &ConcreteRun) {
        let step = |&(date, [set, _]): &(Date, [Option<SetId>; 2])| Step {
            date,
            set: set.expect("the only copy fires in each step"),
        };
        let steps: Vec<Step> = concrete.steps.iter().map(step).collect();
        let measured = |from_step, end: usize, ending| Measured {
            evidence: Evidence::Run(TimedRun::new(steps[..end].to_vec(), ending)),
            from_step,
        };
        let cycle = concrete.cycle.as_ref().map(|cycle| cycle.steps.clone());
        // The first and the last firing of the first event since the second one.
        let mut waiting: Option<(usize, usize)> = None;
        for (position, step) in steps.iter().enumerate() {
            if self.is_second[step.set.index()]
                && let Some((first, last)) = waiting.take()
            {
                let [most, least] = [first, last].map(|start| step.date - steps[start].date);
                if self.fastest.as_ref().is_none_or(|(time, _)| least < *time) {
                    self.fastest = Some((least, measured(last, position + 1, Ending::Ends)));
                }
                if self.slowest.as_ref().is_none_or(|(time, _)| most > *time) {
                    self.slowest = Some((most, measured(first, position + 1, Ending::Ends)));
                }
            }
            if self.is_first[step.set.index()] {
                waiting = Some((waiting.map_or(position, |(first, _)| first), position));
            }
            if let Some(cycle) = cycle.clone().filter(|cycle| cycle.end == position + 1)
                && let Some((from_step, _)) = waiting
                && !steps[cycle.clone()].iter().any(|step| self.is_second[step.set.index()])
            {
                let prefix = if from_step < cycle.start { cycle.start } else { cycle.end };
                let (prefix, cycle) = (sets(&steps[..prefix]), sets(&steps[cycle]));
                let evidence = dating::of_lasso(self.rules, &prefix, &cycle, self.meter);
                self.endless = Some(Measured { evidence, from_step });
            }
        }
        if let Some((first, _)) = waiting {
            let most = concrete.end - steps[first].date;
            if self.slowest.as_ref().is_none_or(|(time, _)| most > *time) {
                let ending = Ending::WaitsUntil(concrete.end);
                self.slowest = Some((most, measured(first, steps.len(), ending)));
            }
        }
    }

    /// What is known so far. The rest is unknown for this reason.
    fn latency(&self, reason: Reason) -> Latency {
        let outer = self.outer.as_ref();
        let least = outer.and_then(|outer| reached(&outer.least, &self.fastest));
        let greatest = (self.endless.clone().map(Extreme::Unbounded))
            .or_else(|| reached(&outer?.greatest, &self.slowest));
        let [least, greatest] =
            [least, greatest].map(|end| end.unwrap_or(Extreme::Unknown(reason)));
        let deadline = self.question.within.map(|within| match &self.slowest {
            _ if outer
                .is_some_and(|outer| outer.greatest.is_at_most(within).holds() == Some(true)) =>
            {
                Answer::Proved(())
            }
            Some((time, run))
                if *time > Date::from(i128::from(within)) && self.endless.is_none() =>
            {
                Answer::Refuted(run.clone())
            }
            _ => greatest.is_at_most(within),
        });
        Latency { least, greatest, deadline, classes: self.classes, decided_by: Vec::new() }
    }
}

/// An end of an abstraction as one of the net, if a run of the net reaches it. Ends are whole numbers,
/// so at an open bound it is enough to come within one unit.
fn reached(outer: &Extreme, best: &Option<(Date, Measured)>) -> Option<Extreme> {
    match *outer {
        Extreme::Never => Some(Extreme::Never),
        Extreme::Finite { time, is_attained, .. } => {
            let (shown, run) = best.as_ref()?;
            let gap = (shown - i128::from(time)).trunc();
            let is_reached =
                if is_attained { *shown == i128::from(time).into() } else { gap == Date::ZERO };
            is_reached.then(|| Extreme::Finite { time, is_attained, run: run.clone() })
        }
        Extreme::Unbounded(_) | Extreme::Unknown(_) => None,
    }
}

fn sets(steps: &[Step]) -> Vec<SetId> {
    steps.iter().map(|step| step.set).collect()
}
