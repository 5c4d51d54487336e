//! Language server and command line for time Petri nets in Tina's `.net` language.
//!
//! Data flows one way: [`model`], [`analysis`], [`ide`], then [`lsp`] or [`cli`].

pub mod analysis;
pub mod cli;
pub mod ide;
pub mod lsp;
pub mod model;
#[cfg(test)]
mod testing;
