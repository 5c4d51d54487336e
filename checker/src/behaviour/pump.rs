//! Proves that a place is unbounded, by a *pump*: a path that can be repeated, and that adds tokens
//! each time. This is Karp and Miller's test (1969), with the conditions that time needs.
//!
//! More tokens can disable a run of a timed net, by enabling a transition whose deadline comes
//! first. So a path to a larger marking with the same DBM is a pump only if the extra tokens are
//! harmless. They are if every transition that they could enable or keep enabled has no upper bound
//! and no say over another, and no transition that they could inhibit fires on the path.
//!
//! With `tr make [1,1] -> part` alone, one firing is a pump. Add `tr ship [0,0] part*3 ->`, and the
//! first firing still leads to a larger marking with the same DBM, yet `part` never holds more than
//! 3.

use crate::classes::cursor::Cursor;
use crate::classes::marking;
use crate::classes::schedule::earliest_run;
use crate::classes::successors::matrix_of;
use crate::effort::{PUMPS_TRIED, RECENT_CLASSES, STEPS_SEARCHED_FOR_PUMP};
use crate::search::graph::explore::Explorer;
use crate::{
    ArcKind, ClassId, Edge, Ending, Evidence, Outline, PlaceId, SetId, TimedRun, TransitionId,
};

type Marked = Vec<(PlaceId, u32)>;

/// A proof that a place is unbounded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Growth {
    /// That place.
    pub place: PlaceId,
    /// A run whose cycle adds tokens to it with each lap.
    pub evidence: Evidence,
}

pub(super) fn find(explorer: &mut Explorer) -> Option<Growth> {
    explorer.space.meter.poll().ok()?;
    let marked = |id: ClassId| marking::unpack(explorer.space.marking(explorer.classes.get(id)));
    let recent = explorer.classes.len().saturating_sub(RECENT_CLASSES)..explorer.classes.len();
    let fullest = recent
        .clone()
        .max_by_key(|&id| marked(id).map(|(_, tokens)| u64::from(tokens)).sum::<u64>())?;
    let growing = explorer.growing_place();
    let tallest = growing
        .and_then(|place| recent.max_by_key(|&id| marked(id).find(|&(other, _)| other == place)));
    std::iter::once(fullest).chain(tallest.filter(|&id| id != fullest)).find_map(|end| {
        let path = explorer.path(end)?;
        let last_window =
            path.len().checked_sub(STEPS_SEARCHED_FOR_PUMP).filter(|&start| start > 0);
        std::iter::once(0).chain(last_window).find_map(|start| on_path(explorer, &path, start))
    })
}

fn on_path(explorer: &Explorer, path: &[Edge], start: usize) -> Option<Growth> {
    let (space, rules) = (&explorer.space, &explorer.space.rules);
    let ids = std::iter::once(0).chain(path.iter().map(|edge| edge.target));
    let classes: Vec<&[u8]> = ids
        .skip(start)
        .take(STEPS_SEARCHED_FOR_PUMP + 1)
        .map(|id| explorer.classes.get(id))
        .collect();
    let markings: Vec<Marked> =
        classes.iter().map(|class| marking::unpack(space.marking(class)).collect()).collect();
    let word: Vec<SetId> = path.iter().map(|edge| edge.set).collect();
    let mut cursor = Cursor::new(rules);
    let mut clocked = |class: &[u8]| {
        cursor.load(rules, space.marking(class));
        cursor.clocked().to_vec()
    };
    let (i, j, place) = (1..classes.len())
        .take_while(|_| space.meter.poll().is_ok())
        .flat_map(|j| (0..j).rev().map(move |i| (i, j)))
        .filter(|&(i, j)| matrix_of(classes[i]) == matrix_of(classes[j]))
        .filter(|&(i, j)| {
            markings[i].iter().all(|&(place, count)| tokens(&markings[j], place) >= count)
        })
        .take(PUMPS_TRIED)
        .find_map(|(i, j)| {
            let grown: Vec<_> = markings[j]
                .iter()
                .filter(|&&(p, count)| count > tokens(&markings[i], p))
                .map(|&(p, _)| p)
                .collect();
            let repeats = clocked(classes[i]) == clocked(classes[j])
                && is_harmless(explorer, &markings[i..=j], &word[start + i..start + j], &grown);
            Some((start + i, start + j, *grown.first().filter(|_| repeats)?))
        })?;
    if !space.meter.can_date(j) {
        let evidence = Evidence::Outline(Outline::new(&word[..i], &word[i..j]));
        return Some(Growth { place, evidence });
    }
    // A few more laps are dated, so that the one that is shown leaves room for the next.
    let mut steps = earliest_run(rules, &[&word[..i], &word[i..j].repeat(3)].concat());
    steps.truncate(j);
    let evidence = Evidence::Run(TimedRun::new(steps, Ending::Repeats { from: i }));
    Some(Growth { place, evidence })
}

fn is_harmless(
    explorer: &Explorer,
    markings: &[Marked],
    cycle: &[SetId],
    grown: &[PlaceId],
) -> bool {
    let rules = &explorer.space.rules;
    // The fewest tokens of each grown place, counting the moments when inputs are taken.
    let lows: Vec<u64> = (grown.iter())
        .map(|&place| {
            let taken = |set: &SetId| {
                rules.effects[set.index()]
                    .iter()
                    .find(|effect| effect.place == place)
                    .map_or(0, |e| e.take)
            };
            cycle
                .iter()
                .zip(markings)
                .map(|(set, marked)| u64::from(tokens(marked, place)) - taken(set))
                .min()
                .unwrap_or(0)
        })
        .collect();
    let low = |place: PlaceId| grown.binary_search(&place).ok().map(|position| lows[position]);
    let outranking = rules.outranking();
    (0..rules.transitions()).map(TransitionId::new).all(|t| {
        let tests = &rules.tests[t.index()];
        let mut swayed =
            tests.iter().filter(|arc| low(arc.place).is_some_and(|low| low < arc.weight.into()));
        let is_out_of_play = || {
            (markings.iter()).all(|marked| {
                tests
                    .iter()
                    .any(|arc| low(arc.place).is_none() && !arc.allows(tokens(marked, arc.place)))
            })
        };
        swayed.all(|arc| match arc.kind {
            ArcKind::Inhibitor => cycle.iter().all(|set| !rules.members[set.index()].contains(&t)),
            _ => !rules.clock(t).has_deadline() && !outranking[t.index()],
        }) || is_out_of_play()
    })
}

fn tokens(marked: &Marked, place: PlaceId) -> u32 {
    marked
        .binary_search_by_key(&place, |&(other, _)| other)
        .map_or(0, |position| marked[position].1)
}
