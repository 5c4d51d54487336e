//! Runs saved and loaded as Tina's scenarios.

use std::sync::Arc;

use serde::Serialize;
use tinalens_checker::stepper::date_scenario;
use tinalens_checker::{Control, SetId};
use tinalens_model::scenario::{self, Scenario};
use tinalens_model::{Code, Finding, Source};

use super::Stepper;
use crate::standing::{Refusal, refusal};
use crate::trace::{RunJson, Tokens};

/// The JSON of `play`.
#[derive(Clone, Debug, Serialize)]
pub struct PlayJson {
    /// Whether the whole scenario was played.
    played: bool,
    /// As far as it was played.
    run: RunJson,
    date: String,
    marking: Vec<Tokens>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<FailureJson>,
}

#[derive(Clone, Debug, Serialize)]
struct FailureJson {
    /// Counted from 1.
    step: usize,
    line: usize,
    column: usize,
    message: String,
}

impl Stepper {
    /// The run so far, as the text of a `.scn` file.
    pub fn scenario(&self) -> String {
        scenario::write(self.net(), &self.state.run())
    }

    /// Plays a scenario in place of the run so far, dating it if it has no dates. It fails if not even
    /// its first step can be played. If a later one cannot, [`Stepper::note`] says why.
    pub fn load_scenario(&mut self, text: &str, _: &Control) -> Result<(), String> {
        let before = self.state.clone();
        let Err(failure) = self.play(Source::new(None, text.into())) else { return Ok(()) };
        let message = format!("Line {}: {}", failure.location.line_and_column().0, failure.message);
        if self.state.steps().is_empty() {
            self.state = before;
            return Err(message);
        }
        self.note = Some(message);
        Ok(())
    }

    /// Plays a scenario in place of the run so far, up to the first step that cannot be read or
    /// played. The error stands on that step.
    pub fn play(&mut self, source: Source) -> Result<(), Refusal> {
        let source = Arc::new(source);
        let Scenario { steps, until, error, .. } = scenario::read(&source, self.net());
        self.state.rewind(0);
        self.note = None;
        let at_step = |position: usize, why: String| {
            let message = format!("Step {} fails. {why}", position + 1);
            refusal(Finding::new(Code::UnplayableStep, steps[position].location.clone(), message))
        };
        if steps.iter().all(|step| step.date.is_none()) {
            let sets: Vec<SetId> = steps.iter().map(|step| step.set).collect();
            let dating = date_scenario(self.state.system(), &sets).map_err(|error| {
                refusal(self.placed().explain(&error, self.model.header.clone()))
            })?;
            for (position, step) in dating.steps.iter().enumerate() {
                self.fire_at(step.set, step.date).map_err(|why| at_step(position, why))?;
            }
            if let Some(failure) = dating.failure {
                let set = sets[failure.step];
                let obstacles = self.state.dates(set).err().unwrap_or(vec![failure.obstacle]);
                return Err(at_step(failure.step, self.refused(set, None, &obstacles)));
            }
        }
        for (position, step) in steps.iter().enumerate() {
            if let Some(date) = step.date {
                self.fire_at(step.set, date).map_err(|why| at_step(position, why))?;
            }
        }
        if let Some(error) = error {
            return Err(refusal(error));
        }
        until.map_or(Ok(()), |date| self.wait_until(date)).map_err(|why| {
            let end = tinalens_grammar::Span::at(source.text.trim_end().len() as u32);
            refusal(Finding::new(Code::UnplayableStep, source.at(end), why))
        })
    }

    /// The run and the state that it ends in, with the error of [`Stepper::play`] if it had one.
    pub fn json(&self, failure: Option<&Finding>) -> PlayJson {
        let marking = self.marking(&|_| ()).into_iter();
        PlayJson {
            played: failure.is_none(),
            run: self.trace().json(),
            date: self.date().to_string(),
            marking: marking
                .map(|held| Tokens { place: held.place, tokens: held.tokens })
                .collect(),
            failure: failure.map(|finding| {
                let (line, column) = finding.location.line_and_column();
                let step = self.state.steps().len() + 1;
                FailureJson { step, line, column, message: finding.message.clone() }
            }),
        }
    }
}
