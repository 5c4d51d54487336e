//! The one class that stands for all that a [`Symmetry`] turns it into.

use super::marking;
use super::space::Space;
use super::successors::{HEADER, Successors, marking_of};
use super::symmetry::{Sorting, Symmetry};
use crate::dbm::Dbm;
use crate::{SetId, Stop};

impl Space {
    /// From now on, reachability searches keep representatives only.
    pub(crate) fn reduce_by(&mut self, symmetry: Option<&Symmetry>) {
        self.symmetry = symmetry.cloned();
    }

    /// Writes the representative of the class, and returns whether that is another one.
    #[inline]
    pub(crate) fn write_representative(
        &mut self,
        class: &[u8],
        image: &mut Vec<u8>,
    ) -> Result<bool, Stop> {
        let Some(symmetry) = self.symmetry.clone() else { return Ok(false) };
        Ok(!self.sort(&symmetry, class, image)?.is_empty())
    }

    /// The word of the net that a path of a reachability search from the initial class stands for.
    pub(crate) fn unfold(&mut self, path: Vec<SetId>) -> Result<Vec<SetId>, Stop> {
        let Some(symmetry) = self.symmetry.clone() else { return Ok(path) };
        let (mut class, mut out, mut word) =
            (self.initial()?, Successors::new(&self.meter), Vec::new());
        // For each set of the representative, the one that the net fires.
        let mut real: Vec<SetId> = self.rules.system.set_ids().collect();
        for set in path {
            word.push(real[set.index()]);
            let at = self.prepare(&class)?.moves.partition_point(|step| step.set < set);
            self.successors_by(&class, at..at + 1, &mut out)?;
            let (_, next) = out.iter().next().expect("the search has fired this set");
            class = next.to_vec();
            for swap in self.sort(&symmetry, next, &mut class)? {
                real = self.rules.system.set_ids().map(|set| real[swap.set(set).index()]).collect();
                self.meter.charge(2 * real.len())?;
            }
        }
        Ok(word)
    }

    /// Leaves `image` as it is if the class is sorted.
    fn sort<'a>(
        &mut self,
        symmetry: &'a Symmetry,
        class: &[u8],
        image: &mut Vec<u8>,
    ) -> Result<Sorting<'a>, Stop> {
        let (zone, id) = (self.unpack(class), marking_of(class));
        let cursor = &mut self.draft.cursor;
        cursor.load(&self.rules, self.moves.marking(id));
        let sorting = symmetry.sorting(cursor, &zone);
        let moved = 4 * sorting.len() * (cursor.marked().len() + zone.size());
        self.meter.charge(400 + symmetry.weight() + 6 * zone.bounds().len() + moved)?;
        if sorting.is_empty() {
            return Ok(sorting);
        }
        let mut marked = cursor.marked().to_vec();
        let mut variables: Vec<_> = cursor.clocked().iter().copied().zip(1..).collect();
        for swap in &sorting {
            marked.iter_mut().for_each(|(place, _)| *place = swap.place(*place));
            variables.iter_mut().for_each(|(t, _)| *t = swap.transition(*t));
        }
        marked.sort_unstable();
        variables.sort_unstable();
        let from: Vec<usize> = [0].into_iter().chain(variables.iter().map(|&(_, x)| x)).collect();
        let mut sorted = Dbm::default();
        sorted.select(&zone, &from);
        image.clear();
        image.extend(self.moves.intern(&marking::pack(marked))?.to_le_bytes());
        image.resize(class.len(), 0);
        self.width.pack(sorted.bounds(), &mut image[HEADER..]);
        Ok(sorting)
    }
}
