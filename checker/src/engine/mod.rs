//! The successor relation on packed classes, and the containers that searches keep them in.
//!
//! A packed class is the number of its marking, then its matrix row by row. A transition with the
//! interval `[0,w[` constrains nothing and has no variable.

pub(crate) mod antichain;
pub(crate) mod batch;
pub(crate) mod bound;
pub(crate) mod cover;
pub(crate) mod cursor;
pub(crate) mod lap;
mod linear;
pub(crate) mod marking;
pub(crate) mod meter;
pub(crate) mod moves;
mod region;
pub(crate) mod rules;
pub(crate) mod shape;
pub(crate) mod space;
pub(crate) mod store;
mod strong;
mod vector;
pub(crate) mod zone;
