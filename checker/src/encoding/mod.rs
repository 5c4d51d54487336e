//! Encodings of a net with firing sets as one without, which Tina's tools can take.
//!
//! Both make the net *composable*: no labelled transition has an interval, so that transitions can be
//! fused without changing what they do. Each firing set then becomes one transition. The result is
//! weakly timed bisimilar to its source. These are the two methods that Lubat, Dal Zilio, Le Botlan,
//! Pencolé and Subias compare with their own in *A State Class Construction for Computing the
//! Intersection of Time Petri Nets Languages* (FORMATS 2019).
//!
//! ```
//! use tinalens_checker::{Interval, Net, System, Transition, encoding};
//!
//! let mut net = Net::default();
//! let (label, interval) = (Some("a".into()), Interval::closed(2, 3));
//! net.add_transition(Transition { name: "t".into(), label, interval, arcs: Vec::new() });
//!
//! let encoded = encoding::iptpn(&System::new(net)?)?.system;
//! let timing: Vec<_> = encoded.transitions.iter().map(|t| (&*t.name, t.interval)).collect();
//! assert_eq!(timing, [("t", Interval::ANY), ("t_clock", interval)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod composable;
mod draft;
mod iptpn;
mod refusal;
mod safety;

pub use composable::composable;
pub use iptpn::{iptpn, iptpn_within};
pub use refusal::{Cause, Refusal};

use crate::{SetId, System};

/// A net that behaves as its source does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// Each of its firing sets is one transition, and each transition is in one set. The places of
    /// the source come first, with their indices and names. Transition `i` fires the source's set `i`.
    pub system: System,
    /// For each transition, the source's set that it fires, or `None` if the encoding added it.
    pub origin: Vec<Option<SetId>>,
}
