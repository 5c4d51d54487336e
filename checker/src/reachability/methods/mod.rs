//! The ways to decide whether a goal can be reached.

mod abstraction;
mod state_equation;
mod symmetry;

use super::Reachability;
use crate::portfolio::{Feature, GaveUp, Method, Turn, WHOLE_GRAPH};

pub(super) fn all<'a>() -> Vec<Method<Reachability<'a>>> {
    vec![
        Method::new(WHOLE_GRAPH, Feature::ALL, whole_graph),
        Method::new("abstraction", Feature::ALL, abstraction::run),
        Method::new("symmetry", Feature::ALL, symmetry::run),
        Method::new("state-equation", Feature::ALL, state_equation::run),
    ]
}

fn whole_graph<'a>(
    question: &Reachability<'a>,
    turn: &Turn<'_, Reachability<'a>>,
) -> Result<(), GaveUp> {
    turn.post(Some(question.goal.search_whole(&question.rules.system, turn.meter)?));
    Ok(())
}
