//! The approximations that the refinement loop can be given.

mod localisation;
mod round_robin;

pub(crate) use self::localisation::{abstraction, subnet};
pub(crate) use self::round_robin::round_robin;
