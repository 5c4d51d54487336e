//! What the `#@` lines of a file ask for.

mod resolve;

use std::path::PathBuf;
use std::sync::Arc;

use tinalens_checker::{Name, TransitionId};

pub(super) use self::resolve::Written;
use super::{Location, Model};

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

    pub fn link(&self) -> Option<&Link> {
        match &self.kind {
            DirectiveKind::Product { other: link, .. }
            | DirectiveKind::Pattern { pattern: link, .. } => Some(link),
            DirectiveKind::Fault { .. } | DirectiveKind::Hide { .. } => None,
        }
    }
}

/// Directives are equal if they ask the same of the same nets, wherever they stand.
impl PartialEq for Directive {
    fn eq(&self, other: &Self) -> bool {
        use DirectiveKind::{Fault, Hide, Pattern, Product};
        let same_arguments = match (&self.kind, &other.kind) {
            (Fault { labels, within }, Fault { labels: others, within: bound }) => {
                same(labels, others) && same(within.as_slice(), bound.as_slice())
            }
            (Hide { labels }, Hide { labels: others }) => same(labels, others),
            (Product { never, .. }, Product { never: others, .. }) => same(never, others),
            (Pattern { within, .. }, Pattern { within: bound, .. }) => {
                same(within.as_slice(), bound.as_slice())
            }
            _ => false,
        };
        let target = |link: &Link| (link.path.clone(), link.model.as_ref().map(|m| m.net.clone()));
        same_arguments && self.link().map(target) == other.link().map(target)
    }
}

fn same<T: PartialEq>(left: &[Located<T>], right: &[Located<T>]) -> bool {
    left.iter().map(|item| &item.value).eq(right.iter().map(|item| &item.value))
}
