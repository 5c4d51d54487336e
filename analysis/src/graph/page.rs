//! A small neighbourhood of a graph of any size.

use std::collections::VecDeque;

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};
use tinalens_checker::{ClassId, Edge, Name, PlaceId};
use tinalens_grammar::quote;
use tinalens_model::{Location, Model};

use super::domain::inequalities;
use super::marks::ClassStatus;
use super::{Graph, GraphJson};
use crate::trace::{Fired, Tokens};

/// The most nodes of one page, whatever is asked.
const MAX_NODES: usize = 5_000;

/// Breadth first from `ids` along successors, plus the parent of each of `ids`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct PageRequest {
    pub ids: Vec<ClassId>,
    pub radius: u32,
    pub limit: usize,
}

/// With locations of type `L`.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct GraphPage<L> {
    /// Set if the main file has changed its meaning.
    pub stale: bool,
    title: String,
    summary: GraphJson,
    /// Whether some classes may lack their marks, because the search for them was cut short.
    #[serde(rename = "lacksMarks")]
    lacks_marks: bool,
    nodes: Vec<Node>,
    edges: Vec<PageEdge<L>>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct Node {
    id: ClassId,
    initial: bool,
    status: ClassStatus,
    /// Whether some run reaches it after a fault.
    post_fault: bool,
    /// Whether no run of the graph reaches it without a fault.
    only_after_fault: bool,
    /// Whether it has an edge, and yet time stops in some of its states.
    partly_locked: bool,
    /// The words that describe it, such as "initial" and "after fault".
    traits: Vec<&'static str>,
    marking: Vec<Tokens>,
    domain: Vec<String>,
    /// Whether it has successors outside the page.
    more: bool,
    /// Whether the budget ran out before its successors were found.
    unexplored: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct PageEdge<L> {
    from: ClassId,
    to: ClassId,
    label: Option<String>,
    transitions: Vec<Fired<Option<L>>>,
}

impl Default for PageRequest {
    fn default() -> Self {
        Self { ids: vec![0], radius: 3, limit: 100 }
    }
}

impl Graph {
    /// Classes that the graph does not have are left out. Transitions are located in `current`,
    /// the latest model of the file, and not at all once its net has changed.
    pub fn page<L>(
        &self,
        request: &PageRequest,
        current: &Model,
        locate: &impl Fn(&Location) -> L,
    ) -> GraphPage<L> {
        let net = &self.composition.system;
        let names: Vec<String> = net.transitions.iter().map(|t| quote(&t.name).into()).collect();
        let placed = self.placed_in(current);
        let ids = self.neighbourhood(request);
        let on_page: HashSet<ClassId> = ids.iter().copied().collect();

        let (mut nodes, mut edges) = (Vec::new(), Vec::new());
        for id in ids {
            let class = self.classes.class(id);
            let (inside, outside): (Vec<Edge>, Vec<Edge>) =
                self.classes.successors(id).iter().partition(|edge| on_page.contains(&edge.target));
            let tokens = |&(place, tokens): &(PlaceId, u32)| Tokens {
                place: net[place].name.to_string(),
                tokens,
            };
            nodes.push(Node {
                id,
                initial: id == 0,
                status: class.status.into(),
                post_fault: self.marks.is_post_fault(id),
                only_after_fault: self.marks.is_only_after_fault(id),
                partly_locked: self.marks.is_partly_locked(id),
                traits: self.traits(id, class.status),
                marking: class.marking.iter().map(tokens).collect(),
                domain: inequalities(&class, &names)
                    .iter()
                    .map(|l| l.replace("<  ", "< "))
                    .collect(),
                more: !outside.is_empty(),
                unexplored: !self.classes.is_expanded(id),
            });
            edges.extend(inside.iter().map(|edge| {
                PageEdge {
                    from: id,
                    to: edge.target,
                    label: net.label_of(edge.set).map(Name::to_string),
                    transitions: (net[edge.set].members.iter())
                        .map(|&t| Fired {
                            name: net[t].name.to_string(),
                            location: placed.map(|placed| locate(&placed.transition_site(t))),
                        })
                        .collect(),
                }
            }));
        }
        let stale = !self.model.same_meaning(current);
        let (title, summary) = (self.title(), self.json());
        GraphPage { stale, title, summary, lacks_marks: self.marks.are_lacking, nodes, edges }
    }

    fn neighbourhood(&self, request: &PageRequest) -> Vec<ClassId> {
        let limit = request.limit.min(MAX_NODES);
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let mut add = |id: ClassId| {
            let is_new = found.len() < limit && seen.insert(id);
            found.extend(is_new.then_some(id));
            is_new
        };
        let centres: Vec<ClassId> =
            request.ids.iter().copied().filter(|&id| self.ids().contains(&id) && add(id)).collect();
        for (parent, _) in centres.iter().filter_map(|&id| self.classes.parent(id)) {
            add(parent);
        }
        let mut queued: HashSet<ClassId> = centres.iter().copied().collect();
        let mut queue: VecDeque<(ClassId, u32)> = centres.iter().map(|&id| (id, 0)).collect();
        while let Some((id, distance)) = queue.pop_front().filter(|&(_, d)| d < request.radius) {
            for Edge { target, .. } in self.classes.successors(id) {
                add(target);
                if queued.len() < limit && queued.insert(target) {
                    queue.push_back((target, distance + 1));
                }
            }
        }
        found
    }
}
