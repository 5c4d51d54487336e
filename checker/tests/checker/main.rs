//! The checker against known answers and against oracles that share no code with it.

mod behaviour;
mod budgets;
mod diagnosis;
mod encoding;
mod graphs;
mod latency;
mod monitor;
mod observers;
mod patterns;
mod sensors;
mod stepper;
mod support;
mod temporal;
