//! What a net does by itself: where it locks, what never fires, how many tokens its places hold,
//! and at which ages its transitions really fire.
//!
//! [`explore`] finds all of that from the class graph. [`locks`] asks only whether time can always
//! go on, which is the question for a product, and needs far fewer classes.
//!
//! ```
//! use tinalens_checker::behaviour::locks;
//! use tinalens_checker::stepper::Hindrance;
//! use tinalens_checker::{Control, Interval, Net, System, Transition, TransitionId};
//!
//! // One side must say `ack` by 2, and the other cannot before 3.
//! let side = |interval| {
//!     let mut net = Net::default();
//!     net.add_transition(Transition { label: Some("ack".into()), interval, ..Default::default() });
//!     System::new(net)
//! };
//! let both = side(Interval::closed(0, 2))?.product(&side(Interval::at_least(3))?, &["ack".into()])?;
//!
//! let found = locks(&both, &Control::default())?;
//! let lock = found.timelock.refutation().unwrap();
//! assert_eq!(lock.urgent, TransitionId(0));
//! assert_eq!(lock.hindrances, [Hindrance::NotReady(TransitionId(1))]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod census;
mod dead;
mod exploration;
mod locked_classes;
mod locks;
mod pump;
mod recurrence;
mod released;
mod sinks;
mod timelock;
mod unhindered;
mod windows;
mod zeno;

pub use self::dead::Death;
pub use self::exploration::{Exploration, PlaceBound, explore};
pub use self::locked_classes::LockedClasses;
pub use self::locks::{Locks, Standstill, locks, standstill};
pub use self::pump::Growth;
pub use self::released::{Behaviour, DeathCause, Pump, Timelock, WholeGraphFacts, behaviour};
pub(crate) use self::sinks::without_sinks;
pub use self::timelock::Lock;
pub use self::windows::{Cutoff, FiringWindow, Window};
pub use self::zeno::ZenoTrap;
