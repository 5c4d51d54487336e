//! Pairs as the answers give them: dated runs of the twin.

use std::sync::Arc;

use super::twin::TwinPlant;
use super::twin_rules::TwinRules;
use crate::budget::Meter;
use crate::classes::dating;
use crate::effort::STEPS_UNROLLED;
use crate::search::Lasso;
use crate::{Evidence, Outline, SetId, TransitionId};

/// A run with the fault and a run without it that show the same labels at the same dates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PairRun {
    /// Tells what each copy fires in a set, and what is observed of it.
    pub twin: Arc<TwinPlant>,
    /// A run of the twin.
    pub evidence: Evidence,
}

impl PairRun {
    /// The position of the step that is the first fault, or that completes the pattern.
    pub fn fault_step(&self) -> Option<usize> {
        self.evidence.sets().into_iter().position(|set| self.twin.is_fault(set))
    }

    pub(super) fn of_lasso(twin: &TwinRules, lasso: &Lasso<SetId>, meter: &Meter) -> Self {
        Self::new(twin, dating::of_lasso(&twin.rules, &lasso.prefix, &lasso.cycle, meter))
    }

    /// A run of the word that goes on for more than `within` after the fault. There must be one.
    pub(super) fn outlasting(twin: &TwinRules, word: &[SetId], within: u64, meter: &Meter) -> Self {
        let run = (twin.fault_step(word).filter(|_| meter.can_date(word.len())))
            .and_then(|fault| dating::outlasting(&twin.rules, word, fault, within));
        Self::new(
            twin,
            run.map_or_else(|| Evidence::Outline(Outline::new(word, &[])), Evidence::Run),
        )
    }

    /// As few laps of a lasting pair as outlast the deadline, or the lasso itself if that takes many.
    pub(super) fn unrolled(
        twin: &TwinRules,
        lasso: &Lasso<SetId>,
        within: u64,
        meter: &Meter,
    ) -> Self {
        let run = |steps: usize| {
            let laps = lasso.cycle.iter().cycle().take(steps);
            let word: Vec<SetId> = lasso.prefix.iter().chain(laps).copied().collect();
            let fault = twin.fault_step(&word).filter(|_| meter.can_date(word.len()))?;
            dating::outlasting(&twin.rules, &word, fault, within)
        };
        let counts: Vec<usize> = (0..=STEPS_UNROLLED).collect();
        match run(counts.partition_point(|&steps| run(steps).is_none())) {
            Some(run) => Self::new(twin, Evidence::Run(run)),
            None => Self::of_lasso(twin, lasso, meter),
        }
    }

    /// Renumbers evidence that is in the sets of the rules.
    fn new(twin: &TwinRules, mut evidence: Evidence) -> Self {
        let renumber = |set: &mut SetId| *set = twin.twin_sets[set.index()];
        match &mut evidence {
            Evidence::Run(run) => run.steps.iter_mut().for_each(|step| renumber(&mut step.set)),
            Evidence::Outline(outline) => {
                outline
                    .stretches
                    .iter_mut()
                    .flat_map(|stretch| &mut stretch.sets)
                    .for_each(renumber);
            }
        }
        Self { twin: Arc::clone(&twin.twin), evidence }
    }
}

/// The transitions that the faulty copy has enabled after a word.
pub(super) fn left_enabled(twin: &TwinRules, word: &[SetId]) -> Vec<TransitionId> {
    let (plant, net) = (twin.plant(), &twin.plant().system);
    let mut marking = net.initial_marking();
    for set in word.iter().filter_map(|&set| twin.sides(set)[0]) {
        net.fire(&mut marking, &net[set].members);
    }
    net.transition_ids()
        .take(plant.own_transitions)
        .filter(|&t| net[t].is_enabled(&marking))
        .collect()
}
