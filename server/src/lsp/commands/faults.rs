//! Leads a user from a net without a fault to one with.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use tinalens_checker::TransitionId;
use tower_lsp::jsonrpc;

use super::Call;
use crate::analysis::usable;
use crate::ide;
use crate::lsp::protocol::{DocumentRequest, FaultChoice};
use crate::lsp::snapshot::Snapshot;
use crate::lsp::state::Server;
use crate::lsp::to_proto::{failure, inert, refused};
use crate::model::words::code;

/// The most that a list which the user can filter holds.
const MAX_LISTED: usize = 5_000;
/// How often, and how many times, we look whether the client has sent the edit that it applied.
const EDIT_PATIENCE: (Duration, u32) = (Duration::from_millis(20), 100);

impl Server {
    pub async fn fault_choices(
        &self,
        params: DocumentRequest,
    ) -> jsonrpc::Result<Option<Vec<FaultChoice>>> {
        self.slow(&params.uri, |document| Some(choices(document))).await
    }
}

pub(super) fn choices(document: &Snapshot) -> Vec<FaultChoice> {
    let choice = |candidate: ide::FaultCandidate| {
        let field = if candidate.is_label { "label" } else { "transition" };
        FaultChoice {
            title: inert(&candidate.name),
            detail: inert(&candidate.detail),
            argument: json!({"uri": document.buffer.uri, field: &*candidate.name}),
        }
    };
    ide::fault_candidates(&document.model).into_iter().take(MAX_LISTED).map(choice).collect()
}

impl Call {
    pub(super) async fn declare_fault(&self) -> jsonrpc::Result<()> {
        let named = match (&self.argument.label, &self.argument.transition) {
            (Some(label), _) => Some((label.clone(), true)),
            (_, Some(transition)) => Some((transition.clone(), false)),
            _ if ide::fault_candidates(&self.document.model).is_empty() => {
                return Err(failure("The net has no transition left to declare as a fault."));
            }
            _ => self.ask_for_a_fault().await?,
        };
        match named {
            Some((name, is_label)) => self.declare(&name, is_label).await.map(drop),
            None => Ok(()),
        }
    }

    /// Asks for a fault and declares it. The call then goes on with the net that has it.
    pub(super) async fn begin_with_a_fault(&mut self) -> jsonrpc::Result<()> {
        usable(&self.document.model).map_err(|refusal| refused(&refusal))?;
        let Some((name, is_label)) = self.ask_for_a_fault().await? else { return Ok(()) };
        if !self.document.model.has_lines() {
            self.action.faults = vec![name];
            return Ok(());
        }
        self.action.faults = vec![self.declare(&name, is_label).await?];
        for _ in 0..EDIT_PATIENCE.1 {
            match self.server.snapshot(&self.document.buffer.uri) {
                Some(now) if now.generation == self.document.generation => {}
                Some(now) => {
                    self.document = Arc::new(now);
                    break;
                }
                None => break,
            }
            tokio::time::sleep(EDIT_PATIENCE.0).await;
        }
        Ok(())
    }

    /// The name, and whether it is that of a label.
    async fn ask_for_a_fault(&self) -> jsonrpc::Result<Option<(String, bool)>> {
        let candidates = ide::fault_candidates(&self.document.model).into_iter();
        let choices = candidates.map(|candidate| {
            let title = format!("{} ({})", candidate.name, candidate.detail);
            (title, (candidate.name.to_string(), candidate.is_label))
        });
        let instead = "Take the code action \"Declare as fault\" on the line of a transition";
        self.choose("Which is the fault?", choices.collect(), instead).await
    }

    /// Returns the label.
    async fn declare(&self, name: &str, is_label: bool) -> jsonrpc::Result<String> {
        // The user may have typed while the question was open.
        let document = self.announce(|_| ())?;
        let (model, net) = (&document.model, &document.model.net);
        let is_it = |&t: &TransitionId| match is_label {
            true => net[t].label.as_deref() == Some(name),
            false => net[t].name == name,
        };
        let noun = if is_label { "label" } else { "transition" };
        let transition = (net.transition_ids().find(is_it))
            .ok_or_else(|| failure(&format!("The net has no {noun} {}.", code(name))))?;
        let (label, edits) = ide::declare_transition(model, transition).ok_or_else(|| {
            failure(&format!(
                "tinalens cannot write that into {}. `tinalens convert` makes a .net file of it.",
                model.source.name()
            ))
        })?;
        if !edits.is_empty() {
            self.apply(&document, "Declare as fault".into(), edits).await?;
        }
        Ok(label.to_string())
    }
}
