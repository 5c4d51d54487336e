//! The checker against known answers and against oracles that share no code with it.

mod behaviour;
mod budgets;
mod diagnosis;
mod graphs;
mod observers;
mod patterns;
mod sensors;
mod support;
