//! Tells a diagnosis in sentences.

use tinalens_checker::diagnosis::{Detection, PairRun, Report};
use tinalens_checker::{Answer, Disagreement, Evidence, Net, Reason, SetId, Stop, TransitionId};
use tinalens_grammar::in_backticks;
use tinalens_model::words::{code, count, list};

use crate::question::FaultQuestion;
use crate::wording;

/// The most transitions of a proof that are named.
const MAX_NAMED: usize = 30;

/// For a diagnosis that gives no finding.
pub(super) fn diagnosable(question: &FaultQuestion, diagnosis: &Report) -> String {
    let mut sentence = format!("The {} is diagnosable", question.subject());
    if let Answer::Proved(Detection::Within(delay)) = diagnosis.answer {
        sentence += &format!(" within {delay}");
    }
    if let Some(within) = question.within {
        sentence += &format!(", which meets its deadline of {within}");
    }
    sentence + "." + paper_differs(diagnosis)
}

/// What is proved of a delay that is not known exactly: "between 3 and 7".
pub(super) fn delay_bounds(diagnosis: &Report) -> Option<String> {
    let bounds = wording::bounds(diagnosis.delay_at_least, diagnosis.delay_at_most)?;
    Some(if bounds.starts_with("between") { bounds } else { format!("of {bounds}") })
}

/// What to try when there is no answer, in sentences with a space before them, or nothing.
pub(super) fn advice(diagnosis: &Report, reason: Reason, net: &Net) -> String {
    let more = match reason {
        Reason::Stopped(Stop::Time) => "more time",
        Reason::Stopped(Stop::Memory) => "more memory",
        Reason::Stopped(Stop::Classes) => "more classes",
        _ => return String::new(),
    };
    let busiest = list(diagnosis.busiest.iter().map(|&place| code(&net[place].name)), "and");
    if diagnosis.growing.is_some() {
        " Try giving that place a capacity.".into()
    } else if busiest.is_empty() {
        format!(" Try allowing {more}.")
    } else {
        format!(
            " The work grew most with the tokens in {busiest}. Try allowing {more}, or give that \
             part of the net fewer tokens or more observed labels."
        )
    }
}

/// Names the part of the net that was enough to bound the delay.
pub(super) fn proof(part: &[TransitionId], net: &Net) -> String {
    if part.len() == net.transitions.len() {
        return "The proof rests on the whole net.".into();
    }
    let mut names: Vec<_> = part.iter().take(MAX_NAMED).map(|&t| code(&net[t].name)).collect();
    names.extend((part.len() > MAX_NAMED).then(|| format!("and {} more", part.len() - MAX_NAMED)));
    let all = count(net.transitions.len() as u64, "transition");
    format!("The proof rests on {} of the net's {all}: {}.", part.len(), names.join(", "))
}

/// How a fault stays hidden for ever, as a clause.
pub(super) fn hides(question: &FaultQuestion, pair: &PairRun, net: &Net) -> String {
    let (after, twin) = (after_fault(question, pair, net), &pair.twin);
    let word = pair.evidence.sets();
    let cycle = &word[word.len() - cycle_length(pair)..];
    let mut labels: Vec<String> = Vec::new();
    for label in cycle.iter().filter_map(|&set| twin.observed_label(set)).map(|label| code(label)) {
        if !labels.contains(&label) {
            labels.push(label);
        }
    }
    let how = if !labels.is_empty() {
        let labels = list(labels, "and");
        format!("the net can show {labels} for ever at the same dates as a healthy run")
    } else if cycle.iter().any(|&set| !twin.fired(set)[0].is_empty()) {
        "the net can go on for ever with nothing more to observe, and so can a healthy run".into()
    } else {
        "the net can come to a stop, and a healthy run can stay just as silent for ever".into()
    };
    let after_it = word.iter().skip(pair.fault_step().unwrap_or(0));
    let observed = after_it.filter(|&&set| twin.observed_label(set).is_some());
    let disguise = observed.map(|&set| twin.fired(set)).find(|[faulty, healthy]| faulty != healthy);
    let disguise = disguise.map(|[faulty, healthy]| {
        format!(", with {} passing for {}", names(&faulty, net), names(&healthy, net))
    });
    format!("{after}, {how}{}", disguise.unwrap_or_default())
}

/// "after `fail` fires at 3".
pub(super) fn after_fault(question: &FaultQuestion, pair: &PairRun, net: &Net) -> String {
    let Some(position) = pair.fault_step() else { return "from the start".into() };
    let [fired, _] = pair.twin.fired(pair.evidence.sets()[position]);
    let verb = match (question.is_pattern(), fired.len()) {
        (true, 1) => "completes it",
        (true, _) => "complete it",
        (false, 1) => "fires",
        (false, _) => "fire",
    };
    let when = match pair.evidence.run() {
        Some(run) => format!(" at {}", run.steps[position].date),
        None => " in a long run".into(),
    };
    format!("after {} {verb}{when}", names(&fired, net))
}

/// For each other pattern that keeps a label of the pair from being seen, a sentence with a space
/// before it. Nothing in the net itself shows that such a label is not observed.
pub(super) fn hidden_by_patterns(question: &FaultQuestion, pair: &PairRun, net: &Net) -> String {
    let mut sets: Vec<SetId> = pair.evidence.sets();
    sets.sort_unstable();
    sets.dedup();
    let fired: Vec<TransitionId> =
        sets.iter().flat_map(|&set| pair.twin.fired(set).concat()).collect();
    let sentences = question.other_patterns.iter().filter_map(|(pattern, followed)| {
        let is_fired = |label: &&_| fired.iter().any(|&t| net[t].label.as_ref() == Some(*label));
        let labels: Vec<String> =
            followed.iter().filter(is_fired).map(|label| code(label)).collect();
        let (labels, pattern) = (list(labels, "and"), in_backticks(pattern));
        (!labels.is_empty()).then(|| format!(" The pattern {pattern} makes {labels} unobserved."))
    });
    sentences.collect()
}

fn cycle_length(pair: &PairRun) -> usize {
    match &pair.evidence {
        Evidence::Run(run) => run.prefix_and_cycle().1.len(),
        Evidence::Outline(outline) => {
            let cycle = &outline.stretches[outline.cycle_from.unwrap_or(outline.stretches.len())..];
            cycle.iter().map(|stretch| stretch.sets.len() * stretch.times as usize).sum()
        }
    }
}

/// A sentence with a space before it, or nothing.
pub(super) fn paper_differs(diagnosis: &Report) -> &'static str {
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
