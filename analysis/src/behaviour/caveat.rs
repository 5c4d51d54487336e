//! The warning on an answer that may hold only because time stops.
//!
//! A Zeno trap meets every deadline, reveals every fault at once, and keeps the net from what would
//! come later. So each answer of that kind looks for one.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use serde::Serialize;
use tinalens_checker::behaviour::{Standstill, standstill};
use tinalens_checker::{Answer, Control, Net, Reason, Relation, Stop, System};
use tinalens_model::{Model, Severity};

use super::locks;
use crate::composition::{Composition, Placed};
use crate::footprint::budget_for;
use crate::report::Report;
use crate::trace::ShownRun;

/// The last net that was searched to the end, since each question of a file needs the same search.
static LAST: Mutex<Option<Searched>> = Mutex::new(None);

type Searched = (Weak<Net>, Vec<Relation>, Caveat);

/// What is known of traps. The default is that the answer does not rest on one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Caveat(Option<Result<Arc<Standstill>, Reason>>);

/// The `zenoTrap` of an answer in JSON.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct CaveatJson {
    message: String,
    #[serde(flatten)]
    run: ShownRun,
}

impl Caveat {
    /// Looks for a trap, if the answer is of a kind that can rest on one.
    pub fn find(can_rest_on_trap: bool, system: &System, control: &Control) -> Self {
        if !can_rest_on_trap {
            return Self::default();
        }
        let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
        let net = Arc::downgrade(system.net());
        if let Some((known, relations, caveat)) = &*last()
            && known.ptr_eq(&net)
            && relations == system.relations()
        {
            return caveat.clone();
        }
        let caveat = Self(match standstill(system, &budget_for(system, control)) {
            Ok(Answer::Refuted(found)) => Some(Ok(Arc::new(found))),
            Ok(Answer::Unknown(reason)) => Some(Err(reason)),
            // The question itself has been refused for the same error.
            Ok(Answer::Proved(())) | Err(_) => None,
        });
        if caveat.stop().is_none() {
            *last() = Some((net, system.relations().into(), caveat.clone()));
        }
        caveat
    }

    /// The end of a headline, or nothing.
    pub fn suffix(&self) -> &'static str {
        if matches!(self.0, Some(Ok(_))) { ", but time can stop" } else { "" }
    }

    /// The budget that ran out, if one did.
    pub fn stop(&self) -> Option<Stop> {
        self.0
            .as_ref()?
            .as_ref()
            .err()?
            .stop()
            .filter(|stop| !matches!(stop, Stop::TokenOverflow(_)))
    }

    /// It fails no check.
    pub fn report(&self, placed: Placed<'_>) -> Option<Report> {
        Some(match self.0.as_ref()? {
            Ok(found) => {
                let mut report = locks::of_standstill(found, placed)?;
                report.finding.message +=
                    " What is proved of this net may hold only because time stops.";
                report
            }
            Err(reason) => {
                let what = "It is not known whether a Zeno trap can stop time, which the answer would rest on";
                let finding = placed.inconclusive(placed.main.header.clone(), what, *reason, None);
                Report::remark(finding.with_severity(Severity::Hint))
            }
        })
    }

    /// The report, if the model's own net was searched.
    pub fn report_on_net(&self, model: &Model) -> Option<Report> {
        self.0.as_ref().and_then(|_| self.report(Composition::plain(model).placed_beside(model)))
    }

    /// That report in sentences with a space before them, or nothing.
    pub fn sentence(&self, model: &Model) -> String {
        let report = self.report_on_net(model);
        report.map(|report| format!(" {}", report.finding.message)).unwrap_or_default()
    }
}

impl CaveatJson {
    /// `None` unless the report is on a state that was found.
    pub fn of(report: Option<Report>) -> Option<Self> {
        let Report { finding, run, .. } = report?;
        Some(Self { message: finding.message, run: ShownRun::of(Some(&*run?)) })
    }
}
