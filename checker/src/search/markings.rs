//! The marking graph of a net: what it can do if time is left aside.

use super::system::TransitionSystem;
use crate::budget::Meter;
use crate::classes::cursor::{Cursor, Firing};
use crate::classes::rules::Rules;
use crate::classes::successors::Successors;
use crate::{SetId, Stop};

/// States are packed markings. A set fires if it is enabled and some ages would let it.
pub(crate) struct MarkingGraph<'a> {
    rules: &'a Rules,
    meter: &'a Meter,
    /// Stands on the marking that was cached last.
    pub(crate) cursor: Cursor,
    /// The sets that can fire there, in order.
    pub(crate) sets: Vec<SetId>,
}

impl<'a> MarkingGraph<'a> {
    pub(crate) fn new(rules: &'a Rules, meter: &'a Meter) -> Self {
        Self { rules, meter, cursor: Cursor::new(rules), sets: Vec::new() }
    }
}

impl TransitionSystem for MarkingGraph<'_> {
    type Edge = SetId;
    type Workspace = (Cursor, Firing);

    fn meter(&self) -> &Meter {
        self.meter
    }

    fn workspace(&self) -> Self::Workspace {
        (Cursor::new(self.rules), Firing::default())
    }

    fn initial_state(&mut self) -> Result<Vec<u8>, Stop> {
        Ok(self.rules.initial.clone())
    }

    fn cache(&mut self, marking: &[u8]) -> Result<(), Stop> {
        self.cursor.load(self.rules, marking);
        self.cursor.enabled_sets(self.rules, &mut self.sets);
        self.sets.retain(|&set| self.cursor.rivals(self.rules, set).is_some());
        Ok(())
    }

    fn expand(
        &self,
        marking: &[u8],
        (cursor, firing): &mut Self::Workspace,
        out: &mut Successors<SetId>,
    ) -> Result<(), Stop> {
        cursor.load(self.rules, marking);
        self.sets.iter().try_for_each(|&set| {
            cursor.fire(self.rules, set, firing).map_err(Stop::TokenOverflow)?;
            out.push(set, &firing.marking)
        })
    }
}
