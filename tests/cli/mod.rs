//! The command line.

mod bad_input;
mod budgets;
mod commands;
mod manual;
mod round_trips;
mod twina;
