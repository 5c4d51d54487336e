//! Reads edges, paths and classes back from an explorer, which stores none of them unpacked.

use super::explore::Explorer;
use super::tally::{PARENT_STRIDE, status_without_edges};
use super::{Class, ClassId, Edge, Status, Summary};
use crate::classes::dating;
use crate::classes::moves::MarkingId;
use crate::classes::space::Kind;
use crate::classes::successors::{Successors, marking_of};
use crate::{Control, Ending, Evidence, PlaceId, Run, SetId, Stop};

impl Explorer {
    pub(crate) fn summary(&self, stop: Option<Stop>) -> Summary {
        Summary {
            classes: self.classes.len().into(),
            edges: self.tally.edges,
            markings: self.tally.markings,
            dead: self.tally.dead,
            strong: self.space.kind == Kind::Strong,
            stop,
        }
    }

    /// The edges to classes that were found, which for an expanded class are all.
    pub(crate) fn edges(&mut self, id: ClassId, out: &mut Successors) -> Vec<Edge> {
        // After a failure, the successors before it are still right.
        out.clear();
        let _ = self.space.successors(self.classes.get(id), out);
        out.iter()
            .filter_map(|(step, class)| {
                Some(Edge { set: step.set, target: self.classes.find(class)? })
            })
            .collect()
    }

    pub(crate) fn parent(&mut self, id: ClassId, out: &mut Successors) -> Option<(ClassId, SetId)> {
        let earliest = self.tally.parents[(id / PARENT_STRIDE) as usize];
        (earliest..id).find_map(|source| {
            out.clear();
            let _ = self.space.successors(self.classes.get(source), out);
            out.iter()
                .find(|&(_, class)| class == self.classes.get(id))
                .map(|(step, _)| (source, step.set))
        })
    }

    /// The edges of a shortest path from the initial class. `None` if the budget ends first.
    pub(crate) fn path(&mut self, mut id: ClassId) -> Option<Vec<Edge>> {
        let mut out = Successors::new(&self.space.meter);
        let mut path = Vec::new();
        while id > 0 {
            let (source, set) = self.parent(id, &mut out)?;
            path.push(Edge { set, target: id });
            id = source;
        }
        path.reverse();
        Some(path)
    }

    /// A shortest run to the class. `None` if the budget ends first.
    pub(crate) fn evidence_of(&mut self, id: ClassId) -> Option<Evidence> {
        let word: Vec<SetId> = self.path(id)?.iter().map(|edge| edge.set).collect();
        Some(dating::of_path(&self.space.rules, &word, Ending::Ends, &self.space.meter))
    }

    /// As [`Self::evidence_of`], and also `None` if the run is too long to date.
    pub(crate) fn run_to(&mut self, id: ClassId) -> Option<Run> {
        match self.evidence_of(id)? {
            Evidence::Run(run) => Some(run.steps),
            Evidence::Outline(_) => None,
        }
    }

    pub(crate) fn class(&mut self, id: ClassId, out: &mut Successors) -> Class {
        let mut class = self.unpack(id);
        if id < self.tally.expanded && self.edges(id, out).is_empty() {
            class.status = status_without_edges(self.space.facts(self.classes.get(id)).traits);
        }
        class
    }

    /// The class, without a look at its edges.
    pub(crate) fn unpack(&mut self, id: ClassId) -> Class {
        let (space, class) = (&mut self.space, self.classes.get(id));
        let zone = space.unpack(class);
        let cursor = &mut space.draft.cursor;
        cursor.load(&space.rules, space.moves.marking(marking_of(class)));
        let variables =
            cursor.enabled().iter().map(|&t| cursor.variable(t).map(|variable| variable as usize));
        Class {
            marking: cursor.marked().to_vec(),
            enabled: cursor.enabled().to_vec(),
            status: if cursor.enabled().is_empty() { Status::Deadlock } else { Status::Live },
            variables: std::iter::once(Some(0)).chain(variables).collect(),
            zone,
            scale: space.rules.scale,
        }
    }

    /// Marks the target of each edge that `spreads`, given whether its source is marked, until no more
    /// can be. It takes one pass in order, and a second visit to a class that is marked after its turn.
    pub(super) fn spread_marks(
        &mut self,
        marks: &mut [bool],
        spreads: impl Fn(bool, SetId) -> bool,
        out: &mut Successors,
        control: &Control,
    ) -> Result<(), Stop> {
        let mut again = Vec::new();
        for turn in 0..self.tally.expanded {
            again.push(turn);
            while let Some(id) = again.pop() {
                control.poll()?;
                let is_marked = marks[id as usize];
                let moves = self.space.prepare(self.classes.get(id))?.moves;
                if !moves.iter().any(|step| spreads(is_marked, step.set)) {
                    continue;
                }
                for Edge { set, target } in self.edges(id, out) {
                    if spreads(is_marked, set)
                        && !std::mem::replace(&mut marks[target as usize], true)
                        && target <= turn
                    {
                        again.push(target);
                    }
                }
            }
        }
        Ok(())
    }

    pub(crate) fn growing_place(&self) -> Option<PlaceId> {
        self.space.growing_place(self.markings())
    }

    /// The markings that classes have.
    pub(crate) fn markings(&self) -> impl DoubleEndedIterator<Item = MarkingId> {
        (0..self.tally.reached.len() as u32).filter(|&marking| self.tally.reached[marking as usize])
    }
}
