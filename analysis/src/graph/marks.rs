//! What is known of a class beyond its marking and domain: whether it follows a fault, and whether
//! time can stop in it.

use serde::Serialize;
use tinalens_checker::behaviour::LockedClasses;
use tinalens_checker::{ClassId, Control, Status};

use super::Graph;

/// Each list has an entry for every class, or is empty until it has been looked for.
#[derive(Default)]
pub(super) struct Marks {
    /// Some run reaches the class after a fault.
    post_fault: Vec<bool>,
    /// No run reaches the class without a fault.
    only_after_fault: Vec<bool>,
    locked: Option<LockedClasses>,
    /// Whether a search for marks was cut short.
    pub are_lacking: bool,
}

/// [`Status`], as the protocol spells it.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub(super) enum ClassStatus {
    Live,
    Deadlock,
    Timelock,
    Stuck,
}

impl Marks {
    pub fn memory(&self) -> u64 {
        (self.post_fault.len() + self.only_after_fault.len()) as u64
    }

    pub fn is_post_fault(&self, id: ClassId) -> bool {
        self.post_fault.get(id as usize) == Some(&true)
    }

    pub fn is_only_after_fault(&self, id: ClassId) -> bool {
        self.only_after_fault.get(id as usize) == Some(&true)
    }

    pub fn is_partly_locked(&self, id: ClassId) -> bool {
        self.locked.as_ref().is_some_and(|locked| locked.is_partly_locked(id))
    }
}

impl Graph {
    /// Finds the classes that follow a fault, the nearest first, and then those that only a fault
    /// leads to, for as long as `control` allows.
    pub fn mark_post_fault(&mut self, control: &Control) {
        if self.composition.faults.is_empty() {
            return;
        }
        let (post_fault, stop) = self.classes.reached_after(&self.composition.faults, control);
        let healthy = || self.classes.reached_without(&self.composition.faults, control);
        let only_after_fault = (stop.map_or_else(healthy, Err))
            .map(|reached| reached.into_iter().map(|is_reached| !is_reached).collect());
        self.marks.post_fault = post_fault;
        self.marks.are_lacking |= only_after_fault.is_err();
        self.marks.only_after_fault = only_after_fault.unwrap_or_default();
    }

    /// Finds the classes that have an edge, though time stops in some of their states, for as long
    /// as `control` allows.
    pub fn mark_timelocks(&mut self, control: &Control) {
        let locked = LockedClasses::new(&self.composition.system, &self.classes, control).ok();
        self.marks.are_lacking |= locked.as_ref().is_none_or(|locked| locked.stop().is_some());
        self.marks.locked = locked;
    }

    /// The words that describe the class, each of which a search finds.
    pub(super) fn traits(&self, id: ClassId, status: Status) -> Vec<&'static str> {
        let after_fault = match self.stop() {
            None => "after fault",
            Some(_) => "after fault, as far as explored",
        };
        let traits = [
            (id == 0, "initial"),
            (status != Status::Live, status_name(status)),
            (self.marks.is_partly_locked(id), "partly timelocked"),
            (self.marks.is_only_after_fault(id), after_fault),
        ];
        traits.into_iter().filter_map(|(applies, words)| applies.then_some(words)).collect()
    }
}

impl From<Status> for ClassStatus {
    fn from(status: Status) -> Self {
        match status {
            Status::Live => Self::Live,
            Status::Deadlock => Self::Deadlock,
            Status::Timelock => Self::Timelock,
            Status::Stuck => Self::Stuck,
        }
    }
}

pub(super) fn status_name(status: Status) -> &'static str {
    match status {
        Status::Live => "live",
        Status::Deadlock => "deadlock",
        Status::Timelock => "timelock",
        Status::Stuck => "stuck",
    }
}
