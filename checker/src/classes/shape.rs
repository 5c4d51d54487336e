//! What a firing does to a DBM, whatever the marking. Many moves share one shape.

use super::cursor::{Cursor, Firing};
use super::rules::Rules;
use crate::SetId;

/// Set in a source that is the number of a clock rather than of a variable.
const FRESH: u32 = 1 << 31;

/// A view of a list of words: the counts of fired, of ready and of rival variables, these
/// variables, then one source for each variable of the successor.
#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    /// The variables of the members of the set.
    pub(crate) fired: &'a [u32],
    /// The variables that must be old enough to fire: `fired`, then those that permit a member.
    pub(crate) ready: &'a [u32],
    /// The variables that must be too young to fire.
    pub(crate) rivals: &'a [u32],
    sources: &'a [u32],
}

/// Where a variable of the successor comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    /// This variable of the predecessor.
    Kept(usize),
    /// It starts now, with this clock of [`Rules::clocks`].
    Fresh(usize),
}

impl<'a> Shape<'a> {
    pub(super) fn write(
        rules: &Rules,
        cursor: &Cursor,
        set: SetId,
        rivals: &[u32],
        firing: &Firing,
        words: &mut Vec<u32>,
    ) {
        words.clear();
        words.extend([0, 0, rivals.len() as u32]);
        words.extend(
            rules.members[set.index()].iter().filter_map(|&member| cursor.variable(member)),
        );
        words[0] = words.len() as u32 - 3;
        if rules.has_timed_priorities {
            words.extend(cursor.permitters(rules, set));
        }
        words[1] = words.len() as u32 - 3;
        words.extend(rivals);
        let source = |&(t, from): &(crate::TransitionId, u32)| {
            if from > 0 { from } else { FRESH | rules.clock_ids[t.index()] }
        };
        words.extend(firing.variables.iter().map(source));
    }

    #[inline]
    pub(super) fn read(words: &'a [u32]) -> Self {
        let (ready, rest) = words[3..].split_at(words[1] as usize);
        let (rivals, sources) = rest.split_at(words[2] as usize);
        Self { fired: &ready[..words[0] as usize], ready, rivals, sources }
    }

    /// The sources of variables 1, 2, and so on.
    #[inline]
    pub(crate) fn sources(self) -> impl ExactSizeIterator<Item = Source> + Clone + use<'a> {
        (self.sources.iter()).map(|&word| {
            if word & FRESH == 0 {
                Source::Kept(word as usize)
            } else {
                Source::Fresh((word & !FRESH) as usize)
            }
        })
    }

    /// Whether the variable keeps its age.
    pub(crate) fn keeps(self, variable: usize) -> bool {
        self.sources.contains(&(variable as u32))
    }
}
