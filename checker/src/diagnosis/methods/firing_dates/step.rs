//! The unit that firings are counted in: one transition, or short branches that meet again.

use super::roles::{Roles, Tokens};
use crate::TransitionId;
use crate::classes::concrete::Ticks;

/// Each *execution* follows one branch. If that completes, it has taken the inputs and given the outputs.
#[derive(Clone)]
pub(super) struct Step {
    /// With a choice, the first is the token that chooses.
    pub(super) inputs: Vec<Tokens>,
    pub(super) outputs: Vec<Tokens>,
    pub(super) branches: Vec<Branch>,
    pub(super) has_choice: bool,
}

#[derive(Clone, Default)]
pub(super) struct Branch {
    pub(super) moves: Vec<Move>,
    /// Otherwise the step stops for good.
    pub(super) completes: bool,
    /// The position of its first fault.
    pub(super) fault: Option<usize>,
}

/// One firing on a branch. It waits for the move before it, or else for the execution before.
#[derive(Clone)]
pub(super) struct Move {
    /// `None` if the token stays where it is.
    pub(super) firing: Option<(TransitionId, Age)>,
    /// Those of all transitions that could take the token.
    pub(super) deadlines: Vec<Age>,
}

/// An age of a transition that also waits for some inputs of its step.
#[derive(Clone)]
pub(super) struct Age {
    pub(super) inputs: Vec<usize>,
    pub(super) ticks: Ticks,
}

impl Step {
    pub(super) fn plain(t: TransitionId, roles: &Roles<'_>) -> Self {
        let inputs: Vec<Tokens> = roles.inputs(t).collect();
        let age = |ticks| Age { inputs: (0..inputs.len()).collect(), ticks };
        let only = Move {
            firing: Some((t, age(roles.lower(t)))),
            deadlines: roles.upper(t).map(age).into_iter().collect(),
        };
        let branch = Branch { moves: vec![only], completes: true, fault: None };
        Self { inputs, outputs: roles.outputs(t), branches: vec![branch], has_choice: false }
    }

    pub(super) fn can_fail(&self) -> bool {
        self.branches.iter().any(|branch| branch.fault.is_some())
    }

    pub(super) fn healthy(&self) -> impl Iterator<Item = &Branch> + Clone {
        self.branches.iter().filter(|branch| branch.fault.is_none())
    }
}

impl Branch {
    pub(super) fn transitions(&self) -> impl Iterator<Item = TransitionId> {
        self.moves.iter().filter_map(|one| Some(one.firing.as_ref()?.0))
    }

    /// The least time that all its moves take.
    pub(super) fn least(&self) -> Ticks {
        self.moves.iter().filter_map(|one| Some(one.firing.as_ref()?.1.ticks)).sum()
    }

    /// The most time until it completes, once it has all its inputs.
    pub(super) fn most(&self) -> Option<Ticks> {
        let each = self.moves.iter().map(|one| one.deadlines.iter().map(|age| age.ticks).min());
        each.sum::<Option<Ticks>>().filter(|_| self.completes)
    }
}

/// The least time that any of the branches takes to complete.
pub(super) fn least<'a>(branches: impl Iterator<Item = &'a Branch>) -> Ticks {
    branches.filter(|branch| branch.completes).map(Branch::least).min().unwrap_or(0)
}

/// The most time that any of them takes, if all complete in a bounded time.
pub(super) fn most<'a>(mut branches: impl Iterator<Item = &'a Branch>) -> Option<Ticks> {
    branches.try_fold(0, |most, branch| Some(branch.most()?.max(most)))
}
