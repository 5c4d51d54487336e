//! What is said of why a transition never fires, or fires only so late, against concrete states.

use tinalens_checker::behaviour::*;
use tinalens_checker::stepper::Hindrance;
use tinalens_checker::*;

use super::{HORIZON, is_related, products, system};
use crate::support::at_most;
use crate::support::discrete::{Machine, State};
use crate::support::notation::{interval, show, transition};
use crate::support::random;
use crate::support::simulator::restarted;

type States = [(State, Vec<SetId>)];

fn check_death(
    machine: Machine<'_>,
    system: &System,
    states: &States,
    t: TransitionId,
    death: &Death,
) -> &'static str {
    let context = format!("{t:?} {death:?} {:?} in\n{}", system.relations(), show(system));
    let enabled = || states.iter().filter(|(state, _)| system[t].is_enabled(&state.marking));
    let is_ever_ready = enabled().any(|(state, _)| machine.is_ready(state, t));
    let sets = || system.sets.iter().filter(|set| set.members.contains(&t));
    let chances: Vec<_> = (enabled().flat_map(|(state, _)| sets().map(move |set| (state, set))))
        .filter(|(state, set)| set.members.iter().all(|&member| machine.is_ready(state, member)))
        .collect();
    let firings = || {
        enabled()
            .flat_map(|(state, sets)| sets.iter().map(move |&set| (state, &system[set].members)))
    };
    let endings =
        || firings().filter(|(state, set)| restarted(system, &state.marking, set).contains(&t));
    let is_at_its_bound = |state: &State, urgent: TransitionId| {
        let upper = system[urgent].interval.upper.expect(&context);
        system[urgent].is_enabled(&state.marking) && state.half_steps(urgent) + 1 >= 2 * upper.value
    };
    assert_eq!(chances.is_empty(), !matches!(death, Death::HeldBack(_)), "{context}");
    match death {
        Death::Outrun(winners) => {
            assert!(!is_ever_ready && !winners.is_empty(), "{context}");
            assert!(winners.iter().all(|w| firings().any(|(_, set)| set.contains(w))), "{context}");
            assert!(endings().all(|(_, set)| winners.iter().any(|w| set.contains(w))), "{context}");
            "outrun"
        }
        Death::TimeStops(stoppers) => {
            assert!(
                !is_ever_ready && !stoppers.is_empty() && endings().next().is_none(),
                "{context}"
            );
            let is_reached =
                |&urgent: &TransitionId| enabled().any(|(state, _)| is_at_its_bound(state, urgent));
            assert!(stoppers.iter().all(is_reached), "{context}");
            "time stops"
        }
        Death::NoPartner => {
            assert!(sets().all(|set| set.members.len() > 1), "{context}");
            assert!(is_ever_ready || sets().next().is_none(), "{context}");
            "no partner"
        }
        Death::HeldBack(hindrances) => {
            let applies = |hindrance: &Hindrance, (state, set): &(&State, &FiringSet)| {
                set.members.contains(&hindrance.member())
                    && system[hindrance.cause()].is_enabled(&state.marking)
                    && machine.is_ready(state, hindrance.cause()) == hindrance.applies_when_ready()
            };
            assert!(
                chances.iter().all(|chance| hindrances.iter().any(|h| applies(h, chance))),
                "{context}"
            );
            let is_true = |h: &Hindrance| {
                is_related(system, *h) && chances.iter().any(|chance| applies(h, chance))
            };
            assert!(hindrances.iter().all(is_true), "{context}");
            "held back"
        }
        _ => {
            assert!(enabled().next().is_none(), "{context}");
            "never enabled"
        }
    }
}

