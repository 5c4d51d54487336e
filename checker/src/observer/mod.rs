//! Checks a plant against an observer.
//!
//! An *observer* is a net that follows the labels of a *plant*, and that can fire a forbidden
//! transition when the plant breaks a requirement. [`check`] searches their product for such a
//! firing. If there is none, it also makes sure that the observer only watches: one that refuses a
//! label or stops time would hide the runs that it cuts off.

mod abstraction;
mod check;
mod following;
mod guard;
mod interference;
mod released;
mod untimed;

pub use self::check::{Verdict, check, decide};
pub use self::interference::{Restraint, Restriction};
pub use self::released::{Interference, Observation, observe};
