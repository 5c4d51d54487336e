//! Helpers for the tests of the editor features.

use tinalens_analysis::{Outcome, behaviour_checks, directive_checks};
use tinalens_checker::{Budget, Control};
use tinalens_model::Model;
pub use tinalens_model::testing::*;

/// The outcomes of all that a save checks.
pub fn checked(model: &Model) -> Vec<Outcome> {
    let budget = Budget { max_classes: Some(10_000), ..Budget::default() };
    let checks = directive_checks(model).into_iter().chain(behaviour_checks(model));
    checks.map(|check| check.run(model, &Control { budget, ..Control::default() })).collect()
}
