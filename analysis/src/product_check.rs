//! What a `#@ product` line asks.

use std::sync::Arc;

use tinalens_checker::{Control, TransitionId};
use tinalens_model::{Directive, DirectiveKind, Model};

use crate::composition::Composition;
use crate::footprint::{Footprint, Unasked};

/// A `#@ product` line whose other net could be read.
#[derive(Clone, Debug)]
pub struct ProductCheck {
    pub(crate) directive: usize,
    pub(crate) other: Arc<Model>,
    pub(crate) never: Vec<TransitionId>,
}

impl ProductCheck {
    /// The product, and what is left of the budget beside it and the copy that its searches make.
    pub(crate) fn build(
        &self,
        model: &Model,
        control: &Control,
    ) -> Result<(Composition, Control), Unasked> {
        let rest = Footprint::of_product(model, &self.other).admit_whole(2, control)?;
        Ok((Composition::product(model, &self.other)?, rest))
    }

    /// The directive, and the other net as `model` last read it.
    pub(crate) fn in_model<'a>(&'a self, model: &'a Model) -> (&'a Directive, &'a Model) {
        let directive = &model.directives[self.directive];
        (directive, directive.link().and_then(|link| link.model.as_deref()).unwrap_or(&self.other))
    }
}

pub(crate) fn products(model: &Model) -> impl Iterator<Item = ProductCheck> {
    model.directives.iter().enumerate().filter_map(|(index, directive)| match &directive.kind {
        DirectiveKind::Product { other, never } => Some(ProductCheck {
            directive: index,
            other: other.model.clone()?,
            never: never.iter().map(|transition| transition.value).collect(),
        }),
        _ => None,
    })
}
