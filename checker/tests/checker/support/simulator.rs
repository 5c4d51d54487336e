//! Replays dated runs on concrete states.

use tinalens_checker::{ArcKind, Date, Marking, Name, Net, PairStep, Step, TransitionId, Witness};

use super::notation::show;

pub struct Simulator<'a> {
    net: &'a Net,
    pub marking: Marking,
    pub now: Date,
    /// For each transition, when its age was last 0.
    births: Vec<Date>,
}

impl<'a> Simulator<'a> {
    pub fn new(net: &'a Net) -> Self {
        Self {
            net,
            marking: net.initial_marking(),
            now: 0.into(),
            births: vec![0.into(); net.transitions.len()],
        }
    }

    pub fn replay(net: &'a Net, run: &[Step]) -> Self {
        let mut simulator = Self::new(net);
        for step in run {
            simulator.wait_until(step.date);
            simulator.fire(&net[step.set].members);
        }
        simulator
    }

    pub fn enabled(&self) -> Vec<TransitionId> {
        self.net.transition_ids().filter(|&t| self.net[t].is_enabled(&self.marking)).collect()
    }

    pub fn can_wait_for_ever(&self) -> bool {
        self.enabled().iter().all(|&t| self.net[t].interval.upper.is_none())
    }

    pub fn wait_until(&mut self, date: Date) {
        assert!(date >= self.now, "time goes back in\n{}", show(self.net));
        self.now = date;
        for t in self.enabled() {
            let (age, upper) = (date - self.births[t.index()], self.net[t].interval.upper);
            let is_late = upper.is_some_and(|end| {
                age > date_of(end.value) || end.open && age == date_of(end.value)
            });
            assert!(!is_late, "{} is overdue at {date} in\n{}", self.net[t].name, show(self.net));
        }
    }

    pub fn fire(&mut self, members: &[TransitionId]) {
        let net = self.net;
        assert!(
            net.sets.iter().any(|set| *set.members == *members),
            "no such set in\n{}",
            show(net)
        );
        for &member in members {
            let is_outranked = superiors(net, member).into_iter().any(|high| self.is_ready(high));
            assert!(
                self.is_ready(member) && !is_outranked,
                "{} cannot fire at {} in\n{}",
                net[member].name,
                self.now,
                show(net)
            );
        }
        for t in restarted(net, &self.marking, members) {
            self.births[t.index()] = self.now;
        }
        net.fire(&mut self.marking, members);
    }

    fn is_ready(&self, t: TransitionId) -> bool {
        let (age, lower) = (self.now - self.births[t.index()], self.net[t].interval.lower);
        self.net[t].is_enabled(&self.marking)
            && (age > date_of(lower.value) || !lower.open && age == date_of(lower.value))
    }
}

/// The transitions that do not keep their age when the members fire.
pub fn restarted(net: &Net, marking: &[u32], members: &[TransitionId]) -> Vec<TransitionId> {
    let (mut between, mut after) = (marking.to_vec(), marking.to_vec());
    for arc in members.iter().flat_map(|&member| net[member].arcs_of(ArcKind::Input)) {
        between[arc.place.index()] -= arc.weight;
    }
    net.fire(&mut after, members);
    let keeps = |t: &TransitionId| {
        !members.contains(t)
            && [marking, &between, &after].iter().all(|marking| net[*t].is_enabled(marking))
    };
    net.transition_ids().filter(|t| !keeps(t)).collect()
}

pub fn superiors(net: &Net, low: TransitionId) -> Vec<TransitionId> {
    let direct = net.priorities.iter().filter(|pair| pair.1 == low).map(|pair| pair.0);
    direct.flat_map(|high| superiors(net, high).into_iter().chain([high])).collect()
}

/// What a witness claims.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Claim {
    Hidden,
    Lasting,
    Outlasts(u64),
}

/// `is_faulty` tells from the labels that a copy has fired whether the fault has happened.
pub fn replay_witness(
    net: &Net,
    witness: &Witness,
    unseen: &[Name],
    is_faulty: impl Fn(&[Name]) -> bool,
    claim: Claim,
) {
    let context = format!("{claim:?} {witness:?} in\n{}", show(net));
    let mut copies = [(Simulator::new(net), Vec::new()), (Simulator::new(net), Vec::new())];
    let mut play = |steps: &[PairStep]| {
        for step in steps {
            for ((copy, labels), members) in copies.iter_mut().zip([&step.faulty, &step.healthy]) {
                copy.wait_until(step.date);
                if !members.is_empty() {
                    copy.fire(members);
                }
                let label = members.iter().find_map(|&member| net[member].label.clone());
                assert_eq!(
                    label.as_ref().filter(|label| !unseen.contains(label)),
                    step.label.as_ref(),
                    "{context}"
                );
                labels.extend(label);
            }
        }
        assert!(!is_faulty(&copies[1].1), "{context}");
        (
            is_faulty(&copies[0].1),
            copies[0].0.now,
            copies.each_ref().map(|(copy, _)| copy.marking.clone()),
        )
    };
    let fault = witness.fault_step.expect("a witness has a fault");
    assert!(
        !play(&witness.prefix[..fault]).0 && play(&witness.prefix[fault..=fault]).0,
        "{context}"
    );
    let (before, after) = (play(&witness.prefix[fault + 1..]), play(&witness.cycle));
    assert_eq!(before.2, after.2, "{context}");

    let [(faulty, _), (healthy, _)] = &mut copies;
    if let (Claim::Outlasts(within), Some(until)) = (claim, witness.until) {
        faulty.wait_until(until);
        healthy.wait_until(until);
        assert!(until - witness.prefix[fault].date > Date::from(i128::from(within)), "{context}");
    } else if witness.cycle.is_empty() {
        assert!(faulty.can_wait_for_ever() && healthy.can_wait_for_ever(), "{context}");
    } else {
        assert!(after.1 > before.1, "the lap takes no time: {context}");
    }
    let is_done_waiting =
        faulty.enabled().is_empty() || witness.cycle.iter().any(|step| !step.faulty.is_empty());
    assert!(claim != Claim::Hidden || is_done_waiting, "{context}");
}

fn date_of(value: u32) -> Date {
    i128::from(value).into()
}
