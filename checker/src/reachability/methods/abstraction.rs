//! Reachability by [abstraction refinement](crate::reduction) (Clarke, Grumberg, Jha, Lu and Veith, CAV
//! 2000).

use crate::classes::dating;
use crate::classes::rules::Rules;
use crate::portfolio::{GaveUp, Turn};
use crate::reachability::Reachability;
use crate::reduction::approximations::{abstraction, subnet};
use crate::reduction::{AbstractRun, Focus, Guide, Pace, Round, concretise, refine};
use crate::{Ending, SetId, Stop};

pub(super) fn run<'a>(
    &Reachability { rules, goal }: &Reachability<'a>,
    turn: &Turn<'_, Reachability<'a>>,
) -> Result<(), GaveUp> {
    let (system, meter) = (&rules.system, &turn.meter.with_effort(goal.effort()));
    let ((transitions, places), observations) = (goal.support(), vec![None; system.sets.len()]);
    let focus = Focus::new(transitions, places, &observations);
    let mut answer = None;
    refine(system, &focus, &[abstraction, subnet], meter, |projection, limited| {
        let mut candidates = Vec::new();
        if projection.is_whole(system) {
            return Ok(Round::Refine(candidates));
        }
        let Some(word) = goal.search(projection, limited)? else {
            answer = projection.has_every_run().then_some(None);
            return Ok(if answer.is_some() { Round::Decided } else { Round::Refine(candidates) });
        };
        let small =
            Rules::new(&projection.system).expect("a projection has no more features than its net");
        let evidence = dating::of_path(&small, &word, Ending::Ends, meter);
        let abstract_run = AbstractRun::of_run(evidence.run().ok_or(Stop::LongRun)?, |set| {
            projection
                .is_own_image(set)
                .then(|| [projection.origins[set.index()].clone(), Vec::new()])
        });
        let is_guided = vec![&projection.is_own_set[..]];
        let guide = Guide { rules, observations: &observations, is_guided };
        for pace in [Pace::Lazy, Pace::Eager] {
            let Some(run) = concretise(&guide, &abstract_run, pace, meter)? else { continue };
            let word: Vec<SetId> = run.steps.iter().filter_map(|(_, [set, _])| *set).collect();
            if run.is_complete && goal.is_reached_by(&word) {
                answer = Some(Some(word));
                return Ok(Round::Decided);
            }
            candidates.extend(run.candidates);
        }
        Ok(Round::Refine(candidates))
    })?;
    turn.post(Some(answer.ok_or(GaveUp::NO_PART_DECIDES)?));
    Ok(())
}
