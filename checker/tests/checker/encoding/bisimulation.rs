//! Decides whether an encoding is weakly timed bisimilar to its source, on their joint regions.
//!
//! Every firing set of the source counts as an action of its own, which is finer than labels. The
//! source is then deterministic and has no silent step, so the only candidate for the bisimulation
//! is the set of pairs of states that the same timed word reaches.

use std::collections::{BTreeSet, HashMap};

use tinalens_checker::{SetId, System};

use super::regions::{State, advance, normalise};

const MOST_PAIRS: usize = 4000;

/// A firing of the source's set, or a delay.
type Action = Option<SetId>;

#[derive(Debug, PartialEq)]
pub enum Comparison {
    Bisimilar,
    Different(String),
    TooLarge,
}

pub fn compare(source: &System, encoded: &System, origin: &[Option<SetId>]) -> Comparison {
    let mut pairs = vec![[State::initial(source), State::initial(encoded)]];
    let mut numbers = HashMap::from([(pairs[0].clone(), 0)]);
    // For each pair, what the source can do, and what the encoding can do after silent steps.
    let (mut asked, mut offered) = (Vec::new(), Vec::new());
    let mut silent_steps = Vec::new();

    while let Some(pair @ [ours, theirs]) = pairs.get(asked.len()).cloned().as_ref() {
        if pairs.len() > MOST_PAIRS {
            return Comparison::TooLarge;
        }
        if !theirs.marking.starts_with(&ours.marking) {
            return Comparison::Different(format!("the markings differ in {pair:?}"));
        }
        let mut number = |mut next: [State; 2]| {
            normalise(next.iter_mut().flat_map(|state| &mut state.ages));
            *numbers.entry(next).or_insert_with_key(|next| {
                pairs.push(next.clone());
                pairs.len() - 1
            })
        };
        let mut asks: BTreeSet<Action> = ours.firable(source).into_iter().map(Some).collect();
        let mut offers = BTreeSet::new();

        let mut later = pair.clone();
        advance(later.iter_mut().flat_map(|state| &mut state.ages));
        let waits = [later[0].survives(source), later[1].survives(encoded)];
        asks.extend(waits[0].then_some(None));
        offers.extend(waits[1].then_some(None));
        if waits == [true, true] {
            number(later);
        }
        for step in theirs.firable(encoded) {
            let next = theirs.fire(encoded, step);
            match origin[encoded[step].members[0].index()] {
                None if encoded.label_of(step).is_some() => {
                    return Comparison::Different(format!("{step:?} shows a label in {pair:?}"));
                }
                None => silent_steps.push((asked.len(), number([ours.clone(), next]))),
                Some(set) => {
                    offers.insert(Some(set));
                    if asks.contains(&Some(set)) {
                        number([ours.fire(source, set), next]);
                    }
                }
            }
        }
        if let Some(action) = offers.difference(&asks).next() {
            return Comparison::Different(format!("only the encoding does {action:?} in {pair:?}"));
        }
        asked.push(asks);
        offered.push(offers);
    }

    let mut is_growing = true;
    while std::mem::take(&mut is_growing) {
        for &(from, to) in silent_steps.iter().rev() {
            for action in offered[to].clone() {
                is_growing |= offered[from].insert(action);
            }
        }
    }
    (0..pairs.len())
        .find_map(|at| {
            let action = asked[at].difference(&offered[at]).next()?;
            Some(format!("only the source does {action:?} in {:?}", pairs[at]))
        })
        .map_or(Comparison::Bisimilar, Comparison::Different)
}
