//! The commands that check the net.

use serde_json::{Value, json};
use tower_lsp::jsonrpc;

use super::Call;
use crate::analysis::{CheckJson, FileJson, Outcome, behaviour_checks, directive_checks};
use crate::lsp::state::Snapshot;

impl Call {
    pub(super) async fn diagnose(&self) -> jsonrpc::Result<Value> {
        let action = self.action.clone();
        let found = self.work("Checking diagnosability", move |model, control| {
            let outcomes: Vec<_> =
                action.questions(model)?.iter().map(|q| q.diagnose(model, control)).collect();
            let faults = outcomes
                .iter()
                .map(|outcome| outcome.json(model))
                .collect::<Result<Vec<_>, _>>()?;
            Ok((outcomes.into_iter().map(Outcome::Fault).collect::<Vec<_>>(), faults))
        });
        let (outcomes, faults) = found.await?;
        let document =
            self.announce(|results| outcomes.iter().for_each(|o| results.record(o.clone())))?;
        self.tell(&outcomes.iter().filter_map(Outcome::answer).collect::<Vec<_>>().join("; "));
        Ok(json!({"faults": faults, "runs": runs(&outcomes, &document)}))
    }

    pub(super) async fn check(&self) -> jsonrpc::Result<Value> {
        let model = &self.document.model;
        for check in directive_checks(model).into_iter().chain(behaviour_checks(model)) {
            let outcome = self
                .work(&check.title(), move |model, control| Ok(check.run(model, control)))
                .await?;
            self.announce(|results| results.record(outcome))?;
        }
        let document = self.announce(|results| results.is_checked = true)?;
        self.tell(&crate::analysis::summary(
            &document.model,
            &document.outcomes,
            &document.reports,
        ));
        let mut result = json!(CheckJson {
            files: vec![FileJson::new(&document.model.source, &document.reports)]
        });
        result["runs"] = runs(&document.outcomes, &document);
        Ok(result)
    }
}

fn runs(outcomes: &[Outcome], document: &Snapshot) -> Value {
    let runs = outcomes.iter().flat_map(|outcome| outcome.runs(&document.model));
    runs.map(|run| json!({"run": run.id, "title": run.title})).collect()
}
