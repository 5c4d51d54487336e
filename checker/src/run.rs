//! Dated runs, and what stands for a run that is too long to date.

use crate::SetId;

/// The longest word that an outline looks for repeats of.
const LONGEST_PERIOD: usize = 64;

/// An exact, absolute date.
pub type Date = num_rational::Ratio<i128>;

/// The steps of a run from the initial marking.
pub type Run = Vec<Step>;

/// One firing of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// When it happens, counted from the start of the run.
    pub date: Date,
    /// What fires.
    pub set: SetId,
}

/// A run from the initial marking, and how it goes on after its last step.
///
/// Every question answers with this type. A witness of diagnosis is a run of the twin plant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimedRun {
    /// The firings, in order.
    pub steps: Vec<Step>,
    /// What follows them.
    pub ending: Ending,
}

/// What follows the last step of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// Nothing is claimed of what follows.
    Ends,
    /// Time passes until this date, and nothing fires.
    WaitsUntil(Date),
    /// Time passes for ever, and nothing fires.
    WaitsForEver,
    /// The last steps repeat for ever, not always with the same delays.
    Repeats {
        /// The position of the first step that repeats.
        from: usize,
    },
}

/// The run that shows an answer. The answer holds whether or not the run can be dated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// The run, with its dates.
    Run(TimedRun),
    /// The order of its firings only, because it has too many steps to date.
    Outline(Outline),
}

/// A long sequence of firings, with its repeats folded: "`tick` fires 250,000 times".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outline {
    /// The whole sequence, in order.
    pub stretches: Vec<Stretch>,
    /// The number of firings.
    pub steps: u64,
    /// The position in `stretches` from which they repeat for ever, if they do.
    pub cycle_from: Option<usize>,
}

/// Some firings that follow each other, once or several times over.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stretch {
    /// One turn.
    pub sets: Vec<SetId>,
    /// The number of turns.
    pub times: u64,
}

impl TimedRun {
    /// A run with these steps and this ending.
    pub fn new(steps: Vec<Step>, ending: Ending) -> Self {
        Self { steps, ending }
    }

    /// The steps that happen once, and those that then repeat for ever.
    pub fn prefix_and_cycle(&self) -> (&[Step], &[Step]) {
        match self.ending {
            Ending::Repeats { from } => self.steps.split_at(from.min(self.steps.len())),
            Ending::Ends | Ending::WaitsUntil(_) | Ending::WaitsForEver => (&self.steps, &[]),
        }
    }
}

impl Evidence {
    /// The run, if it is dated.
    pub fn run(&self) -> Option<&TimedRun> {
        match self {
            Self::Run(run) => Some(run),
            Self::Outline(_) => None,
        }
    }

    /// What fires, in order, with one lap of the cycle if there is one.
    pub fn sets(&self) -> Vec<SetId> {
        match self {
            Self::Run(run) => run.steps.iter().map(|step| step.set).collect(),
            Self::Outline(outline) => (outline.stretches.iter())
                .flat_map(|stretch| stretch.sets.repeat(stretch.times as usize))
                .collect(),
        }
    }
}

impl Outline {
    /// Folds the firings of `prefix`, and those of a `cycle` that follows it for ever.
    pub fn new(prefix: &[SetId], cycle: &[SetId]) -> Self {
        let mut stretches = fold(prefix);
        let cycle_from = (!cycle.is_empty()).then_some(stretches.len());
        stretches.extend(fold(cycle));
        Self { stretches, steps: (prefix.len() + cycle.len()) as u64, cycle_from }
    }
}

/// Takes at each point the period whose repeats reach furthest.
fn fold(mut word: &[SetId]) -> Vec<Stretch> {
    let mut stretches: Vec<Stretch> = Vec::new();
    while let Some(&first) = word.first() {
        let turns = |period: usize| {
            1 + word.iter().zip(&word[period..]).take_while(|(a, b)| a == b).count() / period
        };
        let best = (1..=LONGEST_PERIOD.min(word.len() / 2))
            .map(|period| (period, turns(period)))
            .filter(|&(_, times)| times > 2)
            .max_by_key(|&(period, times)| period * (times - 1));
        let (period, times) = best.unwrap_or((1, 1));
        match stretches.last_mut() {
            Some(last) if times == 1 && last.times == 1 => last.sets.push(first),
            _ => stretches.push(Stretch { sets: word[..period].to_vec(), times: times as u64 }),
        }
        word = &word[period * times..];
    }
    stretches
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outline_folds_repeats_and_loses_nothing() {
        let [a, b, c] = [0, 1, 2].map(SetId);
        let prefix = [vec![c, b], vec![a; 250_000], [b, c].repeat(1000), vec![a]].concat();
        let outline = Outline::new(&prefix, &[c]);
        let stretches: Vec<_> = outline.stretches.iter().map(|s| (&s.sets[..], s.times)).collect();
        assert_eq!(
            stretches,
            [(&[c, b][..], 1), (&[a], 250_000), (&[b, c], 1000), (&[a], 1), (&[c], 1)]
        );
        assert_eq!((outline.steps, outline.cycle_from), (252_004, Some(4)));
        assert_eq!(Evidence::Outline(outline).sets(), [prefix, vec![c]].concat());
    }
}
