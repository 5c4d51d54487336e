//! The checker against known answers and against oracles that share no code with it.

mod behaviour;
mod budgets;
mod crowds;
mod diagnosis;
mod encoding;
mod firing_dates;
mod graphs;
mod invariants;
mod latency;
mod malformed;
mod monitor;
mod observers;
mod patterns;
mod reductions;
mod sensors;
mod state_equation;
mod stepper;
mod support;
mod symmetry;
mod temporal;
mod whole_dates;
