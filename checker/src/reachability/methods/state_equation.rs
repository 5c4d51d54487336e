//! Unreachability by the [state equation](crate::state_equation), with traps (Esparza and Melzer, Formal
//! Methods in System Design 2000). It finds no path.

use crate::linear::Condition;
use crate::portfolio::{GaveUp, Turn};
use crate::reachability::Reachability;
use crate::state_equation::{StateEquation, TOO_LARGE};

pub(super) fn run<'a>(
    &Reachability { rules, goal }: &Reachability<'a>,
    turn: &Turn<'_, Reachability<'a>>,
) -> Result<(), GaveUp> {
    if !StateEquation::suits(rules) {
        return Err(TOO_LARGE);
    }
    let equation = StateEquation::new(rules, 0, |_| true, turn.meter);
    let condition = goal.condition(&equation);
    if condition == Condition::TRUE {
        return Err(GaveUp::Because("the goal is not linear in the tokens"));
    }
    turn.note_size(rules.places as u64, "constraints");
    if !equation.excludes(&condition, &turn.meter.with_effort(goal.effort()))? {
        return Err(GaveUp::Because("counts do not exclude the goal"));
    }
    turn.post(Some(None));
    Ok(())
}
