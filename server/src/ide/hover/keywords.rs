//! What each keyword does.

use tinalens_grammar::Keyword;

pub fn keyword_manual(keyword: Keyword) -> &'static str {
    use Keyword::*;
    match keyword {
        Tr => {
            "Declares a transition. Its interval is `[0,w[` unless one is given. An arc is `p`, `p*3`, or, on the left, `p?2` (read) or `p?-2` (inhibitor)."
        }
        Pl => {
            "Declares a place, with the tokens that it starts with. Its arcs name the transitions that fill it and those that take from it."
        }
        Net | DrawnHeader => "Names the net. The last name counts.",
        Pr => {
            "Gives each transition on the larger side priority over each on the other: a transition cannot fire while one above it can. Priorities are transitive. With `-o` in place of `>`, the left side forbids the right side; with `-*`, it permits it."
        }
        Lb => "Labels a place or a transition that is already declared.",
        Nt | An | DrawnNote | DrawnAnnotation => {
            "A note, which Tina's editor shows (1) or hides (0). It does not change the net."
        }
        Pxl => {
            "Makes the transitions fire together, at one instant. They have one label or none, and share no input place."
        }
        DrawnEdge => {
            "An arc of a drawing. Between two transitions, it gives the first priority over the second."
        }
        DrawnPlace => "A place of a drawing.",
        DrawnTransition => {
            "A transition of a drawing. A negative bound `-n` is the open bound at n - 1."
        }
        New => "Pushes an empty net on the stack.",
        Dup => "Pushes N more copies of the top net.",
        Source => "Runs the file, whose declarations extend the top net.",
        Load => "Pushes an empty net, then runs the file.",
        Ren => {
            "Renames labels of the top net, all at once: `x/y` turns `y` into `x`, and `/z` removes `z`."
        }
        Merge => {
            "Puts the top N nets side by side. The nodes of the i-th, deepest first, get the suffix `.i`."
        }
        Sync => {
            "As `merge`, and fuses transitions that have the same label, one from each net that has it. Their intervals are intersected."
        }
        Chain => {
            "As `merge`, and fuses places that have the same label, one from each net that has it. Their tokens are summed."
        }
        Intersect => {
            "The product of the top two nets, on these labels or else on their common ones. Both keep their own intervals."
        }
        Fault => {
            "Each label is a fault that cannot be observed. On save, tinalens checks that what is observed always reveals it, and how soon."
        }
        Hide => {
            "Diagnosis does not observe these labels. It never observes a transition without a label."
        }
        Product => {
            "The product with another net, on their common labels. On save, it is searched for a timelock or a Zeno trap: a state from which time cannot go on."
        }
        Pattern => {
            "As `fault`, for a sequence of labels that cannot be observed. The file is an untimed net that follows them, and marks its place `found`."
        }
        Assert => {
            "A formula of state/event LTL that every run must satisfy. On save, it is checked, and a run that breaks it is shown."
        }
        Verify => "As `assert`, for each formula of an `.ltl` file written for Tina's `selt`.",
        Latency => {
            "On save, tinalens finds the least and the greatest time from a firing of the first label or transition to the next firing of the second."
        }
        Allow => "Silences these diagnostics in this file.",
        Within => {
            "The deadline: the fault must be revealed, or the second event must follow, at most N time units later."
        }
        Never => {
            "The other net is an observer, and these transitions of it must never fire in the product."
        }
    }
}
