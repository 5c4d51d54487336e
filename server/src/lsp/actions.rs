//! Lenses and code actions.

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tinalens_checker::{Budget, Control};
use tinalens_grammar::{Span, line_at};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    self as lsp, CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, CodeLens, Url,
};

use super::edits::edit_of;
use super::protocol::{self, CLIENT_RUN, CLIENT_SHOW_RUN, CLIENT_STEP};
use super::snapshot::Snapshot;
use super::state::Server;
use super::to_proto::{self, inert};
use super::uri::Key;
use crate::analysis::{FaultQuestion, MEGABYTE, SensorOutcome};
use crate::ide::{self, Action, Command, Effect, Offer, Task};

/// What the search for sensors may take before a list of code actions is shown.
const GLANCE: (Duration, u64) = (Duration::from_millis(300), 32 * MEGABYTE);

impl Server {
    pub fn lenses(&self, uri: &Url) -> Option<Vec<CodeLens>> {
        let document = self.snapshot(uri)?;
        let lens = |offer: Offer| {
            let command = Some(command(&document, &offer.title, &offer.task)?);
            Some(CodeLens { range: document.buffer.text.range(offer.span), command, data: None })
        };
        Some(
            self.offers(&document)
                .into_iter()
                .filter(|offer| offer.is_lens)
                .filter_map(lens)
                .collect(),
        )
    }

    pub async fn code_actions(
        &self,
        params: CodeActionParams,
    ) -> Result<Option<CodeActionResponse>> {
        self.state().visit(&Key::of_uri(&params.text_document.uri));
        let server = self.clone();
        let is_wanted = move |kind: &CodeActionKind| {
            let includes = |only: &CodeActionKind| {
                let rest = kind.as_str().strip_prefix(only.as_str());
                only.as_str().is_empty() || rest.is_some_and(|r| r.is_empty() || r.starts_with('.'))
            };
            params.context.only.as_ref().is_none_or(|only| only.iter().any(includes))
        };
        self.slow(&params.text_document.uri, move |document| {
            let range = document.buffer.text.span(params.range);
            let (mut actions, silencers) = match is_wanted(&CodeActionKind::QUICKFIX) {
                true => server.quick_fixes(document, range),
                false => Default::default(),
            };
            if is_wanted(&CodeActionKind::REFACTOR_REWRITE) {
                actions.extend(rewrites(document, range));
            }
            if is_wanted(&CodeActionKind::EMPTY) {
                let lenses = server.lenses_as_actions(document, range, &actions);
                actions.extend(lenses);
            }
            Some(actions.into_iter().chain(silencers).map(Into::into).collect())
        })
        .await
    }

    fn offers(&self, document: &Snapshot) -> Vec<Offer> {
        let computed = (self.state().current(&document.key, document.generation))
            .map(|current| current.results.computed.clone())
            .unwrap_or_default();
        let computed = |action: &Action| computed.get(action).map(|(size, _)| size.clone());
        ide::offers(&document.model, &document.outcomes, &document.reports, computed)
    }

    /// Those that do something about a finding, and apart from them those that only silence one.
    fn quick_fixes(&self, document: &Snapshot, range: Span) -> (Vec<CodeAction>, Vec<CodeAction>) {
        let deadline = Instant::now() + GLANCE.0;
        let sensors =
            |question: &FaultQuestion| self.glance_at_sensors(document, question, deadline);
        let actions = ide::code_actions(&document.model, &document.reports, range, sensors);
        let (silencers, fixes) = actions.into_iter().partition(ide::CodeAction::only_silences);
        let convert = |actions: Vec<_>| {
            actions.into_iter().filter_map(|action| quick_fix(document, action)).collect()
        };
        (convert(fixes), convert(silencers))
    }

    /// The lenses of the lines in the range. A client that shows no lenses gives no sign of where
    /// they stand, so it gets those of the whole net on every line.
    fn lenses_as_actions(
        &self,
        document: &Snapshot,
        range: Span,
        offered: &[CodeAction],
    ) -> Vec<CodeAction> {
        let (text, header) = (&document.model.source.text, document.model.header.span);
        let lines = line_at(text, range.start).to(line_at(text, range.end));
        let mut offers = self.offers(document);
        offers.retain(|offer| {
            lines.touches(offer.span.start)
                || offer.span == header && !document.abilities.shows_lenses
        });
        offers.sort_by_key(|offer| offer.span == header);
        let action = |offer: Offer| {
            let command = command(document, &offer.title, &offer.task)?;
            let is_new = offered.iter().all(|action| action.title != command.title);
            is_new.then(|| CodeAction {
                title: command.title.clone(),
                kind: Some(CodeActionKind::EMPTY),
                command: Some(command),
                ..CodeAction::default()
            })
        };
        offers.into_iter().filter_map(action).collect()
    }

