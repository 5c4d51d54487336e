//! The class graph as a Kripke structure, explored on demand and kept for the next formula.

use std::ops::Range;

use crate::budget::Share;
use crate::classes::marking;
use crate::classes::space::Space;
use crate::classes::successors::{Successors, marking_of};
use crate::storage::Store;
use crate::{ClassId, PlaceId, SetId, Stop, TransitionId};

pub(super) const INITIAL: ClassId = 0;

/// Whether a run may stay in a class for ever, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rest {
    /// Something must fire.
    Never,
    /// Nothing can fire: `dead`.
    Dead,
    /// Something can fire, but the net is timed and no enabled transition has an upper bound: `div`.
    Divergent,
}

/// An edge of the class graph, or a step in which a divergent class idles.
#[derive(Clone, Copy)]
pub(super) struct Step {
    set: u32,
    pub(super) target: ClassId,
}

/// A position among the steps of a [`Kripke`] structure.
pub(super) type StepId = u32;

pub(super) struct Kripke {
    pub(super) space: Space,
    classes: Store,
    /// For each class, once it is expanded.
    nodes: Vec<Option<Node>>,
    /// In an untimed net, the one class of each marking. This saves looking most classes up.
    by_marking: Vec<Option<ClassId>>,
    steps: Vec<Step>,
    out: Successors,
    share: Share,
}

#[derive(Clone)]
pub(super) struct Node {
    /// The idle step comes last.
    pub(super) steps: Range<StepId>,
    pub(super) rest: Rest,
}

impl Rest {
    /// `class` must have been prepared last.
    pub(super) fn of(space: &Space, class: &[u8], successors: &Successors) -> Self {
        if successors.steps.is_empty() {
            Self::Dead
        } else if space.rules.is_timed() && !space.facts(class).traits.has_deadline {
            Self::Divergent
        } else {
            Self::Never
        }
    }
}

impl Step {
    const IDLE: u32 = u32::MAX;

    /// What fires, unless the step idles.
    pub(super) fn set(self) -> Option<SetId> {
        (self.set != Self::IDLE).then_some(SetId(self.set))
    }
}

impl Kripke {
    pub(super) fn new(mut space: Space) -> Result<Self, Stop> {
        let meter = space.meter.clone();
        let mut classes = Store::new(&meter);
        classes.intern(&space.initial()?)?;
        let (out, share) = (Successors::new(&meter), meter.share());
        Ok(Self {
            space,
            classes,
            nodes: vec![None],
            by_marking: Vec::new(),
            steps: Vec::new(),
            out,
            share,
        })
    }

    /// The steps from a class, which are computed the first time that they are asked for.
    #[inline]
    pub(super) fn expand(&mut self, id: ClassId) -> Result<Node, Stop> {
        match &self.nodes[id as usize] {
            Some(node) => Ok(node.clone()),
            None => self.add_steps(id),
        }
    }

    #[inline]
    pub(super) fn step(&self, id: StepId) -> Step {
        self.steps[id as usize]
    }

    /// The transitions that fire in a step.
    pub(super) fn fired(&self, id: StepId) -> &[TransitionId] {
        self.step(id).set().map_or(&[], |set| &self.space.rules.members[set.index()])
    }

    pub(super) fn class(&self, id: ClassId) -> &[u8] {
        self.classes.get(id)
    }

    pub(super) fn marked(&self, id: ClassId) -> impl Iterator<Item = (PlaceId, u32)> {
        marking::unpack(self.space.marking(self.class(id)))
    }

    /// Makes [`Space::facts`] available for the class.
    pub(super) fn prepare(&mut self, id: ClassId) -> Result<(), Stop> {
        self.space.prepare(self.classes.get(id)).map(drop)
    }

    fn add_steps(&mut self, id: ClassId) -> Result<Node, Stop> {
        self.space.successors(self.classes.get(id), &mut self.out)?;
        let rest = Rest::of(&self.space, self.classes.get(id), &self.out);
        let end = self.steps.len() + self.out.steps.len() + 1;
        StepId::try_from(end).map_err(|_| Stop::Memory)?;
        if !self.space.rules.is_timed() {
            self.by_marking.resize(self.space.moves.markings() as usize, None);
        }
        let tables = size_of_val(&self.nodes[..]) + size_of_val(&self.by_marking[..]);
        self.share.reserve(end * size_of::<Step>() + tables)?;

        let start = self.steps.len() as StepId;
        for (step, class) in self.out.iter() {
            let known = self.by_marking.get_mut(marking_of(class) as usize);
            let target = match known {
                Some(&mut Some(target)) => target,
                _ => {
                    let (target, is_new) = self.classes.intern(class)?;
                    self.nodes.extend(is_new.then_some(None));
                    known.into_iter().for_each(|known| *known = Some(target));
                    target
                }
            };
            self.steps.push(Step { set: step.set.0, target });
        }
        self.steps
            .extend((rest == Rest::Divergent).then_some(Step { set: Step::IDLE, target: id }));
        let node = Node { steps: start..self.steps.len() as StepId, rest };
        self.nodes[id as usize] = Some(node.clone());
        Ok(node)
    }
}
