//! Checks the directives against the finished net, and reads the files that they name.

use std::sync::Arc;

use hashbrown::HashSet;
use tinalens_checker::{Name, Net, TransitionId, common_labels};
use tinalens_grammar::syntax::{self, Number};
use tinalens_grammar::{Span, in_backticks, quote};

use super::{Links, Loader, Naming, load};
use crate::builder::Word;
use crate::formula::Requirement;
use crate::syntax::Parsed;
use crate::words::code;
use crate::{
    Code, Directive, DirectiveKind, Event, Finding, Format, Link, Located, Model, Role, lints,
    split_pick,
};

/// The directives of the main file, before their files are read.
#[derive(Default)]
pub(crate) struct Written {
    /// Each with the names after its `never`.
    directives: Vec<(Directive, Vec<Located<Name>>)>,
    allowed: Vec<Code>,
}

impl Loader<'_> {
    pub(super) fn note_directive(&mut self, directive: &syntax::Directive, line: Parsed<'_>) {
        let source = Arc::clone(self.builder.source());
        let at = |span: Span| source.at(span.shifted(line.offset));
        let number =
            |n: &Option<Number>| n.map(|n| Located { value: n.value, location: at(n.span) });
        let name = |name: &syntax::Name| Located {
            value: Name::new(name.text(line.text)),
            location: at(name.span),
        };
        let mut labels = |labels: &[syntax::Name]| {
            labels.iter().for_each(|&l| _ = self.builder.label(&line.word(l), Role::Directive));
            labels.iter().map(name).collect()
        };
        let mut never = Vec::new();
        let kind = match directive {
            syntax::Directive::Fault { labels: written, within } => {
                DirectiveKind::Fault { labels: labels(written), within: number(within) }
            }
            syntax::Directive::Hide { labels: written } => {
                DirectiveKind::Hide { labels: labels(written) }
            }
            syntax::Directive::Product { file, never: written } => {
                never.extend(written.iter().map(name));
                DirectiveKind::Product { other: self.unread(&line.word(*file)), never: Vec::new() }
            }
            syntax::Directive::Pattern { file, within } => DirectiveKind::Pattern {
                pattern: self.unread(&line.word(*file)),
                within: number(within),
            },
            syntax::Directive::Assert { formula } => {
                DirectiveKind::Assert { requirement: Requirement::unread(at(*formula)) }
            }
            syntax::Directive::Verify { file } => {
                let file = self.unread(&line.word(*file));
                DirectiveKind::Verify { file, requirements: Vec::new(), is_whole: false }
            }
            syntax::Directive::Latency { from, to, within } => {
                let [from, to] = [from, to].map(name).map(|Located { value, location }| Event {
                    name: value,
                    location,
                    transitions: Vec::new(),
                });
                DirectiveKind::Latency { from, to, within: number(within) }
            }
            syntax::Directive::Allow { codes } => {
                return codes.iter().for_each(|&code| self.allow(&line.word(code)));
            }
        };
        self.written.directives.push((Directive { location: source.at(line.code()), kind }, never));
    }

    /// Returns the directives, and the codes that are allowed. Labels are checked only in a whole
    /// net, since a broken line may be the one that has them.
    pub(super) fn resolve_directives(
        &mut self,
        net: &Net,
        format: Format,
        is_whole: bool,
        links: Links<'_>,
    ) -> (Vec<Directive>, Vec<Code>) {
        let Written { directives: written, allowed } = std::mem::take(&mut self.written);
        let mut directives: Vec<Directive> = Vec::new();
        for (mut directive, names) in written {
            match (&mut directive.kind, links) {
                (DirectiveKind::Product { other, never }, Links::Followed(old)) => {
                    other.model = self.follow(other, &directives, old);
                    if let Some(model) = other.model.take() {
                        if is_whole && common_labels(net, &model.net).is_empty() {
                            lints::no_common_label(other, &mut self.builder.findings);
                        }
                        *never = self.transitions_of(&model, &names);
                        other.model = (never.len() == names.len()).then_some(model);
                    }
                }
                (DirectiveKind::Pattern { pattern, .. }, Links::Followed(old)) => {
                    pattern.model = self.follow(pattern, &directives, old);
                }
                _ => {}
            }
            directives.push(directive);
        }
        if is_whole && !directives.is_empty() {
            lints::directive_labels(
                &directives,
                net,
                &self.builder.map,
                format,
                &mut self.builder.findings,
            );
        }
        if matches!(links, Links::Followed(_)) {
            self.resolve_requirements(&mut directives, net, is_whole);
        }
        (directives, allowed)
    }

    fn unread(&mut self, word: &Word<'_>) -> Link {
        let (path, location) = (self.link(word), self.builder.at(word.span));
        Link { written: word.name().to_string(), path, location, model: None }
    }

    fn allow(&mut self, word: &Word<'_>) {
        match Code::parse(&word.name()) {
            Some(code) if self.written.allowed.contains(&code) => {}
            Some(code) => self.written.allowed.push(code),
            None => {
                let message = format!("{} is not a diagnostic code.", in_backticks(&word.name()));
                let finding = Finding::new(Code::UnknownCode, self.builder.at(word.span), message);
                let codes = Code::ALL.iter().map(|code| code.as_str());
                let suggesting = || finding.suggesting(&word.name(), codes, Into::into);
                self.builder.findings.push_with(Code::UnknownCode, suggesting);
            }
        }
    }

    fn follow(
        &mut self,
        link: &Link,
        earlier: &[Directive],
        old: Option<&Model>,
    ) -> Option<Arc<Model>> {
        let is_it = |model: &&Arc<Model>| {
            model.source.path.as_ref() == Some(&link.path)
                && model.source.picked.as_deref() == split_pick(&link.written).1
        };
        let mut earlier = earlier.iter().filter_map(|directive| directive.link()?.model.as_ref());
        if let Some(model) = earlier.find(is_it) {
            return Some(Arc::clone(model));
        }
        let word = self.builder.word(&link.written, link.location.span);
        let source = self.read_named(&word, &link.path, Naming::Directive)?;
        let is_unchanged =
            |model: &&Arc<Model>| model.dependencies.is_empty() && model.source.text == source.text;
        let model = match old.and_then(|old| old.linked().filter(is_it).find(is_unchanged)) {
            Some(model) => Arc::clone(model),
            None => Arc::new(load(source, self.files, Links::Ignored)),
        };
        let known: HashSet<_> = self.dependencies.iter().cloned().collect();
        self.dependencies
            .extend(model.dependencies.iter().filter(|p| !known.contains(*p)).cloned());
        self.charge_for(&model);

        let Some(error) = &model.net_error else { return Some(model) };
        let site = link.location.clone();
        self.builder.findings.push(match &model.recognised {
            file if file.refusal.is_some() || !file.may_be_quoted => {
                Finding::new(Code::BrokenFile, site, file.excuse(&link.written))
            }
            _ => Finding::new(
                Code::BrokenFile,
                site,
                format!("{} has errors.", in_backticks(&link.written)),
            )
            .with_related(error.location.clone(), &error.message),
        });
        None
    }

    fn transitions_of(
        &mut self,
        other: &Model,
        names: &[Located<Name>],
    ) -> Vec<Located<TransitionId>> {
        let net = &other.net;
        let by_name: hashbrown::HashMap<&Name, TransitionId> =
            net.transition_ids().filter(|_| !names.is_empty()).map(|t| (&net[t].name, t)).collect();
        let mut found = Vec::new();
        for Located { value: name, location } in names {
            if let Some(&value) = by_name.get(name) {
                found.push(Located { value, location: location.clone() });
                continue;
            }
            let message = format!("{} has no transition {}.", other.source.name(), code(name));
            let finding = Finding::new(Code::UnknownNode, location.clone(), message);
            let known = net.transitions.iter().map(|t| t.name.as_str());
            self.builder
                .findings
                .push_with(Code::UnknownNode, || finding.suggesting(name, known, quote));
        }
        found
    }
}
