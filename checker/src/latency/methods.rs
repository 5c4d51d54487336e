//! The ways to measure a latency.

use super::question::{Extreme, Latency, Question};
use super::{exact, reduced, symmetric};
use crate::classes::rules::Rules;
use crate::portfolio::{self, Feature, GaveUp, Knowledge, Method, Settings, Turn, WHOLE_GRAPH};
use crate::unrolling::{BadRun, rule_out};
use crate::{Answer, Reason, System};

struct Measure<'a> {
    rules: &'a Rules,
    question: &'a Question,
}

/// `None` until a method has ended.
#[derive(Clone, Default)]
struct Ends(Option<Latency>);

pub(super) fn measure(rules: &Rules, question: &Question, settings: &Settings) -> Latency {
    let methods: [Method<Measure<'_>>; _] = [
        Method::new(WHOLE_GRAPH, Feature::ALL, |it, turn| {
            post(exact::measure(it.rules, it.question, turn.meter), turn)
        }),
        Method::new("abstraction", Feature::ALL, |it, turn| {
            post(reduced::measure(it.rules, it.question, turn.meter), turn)
        }),
        Method::new("symmetry", Feature::ALL, |it, turn| {
            symmetric::measure(it.rules, it.question, turn.meter, |news| {
                turn.post(Ends(Some(news)))
            })
        }),
        Method::new("sat-window", Feature::ALL, deadline_by_induction).late(),
    ];
    let outcome = portfolio::decide(&Measure { rules, question }, &methods, settings);
    let (reason, known) = (outcome.reason(), outcome.known.0.as_ref());
    let end = |end: Option<&Extreme>| match end {
        None | Some(Extreme::Unknown(_)) => Extreme::Unknown(reason),
        Some(end) => end.clone(),
    };
    let deadline = known.and_then(|known| known.deadline.clone()).filter(|it| it.holds().is_some());
    Latency {
        least: end(known.map(|known| &known.least)),
        greatest: end(known.map(|known| &known.greatest)),
        deadline: deadline.or(question.within.map(|_| Answer::Unknown(reason))),
        classes: known.map_or(0, |known| known.classes),
        decided_by: outcome.account.decided_by,
    }
}

/// Proves the deadline, and tells nothing of the ends.
fn deadline_by_induction(
    &Measure { rules, question }: &Measure<'_>,
    turn: &Turn<'_, Measure<'_>>,
) -> Result<(), GaveUp> {
    let within = question.within.ok_or(GaveUp::Because("there is no deadline"))?;
    let [from, to] = [&question.from, &question.to].map(|event| rules.sets_with(event));
    let late = BadRun { fires: &from, misses: Some((within, &to)) };
    rule_out(rules, &late, &turn.meter.with_effort(turn.effort()))?;
    let (unknown, deadline) = (Extreme::Unknown(Reason::Effort), Some(Answer::Proved(())));
    let (least, greatest) = (unknown.clone(), unknown);
    turn.post(Ends(Some(Latency {
        least,
        greatest,
        deadline,
        classes: 0,
        decided_by: Vec::new(),
    })));
    Ok(())
}

fn post(latency: Latency, turn: &Turn<'_, Measure<'_>>) -> Result<(), GaveUp> {
    let reason = latency.reason();
    turn.post(Ends(Some(latency)));
    match reason {
        None => Ok(()),
        Some(Reason::Stopped(stop)) => Err(stop.into()),
        Some(_) => Err(GaveUp::NO_PART_DECIDES),
    }
}

impl Knowledge for Ends {
    fn join(&mut self, other: &Self) {
        self.0 = self.0.take().into_iter().chain(other.0.clone()).reduce(Latency::completed_by);
    }
}

impl portfolio::Question for Measure<'_> {
    type Knowledge = Ends;

    fn system(&self) -> &System {
        &self.rules.system
    }

    fn is_decided(&self, known: &Ends) -> bool {
        known.0.as_ref().is_some_and(|latency| latency.reason().is_none())
    }

    fn gist(&self, Ends(known): &Ends) -> impl PartialEq {
        known.as_ref().map_or([false; 3], |Latency { least, greatest, deadline, .. }| {
            let is_known = |end: &Extreme| !matches!(end, Extreme::Unknown(_));
            [
                is_known(least),
                is_known(greatest),
                deadline.as_ref().and_then(Answer::holds).is_some(),
            ]
        })
    }
}
