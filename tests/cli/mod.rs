//! The command line.

mod bad_input;
mod budgets;
mod commands;
mod fmt;
mod manual;
mod round_trips;
mod twina;
