//! Tells what a monitor finds in sentences.

use tinalens_checker::Date;
use tinalens_checker::monitor::{Change, Misfit, Presence};
use tinalens_model::date;
use tinalens_model::words::{code, list};

use crate::question::FaultQuestion;
use crate::wording;

/// As a log would write it: in decimals, where that is exact.
pub(super) fn shown(date: Date) -> String {
    date::decimal(date).unwrap_or_else(|| date.to_string())
}

/// "After 4, the fault `f` is certain."
pub(super) fn change(change: &Change, question: &FaultQuestion) -> String {
    let state = match change.presence {
        Presence::Absent => "is ruled out",
        Presence::Certain { .. } => "is certain",
        _ => "is possible",
    };
    let when = if change.from.open { "After" } else { "At" };
    format!("{when} {}, the {} {state}.", shown(change.from.date), question.subject())
}

/// Why no run shows `label` at `date`, or stays silent until then if there is no label.
pub(super) fn misfit(misfit: &Misfit, label: Option<&str>, date: Date) -> String {
    let claim = match label {
        Some(label) => format!("No run shows {} at {}", code(label), shown(date)),
        None => format!("No run stays silent until {}", shown(date)),
    };
    let silence = misfit.silence_ends.map(|end| {
        format!(
            ": the silence must end {} {}",
            if end.open { "before" } else { "by" },
            shown(end.date)
        )
    });
    let expected = misfit.expected.iter().map(|expected| {
        let dates = list(expected.dates.iter().map(|dates| wording::dates(dates, shown)), "or");
        let others = if expected.has_other_dates { " (among other dates)" } else { "" };
        format!("{} {dates}{others}", code(&expected.label))
    });
    let instead = match (list(expected, "or"), misfit.searched_until().map(shown)) {
        (none, None) if none.is_empty() => "Nothing more can be observed.".into(),
        (none, Some(end)) if none.is_empty() => {
            format!("Nothing was found that could have come, in a search that ended at {end}.")
        }
        (expected, None) => format!("What could have come is {expected}."),
        (expected, Some(end)) => format!(
            "What could have come is {expected}. The search ended at {end}, so more may be \
             possible after that."
        ),
    };
    format!("{claim}{}. {instead}", silence.unwrap_or_default())
}
