//! Pre-fault reachability: the classes of the twin from which the fault can fire.
//!
//! Until the fault only reachability matters, so the search uses subsumption and symmetry.

use super::mirror::MirroredSpace;
use super::twin_rules::TwinRules;
use crate::budget::Share;
use crate::classes::space::Space;
use crate::classes::successors::Successors;
use crate::search::Reach;
use crate::{SetId, Stop};

pub(super) struct PreFault<'a> {
    search: Reach<MirroredSpace<'a>>,
    sources: Vec<FaultSource>,
    /// How many of them [`Self::next_source`] has returned.
    returned: usize,
    image: Vec<u8>,
    faults: Successors,
    share: Share,
}

/// A class from which the fault can fire: a kept one, or its mirror image.
#[derive(Clone, Copy)]
pub(super) struct FaultSource {
    id: u32,
    is_mirrored: bool,
}

impl<'a> PreFault<'a> {
    pub(super) fn new(system: &mut MirroredSpace<'a>) -> Result<Self, Stop> {
        Ok(Self {
            search: Reach::from_initial(system)?,
            sources: Vec::new(),
            returned: 0,
            image: Vec::new(),
            faults: Successors::new(&system.space.meter),
            share: system.space.meter.share(),
        })
    }

    pub(super) fn len(&self) -> u32 {
        self.search.tree().len()
    }

    /// Searches on until another source is found.
    pub(super) fn next_source(
        &mut self,
        system: &mut MirroredSpace<'a>,
    ) -> Result<Option<FaultSource>, Stop> {
        let Self { search, sources, returned, image, faults, share } = self;
        if *returned == sources.len() {
            let twin = system.twin;
            search.run(system, |visit| {
                visit.skip(|link| twin.is_fault(link.set));
                if visit.successors.steps.first().is_some_and(|link| twin.is_fault(link.set)) {
                    sources.push(FaultSource { id: visit.id, is_mirrored: false });
                }
                if twin.twin.is_symmetric {
                    visit.system.mirror(visit.state, image)?;
                    fault_successors(twin, &mut visit.system.space, image, faults)?;
                    if !faults.steps.is_empty() && image != visit.state {
                        sources.push(FaultSource { id: visit.id, is_mirrored: true });
                    }
                }
                Ok((*returned < sources.len()).then_some(()))
            })?;
            share.reserve(size_of_val(&sources[..]))?;
        }
        let source = sources.get(*returned).copied();
        *returned += usize::from(source.is_some());
        Ok(source)
    }

    /// The sources so far that no larger class subsumes.
    pub(super) fn sources(&self) -> Vec<FaultSource> {
        let tree = self.search.tree();
        self.sources.iter().copied().filter(|source| !tree.is_subsumed(source.id)).collect()
    }

    /// [`Self::sources`], each with the number of steps that lead to it, which never falls.
    pub(super) fn sources_by_depth(&self) -> Vec<(u32, FaultSource)> {
        let (tree, mut depth, mut first_of_depth) = (self.search.tree(), 0, 0);
        let (mut sources, mut found) = (self.sources().into_iter().peekable(), Vec::new());
        for id in 0..tree.len() {
            if tree.parent(id).is_some_and(|(parent, _)| parent >= first_of_depth) {
                (depth, first_of_depth) = (depth + 1, id);
            }
            while let Some(source) = sources.next_if(|source| source.id == id) {
                found.push((depth, source));
            }
        }
        found
    }

    pub(super) fn class(
        &mut self,
        system: &mut MirroredSpace<'a>,
        source: FaultSource,
    ) -> Result<&[u8], Stop> {
        let class = self.search.tree().state(source.id);
        if !source.is_mirrored {
            return Ok(class);
        }
        system.mirror(class, &mut self.image)?;
        Ok(&self.image)
    }

    /// The sets that fire from the initial class to the source.
    pub(super) fn word(&self, system: &MirroredSpace<'a>, source: FaultSource) -> Vec<SetId> {
        system.word(&self.search.tree().edges(source.id), source.is_mirrored)
    }
}

pub(super) fn fault_successors(
    twin: &TwinRules,
    space: &mut Space,
    class: &[u8],
    out: &mut Successors,
) -> Result<(), Stop> {
    let faults = space.prepare(class)?.moves.partition_point(|step| twin.is_fault(step.set));
    space.successors_by(class, 0..faults, out)
}
