//! What each method tried on a fault, for `diagnose --explain`.

use serde::Serialize;
use tinalens_checker::Net;
use tinalens_checker::portfolio::{Account, Attempt, Ending};
use tinalens_model::words::stop_reason;

use crate::wording::{self, grouped};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct AttemptJson {
    method: &'static str,
    /// The largest thing that it explored.
    size: u64,
    unit: &'static str,
    delay_at_least: Option<u64>,
    delay_at_most: Option<u64>,
    work: u64,
    /// Of the work of all methods, in percent.
    share: u64,
    ending: &'static str,
    /// The ending as a clause.
    reason: String,
}

/// `decided_by` is empty unless the verdict is known.
pub(super) fn attempts(account: &Account, decided_by: &[&str], net: &Net) -> Vec<AttemptJson> {
    let total: u128 = account.attempts.iter().map(|attempt| u128::from(attempt.work)).sum();
    let told = |&Attempt { method, work, size, range, ending, .. }: &Attempt| {
        let (ending, reason) = match ending {
            Ending::Finished if decided_by.contains(&method) => {
                ("finished", "the answer rests on it".into())
            }
            Ending::Overtaken => ("overtaken", "the answer was found without it".into()),
            Ending::Declined(feature) => ("declined", format!("it does not handle {feature}")),
            Ending::GaveUp(reason) => ("gave-up", reason.into()),
            Ending::Stopped(stop) => ("stopped", stop_reason(stop, net)),
            _ => ("finished", "it found all that it can".into()),
        };
        AttemptJson {
            method,
            size: size.count,
            unit: size.unit,
            delay_at_least: range.at_least,
            delay_at_most: range.at_most,
            work,
            share: ((u128::from(work) * 100 + total / 2) / total.max(1)) as u64,
            ending,
            reason,
        }
    };
    account.attempts.iter().map(told).collect()
}

/// A header, and a row for each method.
pub(super) fn rows(attempts: Vec<AttemptJson>) -> Vec<Vec<String>> {
    let row = |attempt: AttemptJson| {
        let size =
            (attempt.size > 0).then(|| format!("{}: {}", attempt.unit, grouped(attempt.size)));
        let delay = wording::bounds(attempt.delay_at_least, attempt.delay_at_most);
        let [size, delay] = [size, delay].map(|cell| cell.unwrap_or_else(|| "-".into()));
        vec![attempt.method.into(), size, delay, format!("{}%", attempt.share), attempt.reason]
    };
    let header = ["method", "explored", "delay", "work", "how it ended"].map(String::from);
    std::iter::once(header.into()).chain(attempts.into_iter().map(row)).collect()
}
