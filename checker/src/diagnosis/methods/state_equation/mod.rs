//! The state equation of the twin: diagnosability by counting firings, without visiting states.
//!
//! Each copy has its [state equation](crate::state_equation). A pair also shows each label equally often
//! in both copies, and the faulty copy fires a fault. The counts of every pair solve these constraints,
//! whatever the intervals and priorities are. So what no solution does, no pair does.
//!
//! # Why no pair hides the fault
//!
//! In a pair that hides it, time diverges, and the faulty copy fires for ever or ends with nothing enabled.
//!
//! 1. **It fires for ever.** From some moment on, only sets fire that fire endlessly often. Any endless
//!    sequence of markings has an endless subsequence in which no place loses tokens (Dickson's lemma), even
//!    if places are unbounded. So some stretch of the pair, in which the faulty copy fires, is a
//!    *repetitive vector*: counts that show the same labels in both copies and take no tokens on balance.
//!    Each of its sets fires after the fault, so some solution enables it, together with a set of the other
//!    copy if it is observed. Sets that no solution enables are dropped until no repetitive vector is left.
//!    See [`repetition`].
//! 2. **It ends with nothing enabled.** Then nothing more is observed, and from some moment on the healthy
//!    copy fires only silent sets of its own repetitive vectors. A transition with an upper bound that these
//!    neither fire nor disturb must be disabled by then, or time would stop. No solution may end so.
//!
//! The fault never fires if no solution without a fault enables one.
//!
//! # An example
//!
//! ```text
//! pl orders (1)
//! tr split : split  orders -> left right      tr stray : f      left -> right
//! tr plane          left -> planed            tr paint : paint  right -> painted
//! tr join : join    planed painted -> orders
//! ```
//!
//! In the faulty copy, `orders + left + planed` is 1 less the number of strays. After a stray all three are
//! empty, so `join` and `split` are dropped, and without them nothing repeats. If that copy has nothing
//! enabled, `right` is empty too, so it has painted once for each split and once for the stray. The healthy
//! copy has split equally often, and cannot have painted more often than that. So the fault is diagnosable.
//!
//! # Real pairs
//!
//! Counting gives no bound on the delay, and a solution need not be a pair. But a solution says what to
//! fire, and [`witness`] looks for an order in which the twin can. A pair that then waits for ever makes the
//! delay unbounded: above, `split` and `stray`. Solutions of the two cases guide it to pairs that hide.
//!
//! Cabasino, Giua, Lafortune and Seatzu (IEEE TAC 2012) test the repetitive vectors of a twin's coverability
//! graph. Basile, Chiacchio and De Tommasi (Automatica 2012) decide K-diagnosability by integer programs.

mod repetition;
mod twin_equation;
mod walk;
mod witness;

use self::repetition::Repetition;
use self::twin_equation::TwinEquation;
use self::witness::Witnesses;
use super::{Diagnosis, Turn};
use crate::Stop;
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::diagnosis::bounds::{Aim, Bounds};
use crate::diagnosis::goal::Goal;
use crate::effort::{STATE_EQUATION, TIMED_STATE_EQUATION};
use crate::linear::Outcome;
use crate::portfolio::GaveUp;
use crate::state_equation::{StateEquation, TOO_LARGE, within_effort};

pub(super) fn run<'a>(question: &Diagnosis<'a>, turn: &Turn<'_, 'a>) -> Result<(), GaveUp> {
    if matches!(question.aim, Aim::Bound | Aim::AnyCycle) {
        return Err(GaveUp::Because("it only tells whether the fault hides"));
    }
    let rules = Rules::new(&question.twin.plant().system).expect("the plant was checked");
    if !StateEquation::suits(&rules) {
        return Err(TOO_LARGE);
    }
    let effort = if rules.is_timed() { TIMED_STATE_EQUATION } else { STATE_EQUATION };
    within_effort(effort, turn.meter, |meter| decide(question, &rules, turn, meter))
}

fn decide<'a>(
    &Diagnosis { twin, aim }: &Diagnosis<'a>,
    rules: &Rules,
    turn: &Turn<'_, 'a>,
    meter: &Meter,
) -> Result<(), GaveUp> {
    let equation = TwinEquation::new(twin.plant(), rules, meter)?;
    turn.note_size(equation.pairs.constraints() as u64, "constraints");
    if !equation.pairs.is_tractable() {
        return Err(TOO_LARGE);
    }
    if equation.never_fires()? {
        turn.post(Bounds { never_fires: true, ..Bounds::default() });
        return Ok(());
    }
    let mut witnesses = Witnesses::new(twin, &equation);
    let mut repetition = Repetition::new(&equation)?;
    let may_go_on = repetition.may_go_on()?;
    if may_go_on || may_end(&equation)? {
        let hiding = match witnesses.resting(Goal::Hidden)? {
            None if may_go_on => witnesses.repeating(&repetition)?,
            resting => resting,
        };
        let hiding = hiding.ok_or(GaveUp::Because("counts do not rule out a pair that hides"))?;
        turn.post(Bounds { refuting: Some(hiding), ..Bounds::default() });
        return Ok(());
    }
    turn.post(Bounds { is_irrefutable: true, ..Bounds::default() });
    if aim != Aim::Verdict {
        let lasting = witnesses.resting(Goal::Lasting)?;
        let lasting = lasting.ok_or(GaveUp::Because("counts do not bound the delay"))?;
        turn.post(Bounds { lasting: Some(lasting), ..Bounds::default() });
    }
    Ok(())
}

/// False if it is proved that no pair hides the fault with a faulty copy that has nothing enabled.
fn may_end(equation: &TwinEquation<'_>) -> Result<bool, Stop> {
    let end = equation.faulty_stops().and(repetition::healthy_lets_time_pass(equation)?);
    Ok(!matches!(equation.solve(&end)?, Outcome::NoSolution))
}
