//! What a concrete run has to do: the steps of a run of a projection, with the delays between them.

use crate::classes::dating;
use crate::classes::rules::Rules;
use crate::classes::schedule::Schedule;
use crate::effort::{LAPS_FOR_RHYTHM, LAPS_TO_SETTLE};
use crate::{Date, SetId, Step, TimedRun};

/// For each copy of the net, the sets of which it has to fire one. It fires nothing if there are none.
pub(crate) type Choices = [Vec<SetId>; 2];

/// One step of an abstract run. With no choice for either copy, it only waits.
#[derive(Clone)]
pub(super) struct AbstractStep {
    /// The time since the step before, which the concrete run keeps to as far as it can.
    pub(super) delay: Date,
    pub(super) choices: Choices,
}

pub(crate) struct AbstractRun {
    pub(super) prefix: Vec<AbstractStep>,
    /// Given if the run goes on for ever. It is empty if the visible part just waits.
    pub(super) cycle: Option<Vec<AbstractStep>>,
}

impl AbstractRun {
    /// `choices` tells what a set of the run stands for, or `None` if it is no step of the visible part.
    pub(crate) fn of_run(run: &TimedRun, choices: impl Fn(SetId) -> Option<Choices>) -> Self {
        let end = if let crate::Ending::WaitsUntil(date) = run.ending { Some(date) } else { None };
        Self { prefix: abstract_steps(&run.steps, Date::ZERO, end, &choices), cycle: None }
    }

    /// The first copy fires one set of each stage in turn, as soon as it can, and then the run waits.
    pub(crate) fn straight_through(stages: impl Iterator<Item = Vec<SetId>>, wait: Date) -> Self {
        let fire = |sets| AbstractStep { delay: Date::ZERO, choices: [sets, Vec::new()] };
        let wait = AbstractStep { delay: wait, choices: Choices::default() };
        Self { prefix: stages.map(fire).chain([wait]).collect(), cycle: None }
    }

    /// A lasso of the projection with these rules, dated so that its laps repeat their delays, if the
    /// earliest run does. `None` if no laps that take time are found.
    pub(crate) fn of_lasso(
        rules: &Rules,
        prefix: &[SetId],
        cycle: &[SetId],
        choices: impl Fn(SetId) -> Option<Choices>,
    ) -> Option<Self> {
        let word = [prefix, &cycle.repeat(LAPS_FOR_RHYTHM)].concat();
        let start_of = |lap: usize| prefix.len() + lap * cycle.len();
        let dated = |least: i128, strict: bool| {
            let laps = (0..LAPS_FOR_RHYTHM).filter(|_| !cycle.is_empty());
            let pace = |schedule: Schedule, lap| {
                schedule.at_least(start_of(lap), start_of(lap + 1), least, strict)
            };
            laps.fold(Schedule::new(rules, &word), pace).solve()
        };
        let dates = dated(rules.scale.into(), false).or_else(|| dated(0, true))?;
        let delays: Vec<Date> = dates.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let of_laps = |first: usize| &delays[start_of(first)..start_of(first + LAPS_TO_SETTLE)];
        let (settled, period) = (0..=LAPS_TO_SETTLE)
            .flat_map(|first| (1..=LAPS_TO_SETTLE).map(move |period| (first, period)))
            .find(|&(first, period)| of_laps(first) == of_laps(first + period))
            .unwrap_or((LAPS_TO_SETTLE, 1));

        let (steps, from, to) =
            (dating::steps(&word, &dates), start_of(settled), start_of(settled + period));
        let mut cycle = abstract_steps(&steps[from..to], dates[from], Some(dates[to]), &choices);
        if cycle.iter().all(AbstractStep::only_waits) {
            cycle.clear();
        }
        Some(Self {
            prefix: abstract_steps(&steps[..from], Date::ZERO, Some(dates[from]), &choices),
            cycle: Some(cycle),
        })
    }

    pub(crate) fn is_endless(&self) -> bool {
        self.cycle.is_some()
    }

    pub(super) fn abstract_steps(&self) -> impl Iterator<Item = &AbstractStep> {
        self.prefix.iter().chain(self.cycle.iter().flatten())
    }
}

impl AbstractStep {
    pub(super) fn only_waits(&self) -> bool {
        self.choices.iter().all(Vec::is_empty)
    }
}

fn abstract_steps(
    steps: &[Step],
    mut now: Date,
    end: Option<Date>,
    choices: impl Fn(SetId) -> Option<Choices>,
) -> Vec<AbstractStep> {
    let mut abstract_steps = Vec::new();
    for step in steps {
        if let Some(choices) = choices(step.set) {
            abstract_steps.push(AbstractStep { delay: step.date - now, choices });
            now = step.date;
        }
    }
    abstract_steps.extend(
        end.filter(|&end| end > now)
            .map(|end| AbstractStep { delay: end - now, choices: Choices::default() }),
    );
    abstract_steps
}
