//! The pairs until the fault.
//!
//! Here only reachability matters. So a class within another is dropped, and so is a class whose
//! mirror image, with the two copies swapped, is kept.

use super::pair::Pair;
use crate::engine::cover::CoverSearch;
use crate::engine::marking;
use crate::engine::meter::Share;
use crate::engine::moves::MarkingId;
use crate::engine::space::{HEADER, Space, Successors, marking_of};
use crate::{PlaceId, SetId, Stop};

pub(super) struct BeforeFault {
    search: CoverSearch<Link>,
    /// For each marking, its image and how many variables belong to the faulty copy.
    images: Vec<Option<(MarkingId, u32)>>,
    /// The classes from which the fault can fire.
    brinks: Vec<Brink>,
    /// How many of them [`Self::next_brink`] has returned.
    returned: usize,
    class: Vec<u8>,
    image: Vec<u8>,
    out: Successors,
    share: Share,
}

/// A kept class, or its mirror image.
#[derive(Clone, Copy)]
pub(super) struct Brink {
    id: u32,
    is_mirrored: bool,
}

#[derive(Clone, Copy)]
struct Link {
    set: SetId,
    /// Whether the class that is kept is the image of the one that the set leads to.
    is_mirrored: bool,
}

impl BeforeFault {
    pub(super) fn new(space: &mut Space) -> Result<Self, Stop> {
        let mut search = CoverSearch::new(space);
        search.offer(&space.initial()?, None, Link { set: SetId(0), is_mirrored: false })?;
        let (out, share) = (Successors::new(&space.meter), space.meter.share());
        Ok(Self {
            search,
            images: Vec::new(),
            brinks: Vec::new(),
            returned: 0,
            class: Vec::new(),
            image: Vec::new(),
            out,
            share,
        })
    }

    pub(super) fn len(&self) -> u32 {
        self.search.classes.len()
    }

    /// Searches on until another class is found from which the fault can fire.
    pub(super) fn next_brink(
        &mut self,
        pair: &Pair<'_>,
        space: &mut Space,
    ) -> Result<Option<Brink>, Stop> {
        while self.returned == self.brinks.len() {
            let Some(id) = self.search.next(&mut self.class)? else { return Ok(None) };
            self.expand(pair, space, id)?;
        }
        self.returned += 1;
        Ok(Some(self.brinks[self.returned - 1]))
    }

    /// The brinks so far that no larger class has replaced.
    pub(super) fn brinks(&self) -> Vec<Brink> {
        self.brinks.iter().copied().filter(|brink| !self.search.is_covered(brink.id)).collect()
    }

    pub(super) fn class(
        &mut self,
        pair: &Pair<'_>,
        space: &mut Space,
        brink: Brink,
    ) -> Result<&[u8], Stop> {
        let class = self.search.classes.get(brink.id);
        if !brink.is_mirrored {
            return Ok(class);
        }
        mirror(pair, space, &mut self.images, class, &mut self.image)?;
        Ok(&self.image)
    }

    /// The sets that fire from the initial class to the brink.
    pub(super) fn word(&self, pair: &Pair<'_>, brink: Brink) -> Vec<SetId> {
        let mut is_mirrored = brink.is_mirrored;
        let mut word = Vec::new();
        for &(_, link) in self.search.path(brink.id)[1..].iter().rev() {
            is_mirrored ^= link.is_mirrored;
            word.push(if is_mirrored { pair.mirror_sets[link.set.index()] } else { link.set });
        }
        word.reverse();
        word
    }

    fn expand(&mut self, pair: &Pair<'_>, space: &mut Space, id: u32) -> Result<(), Stop> {
        let is_symmetric = !pair.mirror_sets.is_empty();
        space.successors(&self.class, &mut self.out)?;
        if self.out.steps.first().is_some_and(|step| pair.is_fault(step.set)) {
            self.brinks.push(Brink { id, is_mirrored: false });
        }
        for (step, class) in self.out.iter().filter(|(step, _)| !pair.is_fault(step.set)) {
            // Of a marking and its image, the one that was met first is kept.
            let image = if is_symmetric {
                image_of(pair, space, &mut self.images, marking_of(class))?.0
            } else {
                u32::MAX
            };
            let is_mirrored = image < marking_of(class);
            if image <= marking_of(class) {
                mirror(pair, space, &mut self.images, class, &mut self.image)?;
            }
            if image != marking_of(class) || !self.search.covers(&self.image) {
                self.search.offer(
                    if is_mirrored { &self.image } else { class },
                    Some(id),
                    Link { set: step.set, is_mirrored },
                )?;
            }
        }
        if is_symmetric {
            mirror(pair, space, &mut self.images, &self.class, &mut self.image)?;
            fault_successors(pair, space, &self.image, &mut self.out)?;
            if !self.out.steps.is_empty() && self.image != self.class {
                self.brinks.push(Brink { id, is_mirrored: true });
            }
        }
        self.share.cover(size_of_val(&self.images[..]) + size_of_val(&self.brinks[..]))
    }
}

pub(super) fn fault_successors(
    pair: &Pair<'_>,
    space: &mut Space,
    class: &[u8],
    out: &mut Successors,
) -> Result<(), Stop> {
    let faults = space.prepare(class)?.moves.partition_point(|step| pair.is_fault(step.set));
    space.successors_by(class, 0..faults, out)
}

fn mirror(
    pair: &Pair<'_>,
    space: &mut Space,
    images: &mut Vec<Option<(MarkingId, u32)>>,
    class: &[u8],
    image: &mut Vec<u8>,
) -> Result<(), Stop> {
    let (marking, faulty_variables) = image_of(pair, space, images, marking_of(class))?;
    let (cell, faulty_variables) = (space.width.bytes(), faulty_variables as usize);
    let row = ((class.len() - HEADER) / cell).isqrt() * cell;
    let split = 1 + faulty_variables;
    let matrix = &class[HEADER..];
    image.clear();
    image.extend(marking.to_le_bytes());
    for rows in [&matrix[..row], &matrix[split * row..], &matrix[row..split * row]] {
        for row in rows.chunks_exact(row) {
            image.extend_from_slice(&row[..cell]);
            image.extend_from_slice(&row[split * cell..]);
            image.extend_from_slice(&row[cell..split * cell]);
        }
    }
    Ok(())
}

fn image_of(
    pair: &Pair<'_>,
    space: &mut Space,
    images: &mut Vec<Option<(MarkingId, u32)>>,
    id: MarkingId,
) -> Result<(MarkingId, u32), Stop> {
    if let Some(&Some(known)) = images.get(id as usize) {
        return Ok(known);
    }
    let (places, transitions) =
        (pair.plant.net.places.len() as u32, pair.plant.net.transitions.len());
    let cursor = &mut space.draft.cursor;
    cursor.load(&space.rules, space.moves.marking(id));
    let (faulty, healthy) =
        cursor.marked().split_at(cursor.marked().partition_point(|(place, _)| place.0 < places));
    let swapped = (healthy.iter().map(|&(place, tokens)| (PlaceId(place.0 - places), tokens)))
        .chain(faulty.iter().map(|&(place, tokens)| (PlaceId(place.0 + places), tokens)));
    let variables = cursor.clocked().partition_point(|t| t.index() < transitions) as u32;
    let image = (space.moves.intern(&marking::pack(swapped))?, variables);
    images.resize(space.moves.markings() as usize, None);
    images[id as usize] = Some(image);
    Ok(image)
}
