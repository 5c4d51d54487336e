//! State/event linear temporal logic (Chaki, Clarke, Ouaknine, Sharygina and Sinha, IFM 2004), with
//! the meaning that Tina's `selt` gives it.
//!
//! A formula is read on the infinite paths of the class graph. Each step of a path has the marking of
//! its class and the transitions that fire from it. A class without an edge repeats for ever, with
//! nothing firing. In a timed net, so may a class in which no enabled transition has an upper bound.
//!
//! What the conservation laws of the net decide needs no search. Invariants are decided by
//! reachability with subsumption, on the net or on a part of it. Any other formula is checked on the
//! fly, on the product of the class graph and an automaton for its negation. Fairness assumptions stay
//! out of the automaton, and are conditions on the cycles of the product.
//!
//! ```
//! use tinalens_checker::temporal::{self, Atom, FormulaBuilder, Sequel, Unary};
//! use tinalens_checker::{Control, Interval, Net, System, Transition};
//!
//! // A transition that may fire after 2 units of time, but never has to.
//! let mut net = Net::default();
//! let lazy = net.add_transition(Transition { interval: Interval::at_least(2), ..Default::default() });
//!
//! // <> lazy
//! let mut builder = FormulaBuilder::default();
//! let fires = builder.atom(Atom::Fires(vec![lazy]));
//! let eventually = builder.unary(Unary::Eventually, fires)?;
//!
//! let report = temporal::verify(&System::new(net)?, &builder.finish(eventually), &Control::default())?;
//! assert_eq!(report.answer.refutation().map(|run| run.sequel), Some(Sequel::WaitsForEver));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automaton;
mod counterexample;
mod fair_cycle;
mod fairness;
mod formula;
mod interner;
mod invariant;
mod kripke;
mod lasso;
mod laws;
mod linear;
mod normal_form;
mod product;
mod propositions;
mod ranges;
mod reduced;
mod report;
mod symmetric;
mod vacuity;
mod verifier;
mod zeno;

pub use formula::{Atom, Binary, Formula, FormulaBuilder, ModalOperand, Term, Unary};
pub use report::{Counterexample, Obstacle, Proof, Report, Sequel};
pub use verifier::{Verifier, verify};
