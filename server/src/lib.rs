//! Language server and command line for time Petri nets in Tina's `.net` language.
//!
//! Data flows one way: [`model`], [`analysis`], [`ide`], then [`lsp`] or [`cli`].

pub mod cli;
pub mod ide;
pub mod lsp;
#[cfg(test)]
mod testing;

#[doc(inline)]
pub use tinalens_analysis as analysis;
#[doc(inline)]
pub use tinalens_model as model;
