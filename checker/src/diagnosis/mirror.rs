//! Symmetry reduction by swapping the two copies, which are alike until the fault.
//!
//! Of a marking and its mirror image, the one that was met first stands for both.

use super::twin_rules::TwinRules;
use crate::budget::{Meter, Share};
use crate::classes::marking;
use crate::classes::moves::MarkingId;
use crate::classes::space::Space;
use crate::classes::successors::{Successors, marking_of, matrix_of, new_class};
use crate::search::{Inclusion, TransitionSystem};
use crate::{PlaceId, SetId, Stop};

/// The classes of the twin, with each successor before the fault replaced by its representative.
pub(super) struct MirroredSpace<'a> {
    pub(super) twin: &'a TwinRules,
    pub(super) space: Space,
    /// For each set, the same one with the copies swapped. A fault stands for itself.
    mirror_sets: Vec<SetId>,
    /// For each marking, its image and how many variables belong to the faulty copy.
    images: Vec<Option<(MarkingId, u32)>>,
    share: Share,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) set: SetId,
    /// Whether the successor is the image of the class that the set leads to.
    is_mirrored: bool,
}

impl<'a> MirroredSpace<'a> {
    pub(super) fn new(twin: &'a TwinRules, meter: &Meter) -> Self {
        let sets = twin.sets_by_sides();
        let mirror = |set: SetId| {
            let [faulty, healthy] = twin.sides(set);
            sets.get(&[healthy, faulty]).copied().unwrap_or(set)
        };
        let mirror_sets = (0..sets.len()).map(SetId::new).map(mirror).collect();
        Self {
            twin,
            space: twin.space(meter),
            mirror_sets,
            images: Vec::new(),
            share: meter.share(),
        }
    }

    /// The sets that fire along the links, or to the mirror image of where they end.
    pub(super) fn word(&self, links: &[Link], mut is_mirrored: bool) -> Vec<SetId> {
        let mut word = Vec::new();
        for link in links.iter().rev() {
            is_mirrored ^= link.is_mirrored;
            word.push(if is_mirrored { self.mirror_sets[link.set.index()] } else { link.set });
        }
        word.reverse();
        word
    }

    /// Writes the class with its copies swapped. The twin must be symmetric.
    pub(super) fn mirror(&mut self, class: &[u8], image: &mut Vec<u8>) -> Result<(), Stop> {
        self.learn_image(marking_of(class))?;
        self.write_image(class, image);
        Ok(())
    }

    #[inline]
    fn image(&self, marking: MarkingId) -> Option<(MarkingId, u32)> {
        *self.images.get(marking as usize)?
    }

    fn write_image(&self, class: &[u8], image: &mut Vec<u8>) {
        let (marking, faulty_variables) =
            self.image(marking_of(class)).expect("the image is known");
        let (matrix, cell) = (matrix_of(class), self.space.width.bytes());
        let row = (matrix.len() / cell).isqrt() * cell;
        let split = 1 + faulty_variables as usize;
        new_class(image, marking, 0);
        for rows in [&matrix[..row], &matrix[split * row..], &matrix[row..split * row]] {
            for row in rows.chunks_exact(row) {
                image.extend_from_slice(&row[..cell]);
                image.extend_from_slice(&row[split * cell..]);
                image.extend_from_slice(&row[cell..split * cell]);
            }
        }
    }

    fn learn_image(&mut self, id: MarkingId) -> Result<(), Stop> {
        if self.image(id).is_some() {
            return Ok(());
        }
        let plant = &self.twin.plant().system;
        let (places, transitions) = (plant.places.len() as u32, plant.transitions.len());
        let Space { draft, rules, moves, .. } = &mut self.space;
        let cursor = &mut draft.cursor;
        cursor.load(rules, moves.marking(id));
        let (faulty, healthy) = cursor
            .marked()
            .split_at(cursor.marked().partition_point(|(place, _)| place.0 < places));
        let swapped = (healthy.iter().map(|&(place, tokens)| (PlaceId(place.0 - places), tokens)))
            .chain(faulty.iter().map(|&(place, tokens)| (PlaceId(place.0 + places), tokens)));
        let variables = cursor.clocked().partition_point(|t| t.index() < transitions) as u32;
        let image = moves.intern(&marking::pack(swapped))?;
        self.images.resize(moves.markings() as usize, None);
        self.images[id as usize] = Some((image, variables));
        self.images[image as usize] = Some((id, cursor.clocked().len() as u32 - variables));
        self.share.reserve(size_of_val(&self.images[..]))
    }
}

impl TransitionSystem for MirroredSpace<'_> {
    type Edge = Link;
    type Workspace = (Successors, Vec<u8>);

    fn meter(&self) -> &Meter {
        &self.space.meter
    }

    fn workspace(&self) -> Self::Workspace {
        (Successors::new(self.meter()), Vec::new())
    }

    fn initial_state(&mut self) -> Result<Vec<u8>, Stop> {
        self.space.initial()
    }

    fn cache(&mut self, class: &[u8]) -> Result<(), Stop> {
        let moves = self.space.prepare(class)?.moves.len();
        for index in (0..moves).filter(|_| self.twin.twin.is_symmetric) {
            let step = self.space.facts(class).moves[index];
            if let Some(target) = step.target().filter(|_| !self.twin.is_fault(step.set)) {
                self.learn_image(target)?;
            }
        }
        Ok(())
    }

    fn expand(
        &self,
        class: &[u8],
        (plain, image): &mut Self::Workspace,
        out: &mut Successors<Link>,
    ) -> Result<(), Stop> {
        plain.clear();
        self.space.expand(class, &mut (), plain)?;
        plain.iter().try_for_each(|(step, class)| {
            let marking = marking_of(class);
            let is_mirrored = self.image(marking).is_some_and(|(image, _)| image < marking);
            if is_mirrored {
                self.write_image(class, image);
            }
            out.push(Link { set: step.set, is_mirrored }, if is_mirrored { image } else { class })
        })
    }

    fn inclusion(&self) -> Option<Inclusion> {
        self.space.inclusion()
    }

    fn symmetric_state(&self, class: &[u8], image: &mut Vec<u8>) -> bool {
        let marking = marking_of(class);
        let is_own_image = self.image(marking).is_some_and(|(image, _)| image == marking);
        if is_own_image {
            self.write_image(class, image);
        }
        is_own_image
    }
}
