//! Shares the time of a check among its formulas, so that a hard one does not leave the rest undone.

use std::time::Instant;

use tinalens_checker::temporal::{Report, Verifier};
use tinalens_checker::{Control, Error, Reason, Stop, System};
use tinalens_model::Requirement;

/// The part of the time in which the formulas are taken in order, as if there were no limit. The formula
/// that is under way at its end is given up, and those after it go on.
const FIRST_SHARE: f64 = 0.8;
/// The same for each later round, of the time that is left.
const LATER_SHARE: f64 = 0.5;

/// A report on each formula, or `None` for one with an error.
pub(super) fn verify_all(
    system: &System,
    requirements: &[Requirement],
    control: &Control,
) -> Result<Vec<Option<Report>>, Error> {
    let (mut reports, mut share) = (Vec::new(), FIRST_SHARE);
    loop {
        let (rest, now, mut round) =
            (&requirements[reports.len()..], Instant::now(), control.clone());
        if let Some(deadline) =
            round.budget.deadline.as_mut().filter(|end| rest.len() > 1 && **end > now)
        {
            *deadline = now + (*deadline - now).mul_f64(share);
        }
        let mut verifier = Verifier::new(system, &round)?;
        for requirement in rest {
            let report =
                requirement.formula.as_ref().map(|formula| verifier.verify(formula)).transpose()?;
            let reason = report.as_ref().and_then(|report| report.answer.reason());
            reports.push(report);
            if reason == Some(Reason::Stopped(Stop::Time)) && control.poll().is_ok() {
                break;
            }
        }
        if reports.len() == requirements.len() {
            return Ok(reports);
        }
        share = LATER_SHARE;
    }
}
