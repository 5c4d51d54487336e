//! The command line.

mod answers;
mod bad_input;
mod budgets;
mod commands;
mod encodings;
mod explain;
mod fmt;
mod manual;
mod monitor;
mod other_tools;
mod play;
mod requirements;
mod round_trips;
mod twina;
