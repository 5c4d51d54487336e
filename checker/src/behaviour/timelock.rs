//! Which intervals keep each other from firing.

use super::Timelock;
use crate::classes::cursor::{self, Cursor};
use crate::classes::space::{Kind, Space};
use crate::dbm::{Bound, Dbm};
use crate::search::graph::explore::Explorer;
use crate::{ClassId, TransitionId};

/// The timing of the enabled transitions of a class of either kind.
pub(super) struct Prospects<'a> {
    space: &'a Space,
    clocked: &'a [TransitionId],
    zone: Dbm,
}

pub(super) fn explain(explorer: &mut Explorer, id: ClassId) -> Option<Timelock> {
    let run = explorer.run_to(id)?;
    let (space, class) = (&explorer.space, explorer.classes.get(id));
    let (mut cursor, mut sets) = (Cursor::new(&space.rules), Vec::new());
    cursor.load(&space.rules, space.marking(class));
    cursor.enabled_sets(&space.rules, &mut sets);
    let prospects = Prospects::new(space, class, cursor.clocked());
    let late_partner = |urgent: TransitionId| {
        let sets = sets
            .iter()
            .map(|set| &space.rules.members[set.index()])
            .filter(|members| members.contains(&urgent));
        let partners = sets.flatten().copied().filter(|&partner| partner != urgent);
        partners.min_by_key(|&partner| !prospects.excludes(urgent, partner))
    };
    let urgent = (1..)
        .zip(cursor.clocked())
        .min_by_key(|&(variable, &t)| (prospects.time_left(variable), late_partner(t).is_none()));
    let (_, &urgent) = urgent.expect("a timelock has a transition with an upper bound");
    Some(Timelock { run, urgent, late: late_partner(urgent) })
}

impl<'a> Prospects<'a> {
    pub(super) fn new(space: &'a Space, class: &[u8], clocked: &'a [TransitionId]) -> Self {
        Self { space, clocked, zone: space.unpack(class) }
    }

    /// Whether the upper bound of `urgent` always comes before `late` is old enough to fire.
    pub(super) fn excludes(&self, urgent: TransitionId, late: TransitionId) -> bool {
        let (Some(i), Some(j)) =
            (cursor::variable(self.clocked, urgent), cursor::variable(self.clocked, late))
        else {
            return false;
        };
        let rules = &self.space.rules;
        Bound::ZERO
            > match self.space.kind {
                Kind::Linear => self.zone.at(i, j),
                Kind::Strong => {
                    self.zone.at(j, i) + rules.clock(urgent).up + rules.clock(late).down
                }
            }
    }

    /// The longest that a variable's upper bound lets time pass.
    fn time_left(&self, variable: usize) -> Bound {
        match self.space.kind {
            Kind::Linear => self.zone.at(variable, 0),
            Kind::Strong => {
                self.space.rules.clock(self.clocked[variable - 1]).up + self.zone.at(0, variable)
            }
        }
    }
}
