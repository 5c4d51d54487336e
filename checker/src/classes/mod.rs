//! State classes and their successors.
//!
//! A *state class* is a marking with a DBM, and stands for infinitely many states. A packed class is
//! the number of its marking, then its DBM row by row. A transition with the interval `[0,w[`
//! constrains nothing and has no variable.

pub(crate) mod clock;
pub(crate) mod concrete;
pub(crate) mod cursor;
pub(crate) mod dating;
pub(crate) mod divergence;
mod linear;
mod lists;
pub(crate) mod marking;
pub(crate) mod moves;
mod partial_order;
mod plan;
mod representatives;
pub(crate) mod rules;
pub(crate) mod schedule;
pub(crate) mod shape;
pub(crate) mod space;
pub(crate) mod strong;
pub(crate) mod successors;
pub(crate) mod symmetry;
#[cfg(test)]
mod tests;
mod vector;
