//! What can be wrong with a declaration, given those before it. Each finding has its quick fix.

mod firing_sets;
mod intervals;
mod names;
mod priorities;
mod repeats;

pub(super) use self::firing_sets::firing_sets;
pub(super) use self::intervals::empty_interval;
pub(super) use self::names::{name_clash, unknown_node};
pub(super) use self::priorities::priority_cycle;
pub(super) use self::repeats::{
    repeated_arc, repeated_drawing, repeated_interval, repeated_tokens,
};
