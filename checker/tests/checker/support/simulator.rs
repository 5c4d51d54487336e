//! Replays dated runs on concrete states.

use tinalens_checker::{
    ArcKind, Date, Marking, Name, Net, PairStep, Relation, RelationKind, Step, System,
    TransitionId, Witness,
};

use super::notation::show;

/// A net, or a system with its relations.
pub trait Subject {
    fn parts(&self) -> (&Net, &[Relation]);
}

impl Subject for Net {
    fn parts(&self) -> (&Net, &[Relation]) {
        (self, &[])
    }
}

impl Subject for System {
    fn parts(&self) -> (&Net, &[Relation]) {
        (self, self.relations())
    }
}

#[derive(Clone)]
pub struct Simulator<'a> {
    net: &'a Net,
    relations: &'a [Relation],
    pub marking: Marking,
    pub now: Date,
    /// For each transition, when its age was last 0.
    births: Vec<Date>,
}

impl<'a> Simulator<'a> {
    pub fn new(subject: &'a impl Subject) -> Self {
        let (net, relations) = subject.parts();
        Self {
            net,
            relations,
            marking: net.initial_marking(),
            now: 0.into(),
            births: vec![0.into(); net.transitions.len()],
        }
    }

    pub fn replay(subject: &'a impl Subject, run: &[Step]) -> Self {
        let mut simulator = Self::new(subject);
        for step in run {
            simulator.wait_until(step.date);
            simulator.fire(&subject.parts().0[step.set].members);
        }
        simulator
    }

    pub fn enabled(&self) -> Vec<TransitionId> {
        self.net.transition_ids().filter(|&t| self.net[t].is_enabled(&self.marking)).collect()
    }

    pub fn can_wait_for_ever(&self) -> bool {
        self.enabled().iter().all(|&t| self.net[t].interval.upper.is_none())
    }

    pub fn birth(&self, t: TransitionId) -> Date {
        self.births[t.index()]
    }

    pub fn can_wait_until(&self, date: Date) -> bool {
        let is_late = |t: TransitionId| {
            let (age, upper) = (date - self.birth(t), self.net[t].interval.upper);
            upper.is_some_and(|end| {
                age > date_of(end.value) || end.open && age == date_of(end.value)
            })
        };
        date >= self.now && !self.enabled().into_iter().any(is_late)
    }

    pub fn wait_until(&mut self, date: Date) {
        assert!(self.can_wait_until(date), "no wait until {date} in\n{}", show(self.net));
        self.now = date;
    }

    pub fn can_fire(&self, members: &[TransitionId]) -> bool {
        let rules = (self.net, self.relations);
        self.net.sets.iter().any(|set| *set.members == *members)
            && members.iter().all(|&t| may_fire(rules, &self.marking, t, |t| self.is_ready(t)))
    }

    pub fn fire(&mut self, members: &[TransitionId]) {
        let net = self.net;
        assert!(
            self.can_fire(members),
            "{members:?} cannot fire at {} in\n{}",
            self.now,
            show(net)
        );
        for t in restarted(net, &self.marking, members) {
            self.births[t.index()] = self.now;
        }
        net.fire(&mut self.marking, members);
    }

    pub fn is_ready(&self, t: TransitionId) -> bool {
        let (age, lower) = (self.now - self.births[t.index()], self.net[t].interval.lower);
        self.net[t].is_enabled(&self.marking)
            && (age > date_of(lower.value) || !lower.open && age == date_of(lower.value))
    }
}

/// The firing rule for one member of a set, given which transitions are ready.
pub fn may_fire(
    (net, relations): (&Net, &[Relation]),
    marking: &[u32],
    t: TransitionId,
    is_ready: impl Fn(TransitionId) -> bool,
) -> bool {
    let allows = |relation: &Relation| match relation.kind {
        RelationKind::Forbids => !is_ready(relation.from),
        _ => is_ready(relation.from) || !net[relation.from].is_enabled(marking),
    };
    is_ready(t)
        && !superiors(net, t).into_iter().any(&is_ready)
        && relations.iter().filter(|relation| relation.to == t).all(allows)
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
    subject: &impl Subject,
    witness: &Witness,
    unseen: &[Name],
    is_faulty: impl Fn(&[Name]) -> bool,
    claim: Claim,
) {
    let (net, _) = subject.parts();
    let context = format!("{claim:?} {witness:?} in\n{}", show(net));
    let mut copies = [(); 2].map(|()| (Simulator::new(subject), Vec::new()));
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
