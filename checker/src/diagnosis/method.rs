//! Chooses how a question is decided.

use super::exploration::explore;
use super::findings::{Aim, Findings};
use super::reduced::{Reductions, reduce};
use super::twin_rules::TwinRules;
use crate::Control;
use crate::budget::{Finish, Meter, race};
use crate::reduction::Fidelity;
use crate::search::LOOK_WEIGHT;

/// A way to decide. Tests force each alone; a reduction alone may leave the answer unknown.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The twin and the reductions side by side.
    All,
    /// The twin, with no breadth-first look, so that small nets test the main search.
    DepthFirst,
    /// All reductions.
    Reductions,
    /// Twins of abstractions.
    Abstraction,
    /// Abstractions, one copy at a time.
    OneCopy,
    /// Twins of subnets.
    Subnet,
    /// Twins of subnets whose look-alike components take turns.
    Rota,
    /// Counting firings.
    Starvation,
}

pub(super) fn decide(twin: &TwinRules, aim: Aim, method: Method, control: &Control) -> Findings {
    let abstraction =
        Reductions { starvation: false, fidelities: &[Fidelity::Abstraction], ..Reductions::ALL };
    let reductions = match method {
        Method::All => return side_by_side(twin, aim, control),
        Method::DepthFirst => return explore(twin, aim, 0, &Meter::new(control)),
        Method::Reductions => Reductions::ALL,
        Method::Abstraction => Reductions { as_one_copy: false, ..abstraction },
        Method::OneCopy => Reductions { as_twin: false, ..abstraction },
        Method::Subnet => Reductions { fidelities: &[Fidelity::Subnet], ..abstraction },
        Method::Rota => Reductions { fidelities: &[Fidelity::Rota], ..abstraction },
        Method::Starvation => Reductions { fidelities: &[], ..Reductions::ALL },
    };
    reduce(twin, aim, reductions, &Meter::new(control)).completed(aim)
}

fn side_by_side(twin: &TwinRules, aim: Aim, control: &Control) -> Findings {
    // A search for sensors asks many times, and shows few of its pairs.
    let look_weight = if aim == Aim::Verdict { LOOK_WEIGHT / 4 } else { LOOK_WEIGHT };
    let whole = |meter: &Meter| explore(twin, aim, look_weight, meter);
    let parts = |meter: &Meter| reduce(twin, aim, Reductions::ALL, meter);
    match race(control, whole, parts, Findings::is_decided, Findings::is_refuted) {
        Finish::Decided(findings) | Finish::Undecided(findings, None) => findings,
        Finish::Undecided(whole, Some(parts)) => whole.joined(parts.clues).completed(aim),
    }
}
