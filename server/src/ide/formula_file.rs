//! The features of an `.ltl` file. It has no net of its own: its names are those of a net that
//! verifies it.

use std::path::PathBuf;
use std::sync::Arc;

use tinalens_checker::Name;
use tinalens_grammar::{Span, Token, formula, line_at, unquote};

use super::completion::{Completions, formula_completions};
use super::hover::{self, Hover};
use super::line::is_word;
use super::navigation::{Reference, Target, references_of};
use super::rename::{FileEdits, rename_target};
use super::semantic_tokens::{Highlight, highlight};
use crate::analysis::{Facts, LabelRoles, Outcome};
use crate::model::{Directive, Files, Location, Model, Source};

#[derive(Clone, Copy)]
pub struct FormulaFile<'a> {
    source: &'a Source,
    net: Option<&'a Arc<Model>>,
}

impl<'a> FormulaFile<'a> {
    /// `net` is a model that has read this very text, if there is one.
    pub fn new(source: &'a Source, net: Option<&'a Arc<Model>>) -> Self {
        Self { source, net }
    }

    /// `outcomes` are those of the net.
    pub fn hover(self, outcomes: &[Outcome], offset: u32) -> Option<Hover> {
        let token = *self.tokens(offset).iter().rfind(|token| token.span.touches(offset))?;
        let named = (self.target(offset))
            .map(|target| hover::symbol(target, Facts::of(outcomes, target.model)));
        let directives = self.net.iter().flat_map(|net| &net.directives);
        let requirement = directives.flat_map(Directive::requirements).find(|requirement| {
            requirement.location.is_in(self.source) && requirement.location.span.touches(offset)
        });
        hover::in_formula(&self.source.text, token, named, requirement)
    }

    pub fn completions(self, offset: u32) -> Completions {
        let net = self.net.map(|net| &**net);
        formula_completions(&self.source.text, &self.tokens(offset), net, offset)
    }

    pub fn definition(self, offset: u32) -> Option<Location> {
        self.target(offset).map(|target| target.model.map.definition(target.symbol))
    }

    pub fn references(self, offset: u32) -> Vec<Reference> {
        self.target(offset).map_or(Vec::new(), |target| references_of(target.model, target))
    }

    pub fn prepare_rename(self, offset: u32) -> Option<(Span, Name)> {
        let Target { model, symbol, span } = self.target(offset)?;
        Some((span, model.map.symbol(symbol).name.clone()))
    }

    /// As [`super::rename()`].
    pub fn rename(
        self,
        offset: u32,
        new: &str,
        files: &dyn Files,
        nearby: &[PathBuf],
    ) -> Result<Vec<FileEdits>, String> {
        let net = self.net.ok_or("Open the net that verifies this file, and try again.")?;
        rename_target(net, self.target(offset), new, files, nearby)
    }

    /// The names that start in `range`, in order.
    pub fn semantic_tokens(self, range: Span) -> Vec<(Span, Highlight)> {
        let Some(model) = self.net else { return Vec::new() };
        let (roles, mut tokens) = (LabelRoles::of(model), Vec::new());
        for (id, symbol) in model.map.symbols() {
            let sites = model.map.occurrences_of(id).into_iter().map(|o| model.map.location(o));
            let own =
                sites.filter(|site| site.is_in(self.source) && range.touches(site.span.start));
            tokens.extend(own.map(|site| (site.span, highlight(symbol, &roles))));
        }
        tokens.sort_by_key(|&(span, _)| span);
        tokens.dedup_by_key(|&mut (span, _)| span);
        tokens
    }

    /// Those of the line at the offset.
    fn tokens(self, offset: u32) -> Vec<Token> {
        formula::tokens(&self.source.text, line_at(&self.source.text, offset)).collect()
    }

    fn target(self, offset: u32) -> Option<Target<'a>> {
        let is_it = |token: &Token| is_word(token) && token.span.touches(offset);
        let (model, span) = (&**self.net?, self.tokens(offset).into_iter().rfind(is_it)?.span);
        let name = unquote(&self.source.text[span]);
        let is_here = |site: Location| site.span == span && site.is_in(self.source);
        let (symbol, _) = model.map.symbols().find(|&(id, symbol)| {
            *symbol.name == *name
                && model.map.occurrences_of(id).into_iter().any(|o| is_here(model.map.location(o)))
        })?;
        Some(Target { model, symbol, span })
    }
}
