//! The ways to decide whether a goal can be reached.

mod abstraction;
mod state_equation;
mod symmetry;

use super::Reachability;
use crate::portfolio::{Feature, GaveUp, Method, Turn, WHOLE_GRAPH};
use crate::unrolling::{BadRun, rule_out};

pub(super) fn all<'a>() -> Vec<Method<Reachability<'a>>> {
    vec![
        Method::new(WHOLE_GRAPH, Feature::ALL, whole_graph),
        Method::new("abstraction", Feature::ALL, abstraction::run),
        Method::new("symmetry", Feature::ALL, symmetry::run),
        Method::new("state-equation", Feature::ALL, state_equation::run),
        Method::new("sat-window", Feature::ALL, induction).late(),
    ]
}

fn induction<'a>(
    &Reachability { rules, goal }: &Reachability<'a>,
    turn: &Turn<'_, Reachability<'a>>,
) -> Result<(), GaveUp> {
    let fires = goal.firings().ok_or(GaveUp::Because("the goal is no firing"))?;
    let meter = turn.meter.with_effort(turn.effort().min(goal.effort()));
    rule_out(rules, &BadRun { fires, misses: None }, &meter)?;
    turn.post(Some(None));
    Ok(())
}

fn whole_graph<'a>(
    question: &Reachability<'a>,
    turn: &Turn<'_, Reachability<'a>>,
) -> Result<(), GaveUp> {
    turn.post(Some(question.goal.search_whole(&question.rules.system, turn.meter)?));
    Ok(())
}