/// Each cutoff is about to apply in some state in which the transition fires at its latest age.
fn check_window(
    machine: Machine<'_>,
    system: &System,
    states: &States,
    t: TransitionId,
    found: &FiringWindow,
) -> &'static str {
    let context = format!("{t:?} {found:?} {:?} in\n{}", system.relations(), show(system));
    let fires = |sets: &[SetId]| sets.iter().any(|&set| system[set].members.contains(&t));
    let firings = || states.iter().filter(|(_, sets)| fires(sets)).map(|(state, _)| state);
    let Interval { lower, upper } = found.window.ages;
    let latest = upper.map_or(u32::MAX, |end| 2 * end.value - u32::from(end.open));
    let ages = || firings().map(|state| state.half_steps(t).min(2 * HORIZON + 1));
    let ends =
        [2 * lower.value + u32::from(lower.open), latest].map(|end| Some(end.min(2 * HORIZON + 1)));
    assert_eq!(ends, [ages().min(), ages().max()], "{context}");
    assert_eq!(found.cutoffs.is_empty(), upper == system[t].interval.upper, "{context}");

    let mut kind = "plain";
    for &cutoff in found.cutoffs.iter().filter(|_| latest <= 2 * HORIZON) {
        let is_due = |state: &State| match cutoff {
            Cutoff::Deadline(other) => {
                system[other].is_enabled(&state.marking)
                    && state.half_steps(other) + 1
                        >= 2 * system[other].interval.upper.unwrap().value
            }
            Cutoff::Rival(hindrance) => {
                let rival = hindrance.cause();
                is_related(system, hindrance)
                    && system[rival].is_enabled(&state.marking)
                    && !machine.is_ready(state, rival)
                    && state.half_steps(rival) + 1 >= 2 * system[rival].interval.lower.value
            }
            _ => false,
        };
        assert!(firings().any(|state| state.half_steps(t) == latest && is_due(state)), "{context}");
        kind =
            if matches!(cutoff, Cutoff::Rival(_)) { "cut by a rival" } else { "cut by a deadline" };
    }
    kind
}

#[test]
fn every_reason_is_true_of_the_concrete_states() {
    let kinds =
        ["cut by a rival", "time stops", "held back", "outrun", "no partner", "cut by a deadline"];
    random::check(600, products(), &kinds, |system| {
        let machine = Machine { horizon: HORIZON, ..Machine::new(system) };
        let states = machine.states()?;
        let found = explore(system, &at_most(100_000)).unwrap();
        let (dead, mut seen) = (found.dead.unwrap(), Vec::new());
        for t in system.transition_ids() {
            let fires = states
                .iter()
                .flat_map(|(_, sets)| sets)
                .any(|&set| system[set].members.contains(&t));
            let death = dead.iter().find(|(dead, _)| *dead == t);
            assert_eq!(death.is_none(), fires, "{}", show(system));
            seen.extend(death.map(|(_, death)| check_death(machine, system, &states, t, death)));
            let window = found.windows[t.index()].as_ref();
            seen.extend(window.map(|window| check_window(machine, system, &states, t, window)));
        }
        kinds.into_iter().find(|kind| seen.contains(kind))
    });
}

fn death_of(system: &System, name: &str) -> Death {
    let dead = explore(system, &Control::default()).unwrap().dead.unwrap();
    dead.into_iter().find(|&(t, _)| t == transition(system, name)).unwrap().1
}

#[test]
fn a_transition_that_a_priority_kills_is_not_said_to_be_outrun() {
    let net = system("p", &["lo [0,1] p ->", "hi p?1 ->", "other [1,9] p ->", "hi > lo"]);
    let [transition, by] = ["lo", "hi"].map(|name| transition(&net, name));
    assert_eq!(
        death_of(&net, "lo"),
        Death::HeldBack(vec![Hindrance::Outranked { transition, by }])
    );
}

#[test]
fn a_dead_transition_is_never_said_to_fire_first() {
    let net = system("p*3", &["slow [2,2] p ->", "mid [1,1] p -> p", "fast [0,0] p -> p"]);
    assert_eq!(death_of(&net, "slow"), Death::Outrun(vec![transition(&net, "fast")]));
}

#[test]
fn a_window_that_a_priority_ends_says_so() {
    let net = system("p", &["lo [0,9] p ->", "hi [2,w[ p ->", "end [8,8] p ->", "hi > lo"]);
    let [transition, by] = ["lo", "hi"].map(|name| transition(&net, name));
    let found = explore(&net, &Control::default()).unwrap().windows.remove(0).unwrap();
    assert_eq!(found.window.ages, interval("[0,2["));
    assert_eq!(found.cutoffs, [Cutoff::Rival(Hindrance::Outranked { transition, by })]);
}
