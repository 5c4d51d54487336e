//! How much input is read. `docs/formats.md` states each limit.

/// The bytes of one file, and of all the files that one net names.
pub const MAX_FILE_BYTES: usize = 32 << 20;
/// The lines of one file, other than PNML.
pub(crate) const MAX_LINES: usize = 1_000_000;
/// The files that one net names, itself or through scripts.
pub(crate) const MAX_FILES: usize = 1_000;
/// The pairs that `pr` lines stand for, as priorities and again as relations.
pub(crate) const MAX_PRIORITIES: usize = 1_000_000;
/// How deep scripts may `source` or `load` each other.
pub(crate) const MAX_SCRIPT_DEPTH: usize = 32;
/// The places and transitions that a script holds at one time, counting one for each net.
pub(crate) const MAX_SCRIPT_NODES: usize = 500_000;
/// All that a script reads, copies and builds, in steps: about one for each node, arc or word.
pub(crate) const MAX_SCRIPT_STEPS: usize = 5_000_000;
/// How deep XML elements may nest.
pub(crate) const MAX_XML_DEPTH: usize = 100;
/// The attributes of one XML element.
pub(crate) const MAX_XML_ATTRIBUTES: usize = 100;
/// The elements, comments and runs of text of a PNML file.
pub(crate) const MAX_XML_NODES: u32 = 4_000_000;
/// How deep files of formulas may `source` each other, and definitions with parameters use each other.
pub(crate) const MAX_DEFINITION_DEPTH: usize = 100;
/// The operators and names that definitions add to all the formulas of one net.
pub(crate) const MAX_FORMULA_STEPS: usize = 1_000_000;
/// The formulas of one net.
pub(crate) const MAX_FORMULAS: usize = 100_000;
/// The findings of one code that are listed. One more says how many are left.
pub(crate) const MAX_FINDINGS_PER_CODE: usize = 200;
