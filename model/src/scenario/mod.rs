//! Runs in Tina's `.scn` format: `t1 t2`, or `t1@delay`, or `t1$date`, one form to a file.

mod read;
mod rows;
#[cfg(test)]
mod tests;
mod write;

use tinalens_checker::{Date, Net, SetId};

pub use self::read::read;
pub use self::write::{write, write_moves};
use crate::words::{code, list, printable};
use crate::{Finding, Location};

/// The comment that holds a last wait, for which the format has no word.
const WAIT: &str = "# wait until ";
/// The comment that holds the date of the step or the wait after it, if that had to be rounded.
const EXACT: &str = "# exactly at ";
/// How `selt` opens the comment before the steps that repeat.
const LOOP: &str = "# loop";

/// What a scenario asks to be fired.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scenario {
    pub steps: Vec<Step>,
    /// The date until which time passes after the last step.
    pub until: Option<Date>,
    /// The position of the first step that is said to repeat.
    pub loop_from: Option<usize>,
    /// Why the file was not read to its end. The steps are those before that place.
    pub error: Option<Finding>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    pub set: SetId,
    /// Counted from the start of the run. Either all the steps have one, or none has.
    pub date: Option<Date>,
    pub location: Location,
}

/// The name of a transition, or those of a firing set with `|` between them.
pub fn set_name(net: &Net, set: SetId) -> String {
    let names: Vec<_> = net[set].members.iter().map(|&t| printable(&net[t].name)).collect();
    names.join("|")
}

/// A sentence on what may be meant by a name that no transition has: a transition of one side of a
/// product or a twin, or one with that label.
pub fn meant_transition(net: &Net, name: &str) -> Option<String> {
    let is_copy = |own: &str| matches!(own.strip_prefix(name), Some(".1" | ".2"));
    let copies = net.transitions.iter().filter(|t| is_copy(&t.name));
    let copies = list(copies.map(|t| code(&t.name)), "or");
    if !copies.is_empty() {
        return Some(format!("Here {} has the number of its side: write {copies}.", code(name)));
    }
    let labelled = net.transitions.iter().find(|t| t.label.as_deref() == Some(name))?;
    Some(format!(
        "{} is a label; a run names transitions, such as {}.",
        code(name),
        code(&labelled.name)
    ))
}
