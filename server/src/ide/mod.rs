//! The editor's features, one to a file. Each takes and gives plain data, with byte offsets.

mod action;
mod code_actions;
mod completion;
mod faults;
mod folding;
mod formula_file;
mod hover;
mod inlay_hints;
mod lenses;
mod line;
mod navigation;
mod net_view;
mod rename;
mod selection;
mod semantic_tokens;
mod signature;
mod symbols;
mod task;

pub use action::{Action, Command};
pub use code_actions::{CodeAction, Effect, code_actions, other_readings, rewrites};
pub use completion::{Completion, CompletionKind, Completions, completions};
pub use faults::{FaultCandidate, declare_fault, declare_transition, fault_candidates};
pub use folding::{Fold, folds};
pub use formula_file::FormulaFile;
pub use hover::{Hover, conservation_laws, hover, hovered_place};
pub use inlay_hints::{InlayHint, inlay_hints};
pub use lenses::{Lens, hazards, lenses, offers};
pub use navigation::{Reference, definition, references};
pub use net_view::{NetView, composed_view, net_view};
pub use rename::{FileEdits, prepare_rename, rename};
pub use selection::selection_ranges;
pub use semantic_tokens::{Highlight, semantic_tokens};
pub use signature::{Signature, signature};
pub use symbols::{Outline, document_symbols, matching_symbols};
pub use task::{Offer, Task};
