//! The class graph of a net, a product or a twin: its size, its pages and its exports.

mod domain;
mod export;
mod page;
mod search;

use std::sync::Arc;

use serde::Serialize;
use tinalens_checker::{self as checker, Abstraction, ClassGraph, ClassId, Control, Stop, Summary};
use tinalens_model::{Finding, Model};

use crate::composition::{Composition, GraphOf, Placed};
use crate::size::size;
use crate::standing::{Refusal, refusal};

pub use export::GraphFormat;
pub use page::{GraphPage, PageRequest};

pub struct Graph {
    model: Arc<Model>,
    of: GraphOf,
    composition: Composition,
    classes: ClassGraph,
    /// For each class, whether a run reaches it after a fault. Empty until it is looked for.
    post_fault: Vec<bool>,
    /// Whether that search was cut short.
    lacks_marks: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct GraphJson {
    pub places: usize,
    pub transitions: usize,
    pub classes: u64,
    pub edges: u64,
    pub markings: u64,
    pub dead: u64,
    pub complete: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strong: bool,
    /// Why the graph is incomplete.
    #[serde(skip_serializing_if = "Option::is_none")]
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
        let composition = Composition::of(&model, &of)?;
        let classes =
            checker::class_graph(&composition.net, abstraction, control).map_err(|error| {
                refusal(
                    composition.placed(&model, of.other()).explain(&error, model.header.clone()),
                )
            })?;
        Ok(Self { model, of, composition, classes, post_fault: Vec::new(), lacks_marks: false })
    }

    /// Finds the classes that follow a fault, the nearest first, for as long as `control` allows.
    pub fn mark_post_fault(&mut self, control: &Control) {
        if !self.composition.faults.is_empty() {
            let (marks, stop) = self.classes.reached_after(&self.composition.faults, control);
            (self.post_fault, self.lacks_marks) = (marks, stop.is_some());
        }
    }

    pub fn json(&self) -> GraphJson {
        let Summary { classes, edges, markings, dead, strong, stop } = self.classes.summary();
        GraphJson {
            places: self.composition.net.places.len(),
            transitions: self.composition.net.transitions.len(),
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

    /// The bytes that the graph holds.
    pub fn memory(&self) -> u64 {
        self.classes.memory() + self.post_fault.len() as u64
    }

    /// The number of distinct matrices, whatever their transitions are called.
    pub fn count_domains(&self, control: &Control) -> Result<u64, Stop> {
        self.classes.count_domains(control)
    }

    fn ids(&self) -> std::ops::Range<ClassId> {
        0..self.classes.summary().classes as ClassId
    }

    fn is_post_fault(&self, id: ClassId) -> bool {
        self.post_fault.get(id as usize) == Some(&true)
    }

    fn placed(&self) -> Placed<'_> {
        self.composition.placed(&self.model, self.of.other())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tinalens_model::testing::load_files;

    #[test]
    fn a_graph_says_when_marking_was_cut_short() {
        let model = Arc::new(load_files([("a.net", "#@ fault f\npl p (1)\ntr t : f p ->")]));
        for is_cut in [false, true] {
            let (whole, of) = (Control::default(), GraphOf::Net);
            let mut graph =
                Graph::explore(Arc::clone(&model), of, Abstraction::Automatic, &whole).unwrap();
            graph.mark_post_fault(&Control { cancel: Arc::new(is_cut.into()), ..whole.clone() });
            let page = serde_json::json!(graph.page(&PageRequest::default(), &model, &|_| ()));
            assert_eq!(page["lacksMarks"], is_cut);
            assert_eq!(page["nodes"][1]["postFault"], !is_cut);
            let mut dot = Vec::new();
            graph.export(GraphFormat::Dot, &mut dot, &whole).unwrap();
            assert_eq!(String::from_utf8(dot).unwrap().contains("are not dashed"), is_cut);
        }
    }
}
