//! The commands of a `.tpn` script, which work on a stack of nets.

mod compose;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;

use hashbrown::HashMap;
use tinalens_checker::Name;
use tinalens_grammar::syntax::{Command, Composition, Number, Relabelling};
use tinalens_grammar::{Span, in_backticks};

use self::compose::Failure;
use super::{Loader, Naming};
use crate::builder::Word;
use crate::builder::part::Part;
use crate::limits::{MAX_SCRIPT_DEPTH, MAX_SCRIPT_NODES, MAX_SCRIPT_STEPS};
use crate::recognise::Recognised;
use crate::syntax::{Parsed, Syntax};
use crate::words::{code, count};
use crate::{Code, Finding, Role, split_pick};

/// The top net is the builder's.
#[derive(Default)]
pub(super) struct Stack {
    /// Once a command has failed, the rest would only fail in its wake.
    pub has_failed: bool,
    pub saw_directive: bool,
    below: Vec<Part>,
    /// Of the nets below the top, counting one for each net.
    nodes: usize,
    pub steps: usize,
    /// The components being run, outermost first.
    running: Vec<PathBuf>,
}

impl Loader<'_> {
    pub(super) fn command(&mut self, command: &Command, line: Parsed<'_>) {
        let times = |count: &Option<Number>| count.map_or(1, |count| count.value as usize);
        let span = line.code();
        match command {
            Command::New => self.push_empty(span),
            Command::Dup { count } => {
                let weight = self.builder.top.weight();
                for _ in 0..times(count) {
                    if !self.spend(weight, span) {
                        return;
                    }
                    self.push_below(self.builder.top.clone(), span);
                }
            }
            Command::Source { file } => self.source(&line.word(*file)),
            Command::Load { file } => {
                self.push_empty(span);
                self.source(&line.word(*file));
            }
            Command::Rename { pairs } => self.relabel(pairs, line),
            // As in Tina, composing no net gives an empty one.
            Command::Compose { count, .. } if times(count) == 0 => self.push_empty(span),
            Command::Compose { how, count } => self.compose(*how, times(count), span),
            Command::Intersect { labels } => {
                let labels: Vec<Word<'_>> = labels.iter().map(|&label| line.word(label)).collect();
                self.intersect(&labels, span);
            }
        }
    }

    /// Counts work against the script's limit, and tells whether the script may go on.
    pub(super) fn spend(&mut self, steps: usize, span: Span) -> bool {
        self.stack.steps = self.stack.steps.saturating_add(steps);
        if self.stack.steps > MAX_SCRIPT_STEPS {
            self.fail_with(Failure::TooMuchWork, span);
        }
        !self.stack.has_failed
    }

    fn push_empty(&mut self, span: Span) {
        let old = self.builder.take_top();
        self.push_below(old, span);
    }

    fn set_top(&mut self, made: Part, span: Span) {
        self.spend(made.weight(), span);
        if let Err(name) = self.builder.set_top(made) {
            self.fail_with(Failure::NameClash(name), span);
        }
    }

    fn push_below(&mut self, below: Part, span: Span) {
        self.stack.nodes += 1 + below.node_count();
        self.stack.below.push(below);
        if self.stack.nodes + self.builder.top.node_count() > MAX_SCRIPT_NODES {
            self.fail_with(Failure::TooManyNodes, span);
        }
    }

    /// Takes the top nets, deepest first.
    fn pop(&mut self, wanted: usize, span: Span) -> Option<Vec<Part>> {
        let held = self.stack.below.len() + 1;
        if wanted > held {
            let held = count(held as u64, "net");
            let message = format!("This needs {wanted} nets, but the stack holds {held}.");
            self.fail(Code::InvalidScript, span, message);
            return None;
        }
        let mut parts = self.stack.below.split_off(held - wanted);
        self.stack.nodes -= parts.iter().map(|part| 1 + part.node_count()).sum::<usize>();
        parts.push(self.builder.take_top());
        self.spend(parts.iter().map(Part::weight).sum(), span).then_some(parts)
    }

    fn source(&mut self, word: &Word<'_>) {
        let path = self.link(word);
        let name = in_backticks(&word.name());
        if self.stack.running.contains(&path)
            || self.builder.map.files[0].path.as_ref() == Some(&path)
        {
            let message = format!("{name} is already being run, so the script would never end.");
            return self.fail(Code::InvalidScript, word.span, message);
        }
        if self.stack.running.len() == MAX_SCRIPT_DEPTH {
            let message = format!("Scripts nest deeper than the limit of {MAX_SCRIPT_DEPTH}.");
            return self.fail(Code::LimitExceeded, word.span, message);
        }
        let Some((file, recognised)) = self.component(word, &path) else {
            return self.stack.has_failed = true;
        };
        if recognised.refusal.is_some() || !recognised.may_be_quoted {
            return self.fail(Code::BrokenFile, word.span, recognised.excuse(&word.name()));
        }
        // Lines pay for themselves, but broken ones and PNML do not.
        if !self.spend(1 + self.builder.map.files[usize::from(file)].text.len() / 16, word.span) {
            return;
        }

        let errors = self.builder.findings.error_count();
        let outer = std::mem::replace(&mut self.builder.file, file);
        self.stack.running.push(path);
        self.run(&recognised);
        self.stack.running.pop();
        self.builder.file = outer;
        if outer == 0 {
            self.blame_component(word, errors);
        }
    }

    fn component(&mut self, word: &Word<'_>, path: &PathBuf) -> Option<(u16, Arc<Recognised>)> {
        let key = (path.clone(), split_pick(&word.name()).1.map(String::from));
        if !self.components.contains_key(&key) {
            let source = self.read_named(word, path, Naming::Script)?;
            let recognised = Arc::new(Recognised::new(&source, |text| {
                Syntax::parse(text, &mut self.builder.keys)
            }));
            self.components.insert(key.clone(), (self.builder.map.files.len() as u16, recognised));
            self.builder.map.files.push(Arc::new(source));
        }
        self.components.get(&key).cloned()
    }

    /// What is wrong in a component must also show in the file that is being edited.
    fn blame_component(&mut self, word: &Word<'_>, errors_before: usize) {
        let (name, site) = (in_backticks(&word.name()), self.builder.at(word.span));
        if let Some(error) = self.builder.findings.error(errors_before).cloned() {
            let finding =
                Finding::new(Code::BrokenFile, site.clone(), format!("{name} has errors."));
            self.builder.findings.push(finding.with_related(error.location, error.message));
        }
        if std::mem::take(&mut self.stack.saw_directive) {
            let message =
                format!("The directives of {name} do not apply here; repeat those you need.");
            self.builder.findings.push(Finding::new(Code::IgnoredDirective, site, message));
        }
    }

    fn relabel(&mut self, pairs: &[Relabelling], line: Parsed<'_>) {
        if !self.spend(self.builder.top.node_count() + 1, line.code()) {
            return;
        }
        let mut renaming: HashMap<Name, (Option<Name>, Span, bool)> = HashMap::new();
        for pair in pairs {
            let new =
                pair.new.and_then(|new| self.builder.label(&line.word(new), Role::Declaration));
            let word = line.word(pair.old);
            let Some(old) = self.builder.label(&word, Role::Reference) else { continue };
            renaming.insert(old, (new, word.span, false));
        }
        let net = &mut self.builder.top.net;
        let places = net.places.iter_mut().map(|place| &mut place.label);
        for label in places.chain(net.transitions.iter_mut().map(|t| &mut t.label)) {
            if let Some((new, _, is_used)) = label.as_ref().and_then(|old| renaming.get_mut(old)) {
                (*label, *is_used) = (new.clone(), true);
            }
        }
        for (old, (_, span, _)) in renaming.iter().filter(|(_, (.., is_used))| !is_used) {
            let message = format!("The top net has no label {}.", code(old));
            self.builder.report(Code::UnknownLabel, *span, message);
        }
    }

    fn compose(&mut self, how: Composition, count: usize, span: Span) {
        let Some(parts) = self.pop(count, span) else { return };
        let room = (MAX_SCRIPT_NODES - self.stack.nodes, MAX_SCRIPT_STEPS - self.stack.steps);
        match compose::compose(how, &parts, room) {
            Ok(composed) => {
                self.set_top(composed.part, span);
                if let Some(label) = composed.timed_label {
                    let message = format!(
                        "`sync` intersects the intervals of the transitions labelled {}, and fuses \
                         their clocks. For the runs that both nets allow, use `intersect`, and \
                         `convert --encode iptpn` to give that product to Tina.",
                        code(&label)
                    );
                    self.builder.report(Code::SyncOnTimed, span, message);
                }
            }
            Err(failure) => self.fail_with(failure, span),
        }
    }

    fn intersect(&mut self, words: &[Word<'_>], span: Span) {
        let Some(parts) = self.pop(2, span) else { return };
        let carried = [parts[0].net.labels(), parts[1].net.labels()];
        let mut labels = Vec::new();
        for word in words {
            let Some(label) = self.builder.label(word, Role::Reference) else { continue };
            if carried.iter().all(|labels| labels.binary_search(&label).is_err()) {
                let message = format!("Neither of the two nets has the label {}.", code(&label));
                self.builder.report(Code::UnknownLabel, word.span, message);
            }
            labels.push(label);
        }
        if words.is_empty() {
            labels = tinalens_checker::common_labels(&parts[0].net, &parts[1].net);
            if labels.is_empty() {
                let message = "The two nets share no label, so they only run side by side.";
                self.builder.report(Code::NoCommonLabel, span, message);
            }
        }
        let steps = MAX_SCRIPT_STEPS - self.stack.steps;
        match compose::intersect(parts, &labels, self.builder.site(span), steps) {
            Ok(product) => self.set_top(product, span),
            Err(failure) => self.fail_with(failure, span),
        }
    }

    fn fail_with(&mut self, failure: Failure, span: Span) {
        let (code, message) = failure.describe();
        self.fail(code, span, message);
    }

    fn fail(&mut self, code: Code, span: Span, message: String) {
        if !std::mem::replace(&mut self.stack.has_failed, true) {
            self.builder.report(code, span, message);
        }
    }
}
