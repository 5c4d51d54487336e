//! Lenses and code actions.

use std::time::{Duration, Instant};

use hashbrown::HashMap;
use serde_json::json;
use tinalens_checker::{Budget, Control};
use tinalens_grammar::{Edit, Span, line_at};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    self as lsp, CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams,
    CodeActionResponse, CodeActionTriggerKind, CodeLens, Url,
};

use super::edits::edit_of;
use super::protocol::{self, FixReference};
use super::snapshot::Snapshot;
use super::state::Server;
use super::tasks::{command, spelt_out};
use super::to_proto::{self, inert};
use super::uri::Key;
use crate::analysis::{FaultQuestion, MEGABYTE, SensorOutcome};
use crate::ide::{self, Action, Command, Effect, Offer};

/// What the search for sensors may take before a list of code actions is shown.
const GLANCE: (Duration, u64) = (Duration::from_millis(300), 32 * MEGABYTE);
/// The most lenses that are listed for a selection.
const MAX_OFFERS: usize = 200;

/// A code action, with its edit not yet in the protocol's terms.
struct Listed {
    action: CodeAction,
    edits: Option<Vec<Edit>>,
}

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
        let only = params.context.only;
        let is_wanted = move |kind: &CodeActionKind| {
            let includes = |only: &CodeActionKind| {
                let rest = kind.as_str().strip_prefix(only.as_str());
                only.as_str().is_empty() || rest.is_some_and(|r| r.is_empty() || r.starts_with('.'))
            };
            only.as_ref().is_none_or(|only| only.iter().any(includes))
        };
        let is_invoked = params.context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
        self.slow(&params.text_document.uri, move |document| {
            let range = document.buffer.text.span(params.range);
            let listed = server.list_actions(document, range, is_wanted, is_invoked);
            Some(in_protocol(document, listed, params.range))
        })
        .await
    }

    /// The edits of the code action, if it is still offered.
    pub fn edits_of_fix(&self, document: &Snapshot, fix: &FixReference) -> Option<Vec<Edit>> {
        let range = document.buffer.text.span(fix.range);
        let listed = self.list_actions(document, range, |_| true, true).into_iter();
        let alike = listed.filter(|listed| listed.action.title == fix.title);
        let edits = alike.filter_map(|listed| listed.edits).nth(fix.position);
        edits.filter(|_| fix.version == document.buffer.version)
    }

    /// A client that asks by itself marks each line that has an action. So unless the user has
    /// `invoked` the list, it lacks what nearly every line would have.
    fn list_actions(
        &self,
        document: &Snapshot,
        range: Span,
        is_wanted: impl Fn(&CodeActionKind) -> bool,
        is_invoked: bool,
    ) -> Vec<Listed> {
        let (mut actions, silencers) = match is_wanted(&CodeActionKind::QUICKFIX) {
            true => self.quick_fixes(document, range),
            false => Default::default(),
        };
        if is_wanted(&CodeActionKind::REFACTOR_REWRITE) {
            actions.extend(rewrites(document, range, is_invoked));
        }
        if is_wanted(&CodeActionKind::EMPTY) {
            for command in self.lenses_as_commands(document, range, is_invoked) {
                let is_it = |listed: &Listed| match &listed.action.command {
                    Some(known) => *known == command,
                    None => listed.action.title == command.title,
                };
                if !actions.iter().any(is_it) {
                    let (title, kind) = (command.title.clone(), Some(CodeActionKind::EMPTY));
                    let action =
                        CodeAction { title, kind, command: Some(command), ..Default::default() };
                    actions.push(Listed { action, edits: None });
                }
            }
        }
        actions.extend(silencers);
        actions
    }

    fn offers(&self, document: &Snapshot) -> Vec<Offer> {
        let computed = (self.state().current(&document.key, document.generation))
            .map(|current| current.results.computed.clone())
            .unwrap_or_default();
        let computed = |action: &Action| computed.get(action).map(|(size, _)| size.clone());
        ide::offers(&document.model, &document.outcomes, &document.reports, computed)
    }

    /// Those that do something about a finding, and apart from them those that only silence one.
    fn quick_fixes(&self, document: &Snapshot, range: Span) -> (Vec<Listed>, Vec<Listed>) {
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
    /// they stand, so its user gets those of the whole net on every line.
    fn lenses_as_commands(
        &self,
        document: &Snapshot,
        range: Span,
        is_invoked: bool,
    ) -> Vec<lsp::Command> {
        let (text, header) = (&document.model.source.text, document.model.header.span);
        let lines = line_at(text, range.start).to(line_at(text, range.end));
        let is_everywhere = is_invoked && !document.capabilities.shows_lenses;
        let mut offers = self.offers(document);
        offers.retain(|offer| {
            lines.touches(offer.span.start) || is_everywhere && offer.span == header
        });
        offers.sort_by_key(|offer| offer.span == header);
        offers.truncate(MAX_OFFERS);
        offers.iter().flat_map(|offer| spelt_out(document, offer)).collect()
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

/// A client that takes only commands gets one that makes the edit.
fn in_protocol(document: &Snapshot, listed: Vec<Listed>, range: lsp::Range) -> CodeActionResponse {
    let mut positions: HashMap<String, usize> = HashMap::new();
    let convert = |Listed { action, edits }| match (edits, document.capabilities.code_action_kinds)
    {
        (None, true) => Some(CodeActionOrCommand::from(action)),
        (None, false) => action.command.map(Into::into),
        (Some(edits), true) => {
            Some(CodeAction { edit: Some(edit_of(document, edits).ok()?), ..action }.into())
        }
        (Some(_), false) => {
            let (title, version) = (action.title.clone(), document.buffer.version);
            let position = *positions.entry(title.clone()).and_modify(|it| *it += 1).or_default();
            let fix = FixReference { title, position, range, version };
            let arguments = vec![json!({"uri": document.buffer.uri, "fix": fix})];
            Some(
                lsp::Command::new(action.title, protocol::APPLY_FIX.into(), Some(arguments)).into(),
            )
        }
    };
    listed.into_iter().filter_map(convert).collect()
}

fn quick_fix(document: &Snapshot, action: ide::CodeAction<'_>) -> Option<Listed> {
    let (edits, command) = match action.effect {
        Effect::Edits(edits) => (Some(edits), None),
        Effect::Action(asked) => (None, Some(command(document, &action.title, &asked.into())?)),
    };
    let action = CodeAction {
        title: inert(&action.title),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![to_proto::diagnostic(action.report, |site| document.locate(site))]),
        is_preferred: Some(action.preferred),
        command,
        ..CodeAction::default()
    };
    Some(Listed { action, edits })
}

fn rewrites(document: &Snapshot, range: Span, is_invoked: bool) -> impl Iterator<Item = Listed> {
    let (model, line) = (&document.model, line_at(&document.model.source.text, range.start));
    let mut all = ide::other_readings(model, &document.reports, range);
    // Any transition can be declared as a fault.
    if is_invoked || model.directives.iter().any(|it| line.touches(it.location.span.start)) {
        all.extend(ide::rewrites(model, &document.outcomes, range));
    }
    all.into_iter().map(|fix| {
        let (title, kind) = (inert(&fix.title), Some(CodeActionKind::REFACTOR_REWRITE));
        Listed { action: CodeAction { title, kind, ..Default::default() }, edits: Some(fix.edits) }
    })
}
