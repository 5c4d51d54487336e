//! Tells a diagnosis in sentences.

use tinalens_checker::{
    Delay, Diagnosis, Disagreement, Net, PairStep, TransitionId, Verdict, Witness,
};
use tinalens_model::words::{code, list};

use crate::question::FaultQuestion;

/// For a diagnosis that gives no finding.
pub(super) fn diagnosable(question: &FaultQuestion, diagnosis: &Diagnosis) -> String {
    let mut sentence = format!("The {} is diagnosable", question.subject());
    if let Verdict::Diagnosable(Delay::Bounded(delay)) = diagnosis.verdict {
        sentence += &format!(" within {delay}");
    }
    if let Some(within) = question.within {
        sentence += &format!(", which meets its deadline of {within}");
    }
    sentence + "." + paper_differs(diagnosis)
}

/// How a fault stays hidden for ever, as a clause.
pub(super) fn hides(question: &FaultQuestion, witness: &Witness, net: &Net) -> String {
    let after = after_fault(question, witness, net);
    let mut labels: Vec<String> = Vec::new();
    for label in witness.cycle.iter().filter_map(|step| step.label.as_deref().map(code)) {
        if !labels.contains(&label) {
            labels.push(label);
        }
    }
    let how = if !labels.is_empty() {
        let labels = list(labels, "and");
        format!("the net can show {labels} for ever at the same dates as a healthy run")
    } else if witness.cycle.iter().any(|step| !step.faulty.is_empty()) {
        "the net can go on for ever with nothing more to observe, and so can a healthy run".into()
    } else {
        "the net can come to a stop, and a healthy run can stay just as silent for ever".into()
    };
    let after_it = witness.prefix.iter().skip(witness.fault_step.unwrap_or(0));
    let is_disguise = |step: &&PairStep| step.label.is_some() && step.faulty != step.healthy;
    let disguise = after_it.chain(&witness.cycle).find(is_disguise).map(|step| {
        format!(", with {} passing for {}", names(&step.faulty, net), names(&step.healthy, net))
    });
    format!("{after}, {how}{}", disguise.unwrap_or_default())
}

/// "after `fail` fires at 3".
pub(super) fn after_fault(question: &FaultQuestion, witness: &Witness, net: &Net) -> String {
    let Some(step) = witness.fault_step.map(|index| &witness.prefix[index]) else {
        return "from the start".into();
    };
    let verb = match (question.is_pattern(), step.faulty.len()) {
        (true, 1) => "completes it",
        (true, _) => "complete it",
        (false, 1) => "fires",
        (false, _) => "fire",
    };
    format!("after {} {verb} at {}", names(&step.faulty, net), step.date)
}

/// A sentence with a space before it, or nothing.
pub(super) fn paper_differs(diagnosis: &Diagnosis) -> &'static str {
    match diagnosis.paper_differs {
        None => "",
        Some(Disagreement::SilentStop) => {
            " The twin-plant cycle test misses this, because the faulty run stops."
        }
        Some(Disagreement::ZenoCycle) => {
            " The twin-plant cycle test says otherwise, but time stands still on its cycle."
        }
        Some(Disagreement::HealthyCycle) => {
            " The twin-plant cycle test says otherwise, but only the healthy copy moves on its cycle."
        }
        Some(Disagreement::FaultDeadline) => {
            " The twin-plant cycle test says otherwise, because its healthy copy ignores the \
             upper bound or priority of the fault."
        }
    }
}

pub(super) fn names(transitions: &[TransitionId], net: &Net) -> String {
    list(transitions.iter().map(|&t| code(&net[t].name)), "and")
}