    /// Tried once for each meaning of the net.
    fn glance_at_sensors(
        &self,
        document: &Snapshot,
        question: &FaultQuestion,
        deadline: Instant,
    ) -> Option<SensorOutcome> {
        let action = Action::about(Command::Sensors, question);
        let cancel = {
            let mut state = self.state();
            let results = &mut state.current(&document.key, document.generation)?.results;
            if let Some(known) = results.sensors.get(&action) {
                return known.clone();
            }
            results.new_job()
        };
        let budget =
            Budget { deadline: Some(deadline), max_memory: Some(GLANCE.1), ..Budget::default() };
        let found =
            question.sensors(&document.model, &Control { budget, cancel, progress: None }).ok();
        self.state()
            .current(&document.key, document.generation)?
            .results
            .sensors
            .insert(action, found.clone());
        found
    }
}

fn quick_fix(document: &Snapshot, action: ide::CodeAction<'_>) -> Option<CodeAction> {
    let (edit, command) = match action.effect {
        Effect::Edits(edits) => (Some(edit_of(document, edits).ok()?), None),
        Effect::Action(asked) => (None, Some(command(document, &action.title, &asked.into())?)),
    };
    Some(CodeAction {
        title: inert(&action.title),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![to_proto::diagnostic(action.report, |site| document.locate(site))]),
        is_preferred: Some(action.preferred),
        edit,
        command,
        ..CodeAction::default()
    })
}

fn rewrites(document: &Snapshot, range: Span) -> impl Iterator<Item = CodeAction> {
    let mut all = ide::other_readings(&document.model, &document.reports, range);
    all.extend(ide::rewrites(&document.model, &document.outcomes, range));
    all.into_iter().filter_map(|fix| {
        Some(CodeAction {
            title: inert(&fix.title),
            kind: Some(CodeActionKind::REFACTOR_REWRITE),
            edit: Some(edit_of(document, fix.edits).ok()?),
            ..CodeAction::default()
        })
    })
}

/// `None` for what only a client can carry out, unless this one can.
fn command(document: &Snapshot, title: &str, task: &Task) -> Option<lsp::Command> {
    let can = document.abilities;
    let (name, mut argument, is_drawn): (&str, Value, bool) = match task {
        Task::Command(action) => {
            let (name, is_drawn) = match action.command {
                Command::Check => (protocol::CHECK, can.draws),
                Command::StateClasses => (protocol::STATE_CLASSES, can.draws),
                Command::Product => (protocol::PRODUCT, can.draws),
                Command::Twin => (protocol::TWIN, can.draws),
                Command::Diagnose => (protocol::DIAGNOSE, can.draws),
                Command::Sensors => (protocol::SENSORS, false),
                Command::DeclareFault => (protocol::DECLARE_FAULT, false),
                Command::SaveAsUtf8 => (protocol::SAVE_AS_UTF8, false),
                Command::ShowRun => (can.shows_runs.then_some(CLIENT_SHOW_RUN)?, false),
            };
            (name, json!(action), is_drawn)
        }
        Task::VerifyFormula(formula) => {
            (protocol::VERIFY, json!({"formula": formula}), can.shows_reports)
        }
        Task::VerifyFile(file) => (protocol::VERIFY, json!({"file": file}), can.shows_reports),
        Task::Latency { from, to } => {
            (protocol::LATENCY, json!({"from": from, "to": to}), can.shows_reports)
        }
        Task::Invariants => (protocol::INVARIANTS, json!({}), can.shows_reports),
        Task::Encode(action) => (protocol::ENCODE, json!(action), false),
        Task::Step(action) => (can.steps.then_some(CLIENT_STEP)?, json!(action), false),
    };
    argument["uri"] = json!(document.net_uri());
    let (name, arguments) =
        if is_drawn { (CLIENT_RUN, vec![json!(name), argument]) } else { (name, vec![argument]) };
    Some(lsp::Command::new(inert(title), name.into(), Some(arguments)))
}
