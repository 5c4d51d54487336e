//! What the `#@` lines of a file ask for.

use std::path::PathBuf;
use std::sync::Arc;

use tinalens_checker::{Name, TransitionId};

use crate::formula::{Reader, Requirement};
use crate::{Location, Model};

/// A directive of the main file. `#@ allow` is applied by [`Model::allows`] instead.
#[derive(Clone, Debug)]
pub struct Directive {
    /// From `#@` to the last argument.
    pub location: Location,
    pub kind: DirectiveKind,
}

#[derive(Clone, Debug)]
pub enum DirectiveKind {
    Fault {
        labels: Vec<Located<Name>>,
        within: Option<Located<u32>>,
    },
    Hide {
        labels: Vec<Located<Name>>,
    },
    /// `never` holds transitions of the other net.
    Product {
        other: Link,
        never: Vec<Located<TransitionId>>,
    },
    Pattern {
        pattern: Link,
        within: Option<Located<u32>>,
    },
    Assert {
        requirement: Requirement,
    },
    /// The link has no model, as its file holds formulas.
    Verify {
        file: Link,
        requirements: Vec<Requirement>,
        /// Whether the file was read without an error. If not, some formulas may be missing.
        is_whole: bool,
    },
    Latency {
        from: Event,
        to: Event,
        within: Option<Located<u32>>,
    },
}

/// One end of a latency: a label, or else a transition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    pub name: Name,
    pub location: Location,
    /// Empty if the net has no such name, which an error on it says.
    pub transitions: Vec<TransitionId>,
}

#[derive(Clone, Debug)]
pub struct Located<T> {
    pub value: T,
    pub location: Location,
}

/// The file that a directive names.
#[derive(Clone, Debug)]
pub struct Link {
    /// The path as written, without braces.
    pub written: String,
    pub path: PathBuf,
    pub location: Location,
    /// `None` if the directive cannot be checked, which an error on it explains.
    /// The directives of that file are not followed.
    pub model: Option<Arc<Model>>,
}

impl Directive {
    /// The labels of a `#@ fault` line.
    pub fn faults(&self) -> &[Located<Name>] {
        match &self.kind {
            DirectiveKind::Fault { labels, .. } => labels,
            _ => &[],
        }
    }

    /// The labels of a `#@ hide` line.
    pub fn hidden(&self) -> &[Located<Name>] {
        match &self.kind {
            DirectiveKind::Hide { labels } => labels,
            _ => &[],
        }
    }

    /// The formulas of an `#@ assert` or `#@ verify` line.
    pub fn requirements(&self) -> &[Requirement] {
        match &self.kind {
            DirectiveKind::Assert { requirement } => std::slice::from_ref(requirement),
            DirectiveKind::Verify { requirements, .. } => requirements,
            _ => &[],
        }
    }

    /// The net that a `#@ product` or `#@ pattern` line names.
    pub fn link(&self) -> Option<&Link> {
        match &self.kind {
            DirectiveKind::Product { other: link, .. }
            | DirectiveKind::Pattern { pattern: link, .. } => Some(link),
            _ => None,
        }
    }
}

impl Reader<'_> {
    /// Reads the model's `#@ assert` and `#@ verify` lines again, for the net of this reader.
    pub fn read_directives(&mut self, model: &Model) {
        for directive in &model.directives {
            match &directive.kind {
                DirectiveKind::Assert { requirement } => self.read_assertion(&requirement.location),
                DirectiveKind::Verify { file, .. } => {
                    _ = self.read_apart(&file.written, &file.location)
                }
                _ => {}
            }
        }
    }
}

/// Directives are equal if they ask the same of the same nets, wherever they stand.
impl PartialEq for Directive {
    fn eq(&self, other: &Self) -> bool {
        use DirectiveKind::{Assert, Fault, Hide, Latency, Pattern, Product, Verify};
        let same_arguments = match (&self.kind, &other.kind) {
            (Fault { labels, within }, Fault { labels: others, within: bound }) => {
                same(labels, others) && same(within.as_slice(), bound.as_slice())
            }
            (Hide { labels }, Hide { labels: others }) => same(labels, others),
            (Product { never, .. }, Product { never: others, .. }) => same(never, others),
            (Pattern { within, .. }, Pattern { within: bound, .. }) => {
                same(within.as_slice(), bound.as_slice())
            }
            (Assert { .. }, Assert { .. }) => true,
            (Verify { file, is_whole, .. }, Verify { file: other, is_whole: is_too, .. }) => {
                file.path == other.path && is_whole == is_too
            }
            (Latency { from, to, within }, Latency { from: start, to: end, within: bound }) => {
                let is_same =
                    |a: &Event, b: &Event| a.name == b.name && a.transitions == b.transitions;
                is_same(from, start)
                    && is_same(to, end)
                    && same(within.as_slice(), bound.as_slice())
            }
            _ => false,
        };
        same_arguments
            && self.requirements() == other.requirements()
            && self.link().map(target) == other.link().map(target)
    }
}

fn target(link: &Link) -> impl PartialEq {
    (&link.path, link.model.as_ref().map(|model| (&model.net, model.relations())))
}

fn same<T: PartialEq>(left: &[Located<T>], right: &[Located<T>]) -> bool {
    left.iter().map(|item| &item.value).eq(right.iter().map(|item| &item.value))
}
