//! State/event linear temporal logic, with the meaning that Tina's `selt` gives it.

mod formula;

pub use formula::{Atom, Binary, Formula, FormulaBuilder, ModalOperand, Term, Unary};
