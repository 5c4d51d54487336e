//! Runs the methods of a question side by side, under one budget.

use std::cell::Cell;

use super::account::{Account, Attempt, Ending, Range, Size};
use super::board::Board;
use super::features::Feature;
use super::method::{GaveUp, Method, Turn};
use super::question::{Knowledge, Question};
use super::settings::Settings;
use crate::budget::{Lane, Meter, Terms};
use crate::{Control, Reason, Stop};

/// All that the methods have found, whether or not it decides the question.
pub(crate) struct Outcome<K> {
    pub(crate) known: K,
    pub(crate) account: Account,
}

/// Ends a lane even if its method panics, so that no other waits in vain.
struct Running<'a>(&'a Lane);

/// The first method runs on this thread, reports progress, and starts alone.
pub(crate) fn decide<Q: Question>(
    question: &Q,
    methods: &[Method<Q>],
    settings: &Settings,
) -> Outcome<Q::Knowledge> {
    let is_asked = |method: &&Method<Q>| match &settings.methods {
        Some(names) => names.iter().any(|name| name == method.name),
        None => !method.is_on_request,
    };
    let unhandled = |method: &Method<Q>| {
        let mut others = Feature::ALL.iter().filter(|feature| !method.handles.contains(feature));
        others.find(|feature| feature.is_in(question.system())).copied()
    };
    let asked: Vec<_> = methods.iter().filter(is_asked).map(|m| (m, unhandled(m))).collect();
    let willing: Vec<_> = asked.iter().filter(|(_, lack)| lack.is_none()).map(|m| m.0).collect();

    let board = Board::new(question, settings, willing.iter().map(|m| m.name).collect());
    let lanes = lanes(&willing, &settings.control);
    let run = |index: usize| {
        attempt(question, willing[index], (&board, &lanes[index], index), &settings.control)
    };
    let mut attempts: Vec<Attempt> = std::thread::scope(|scope| {
        let spawn = |index: usize| {
            let thread = std::thread::Builder::new().spawn_scoped(scope, move || run(index));
            (index, thread.inspect_err(|_| lanes[index].end()))
        };
        let threads: Vec<_> = (1..willing.len()).map(spawn).collect();
        let first = (!willing.is_empty()).then(|| run(0));
        let others = threads.into_iter().map(|(index, thread)| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => idle(willing[index].name, Ending::GaveUp("the system gave it no thread")),
        });
        first.into_iter().chain(others).collect()
    });

    let (known, needed) = board.result();
    for (index, attempt) in attempts.iter_mut().enumerate() {
        let work = lanes[index].work_in_time(attempt.work);
        if needed.contains(&index) && question.is_decided(&known) {
            attempt.ending = Ending::Finished;
        } else if work < attempt.work {
            attempt.ending = Ending::Overtaken;
        }
        attempt.range = board.joined(|method, _| method == index).range();
        attempt.work = work;
    }
    let mut attempts = attempts.into_iter();
    let attempts = asked.iter().filter_map(|&(method, lack)| match lack {
        Some(feature) => Some(idle(method.name, Ending::Declined(feature))),
        None => attempts.next(),
    });
    let decided_by = needed.into_iter().map(|index| willing[index].name).collect();
    Outcome { known, account: Account { decided_by, attempts: attempts.collect() } }
}

fn lanes<Q: Question>(methods: &[&Method<Q>], control: &Control) -> Vec<Lane> {
    let memory = control.budget.max_memory.unwrap_or(u64::MAX);
    let terms = |(index, method): (usize, &&Method<Q>)| Terms {
        start: if index == 0 { 0 } else { method.start },
        doubles_from: method.doubles_from,
    };
    let terms: Vec<Terms> = methods.iter().enumerate().map(terms).collect();
    Lane::all(&terms, control.budget.thread_count(), memory)
}

fn attempt<Q: Question>(
    question: &Q,
    method: &Method<Q>,
    (board, lane, index): (&Board<'_, Q>, &Lane, usize),
    control: &Control,
) -> Attempt {
    let _running = Running(lane);
    if !lane.start() {
        return idle(method.name, Ending::Overtaken);
    }
    let progress = control.progress.clone().filter(|_| index == 0);
    let meter = &Meter::in_lane(&Control { progress, ..control.clone() }, lane.clone());
    let turn = Turn { meter, board, lane, index, size: Cell::new(None) };
    let ending = match (method.run)(question, &turn) {
        Ok(()) => Ending::Finished,
        Err(GaveUp::Because(reason)) => Ending::GaveUp(reason),
        Err(GaveUp::Stopped(stop)) => Ending::Stopped(stop),
    };
    let size =
        turn.size.get().unwrap_or(Size { count: meter.most_classes_held(), unit: "classes" });
    Attempt { work: meter.work(), size, ..idle(method.name, ending) }
}

fn idle(method: &'static str, ending: Ending) -> Attempt {
    let size = Size { count: 0, unit: "classes" };
    Attempt { method, work: 0, size, range: Range::default(), ending }
}

impl<K> Outcome<K> {
    /// Why the question is not decided, if it is not: what stopped the first method that was stopped.
    pub(crate) fn reason(&self) -> Reason {
        let stop = |attempt: &Attempt| match attempt.ending {
            Ending::Stopped(stop) => Some(stop.into()),
            _ => None,
        };
        self.account.attempts.iter().find_map(stop).unwrap_or(Reason::Effort)
    }

    /// [`Self::reason`], where only a stop can be told. The other reasons come down to more classes than
    /// can be held.
    pub(crate) fn stop(&self) -> Stop {
        self.reason().stop().unwrap_or(Stop::Classes)
    }
}

impl<T> Outcome<Option<T>> {
    /// The answer, and the methods that it rests on.
    pub(crate) fn found(self) -> Result<(T, Vec<&'static str>), Stop> {
        let stop = self.stop();
        Ok((self.known.ok_or(stop)?, self.account.decided_by))
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.0.end();
    }
}
