//! The class graph of a net, a product or a twin: its size, its pages and its exports.

mod domain;
mod export;
mod kripke;
mod marks;
mod page;
mod search;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::Serialize;
use tinalens_checker::{Abstraction, ClassGraph, ClassId, Control, Status, Stop, Summary};
use tinalens_model::words::stop_reason;
use tinalens_model::{Finding, Model};

use self::marks::Marks;
use crate::composition::{Composition, GraphOf, Placed};
use crate::footprint::budget_beside;
use crate::size::size;
use crate::standing::{Refusal, refusal};
use crate::trace::{Halt, Trace};

pub use export::GraphFormat;
pub use page::{GraphPage, PageRequest};

pub struct Graph {
    model: Arc<Model>,
    of: GraphOf,
    composition: Composition,
    classes: ClassGraph,
    marks: Marks,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct GraphJson {
    pub places: usize,
    pub transitions: usize,
    #[cfg_attr(feature = "typescript", ts(type = "number"))]
    pub classes: u64,
    #[cfg_attr(feature = "typescript", ts(type = "number"))]
    pub edges: u64,
    #[cfg_attr(feature = "typescript", ts(type = "number"))]
    pub markings: u64,
    #[cfg_attr(feature = "typescript", ts(type = "number"))]
    pub dead: u64,
    pub complete: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "typescript", ts(as = "Option<bool>", optional))]
    pub strong: bool,
    /// Why the graph is incomplete.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub message: Option<String>,
}

impl Graph {
    /// Builds as much of the graph as the budget allows.
    pub fn explore(
        model: Arc<Model>,
        of: GraphOf,
        abstraction: Abstraction,
        control: &Control,
    ) -> Result<Self, Refusal> {
        let control = &budget_beside(&model, &of, control)?;
        let composition = Composition::of(&model, &of)?;
        let classes = composition.system.class_graph(abstraction, control).map_err(|error| {
            refusal(composition.placed_beside(&model).explain(&error, model.header.clone()))
        })?;
        Ok(Self { model, of, composition, classes, marks: Marks::default() })
    }

    pub fn json(&self) -> GraphJson {
        let Summary { classes, edges, markings, dead, strong, stop } = self.classes.summary();
        GraphJson {
            places: self.composition.system.places.len(),
            transitions: self.composition.system.transitions.len(),
            classes,
            edges,
            markings,
            dead,
            complete: stop.is_none(),
            strong,
            message: self.incomplete().map(|finding| finding.message),
        }
    }

    pub fn title(&self) -> String {
        let name = self.model.source.name();
        match &self.of {
            GraphOf::Net => format!("State classes of {name}"),
            GraphOf::Product(other) => format!("Product of {name} and {}", other.source.name()),
            GraphOf::Twin(question) => format!("Twin of {name} for {}", question.name),
        }
    }

    /// "57 classes, 103 edges".
    pub fn headline(&self) -> String {
        size(&self.classes.summary())
    }

    /// Why the graph is incomplete, if it is.
    pub fn incomplete(&self) -> Option<Finding> {
        let (stop, site) = (self.stop()?, self.model.header.clone());
        let growing = self.classes.growing_place();
        Some(self.placed().inconclusive(site, "The graph is incomplete", stop, growing))
    }

    pub fn stop(&self) -> Option<Stop> {
        self.classes.summary().stop
    }

    /// A shortest run to the class, or a sentence on why there is none to show. Its transitions are
    /// located in `current`, the latest model of the file.
    pub fn run_to(&self, id: ClassId, current: &Model, control: &Control) -> Result<Trace, String> {
        if !self.ids().contains(&id) {
            return Err(format!("The graph has no class {id}."));
        }
        let placed =
            self.placed_in(current).ok_or("The net has changed. Compute the graph again.")?;
        control
            .poll()
            .map_err(|stop| format!("No run was made: {}.", stop_reason(stop, placed.net())))?;
        let evidence = self.classes.evidence_of(id);
        let title = format!("A run to class {id}");
        let mut trace = Trace::single(format!("class {id}"), title, &evidence, placed);
        trace.message = format!("No run reaches class {id} in fewer steps.");
        Ok(match self.classes.class(id).status {
            Status::Deadlock => trace.halting(Halt::Deadlock),
            Status::Timelock => trace.halting(Halt::Timelock),
            _ => trace,
        })
    }

    /// The bytes that the graph holds.
    pub fn memory(&self) -> u64 {
        self.classes.memory() + self.marks.memory()
    }

    /// The number of distinct matrices, whatever their transitions are called.
    pub fn count_domains(&self, control: &Control) -> Result<u64, Stop> {
        self.classes.count_domains(control)
    }

    fn ids(&self) -> std::ops::Range<ClassId> {
        0..self.classes.summary().classes as ClassId
    }

    /// `None` once the net has changed.
    fn placed_in<'a>(&'a self, current: &'a Model) -> Option<Placed<'a>> {
        let other = self.of.other().map(|held| {
            let mut linked = current.linked().map(|model| &**model);
            linked
                .find(|m| m.source.path == held.source.path && m.system() == held.system())
                .unwrap_or(held)
        });
        (current.system() == self.model.system()).then(|| self.composition.placed(current, other))
    }

    fn placed(&self) -> Placed<'_> {
        self.composition.placed_beside(&self.model)
    }
}
