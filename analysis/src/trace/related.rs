//! A run as pointers from a finding to the transitions that fire.

use tinalens_model::Related;
use tinalens_model::words::code;

use super::{RunKind, Trace};

/// The most transitions of a run that a finding points at.
const MAX_RELATED: usize = 24;

impl Trace {
    /// The transitions in the order of firing. Of a long run, those from the fault on, or the last.
    pub fn related(&self) -> Vec<Related> {
        let last_steps = self.steps.len().saturating_sub(MAX_RELATED / 2);
        let first = self.fault_step.map_or(last_steps, |fault| fault.min(last_steps));
        let mut related = Vec::new();
        for (index, step) in self.steps.iter().enumerate().skip(first).take(MAX_RELATED) {
            let subjects: &[&str] = match &step.fired[..] {
                [faulty, healthy] if faulty == healthy => &["both runs fire"],
                [_, _] => &["the faulty run fires", "the healthy run fires"],
                _ => &["the run fires"],
            };
            let remark = match &step.label {
                _ if self.fault_step == Some(index) => ": the fault".into(),
                Some(label) if self.kind == RunKind::Pair => format!(", seen as {}", code(label)),
                _ => String::new(),
            };
            for (who, firing) in subjects.iter().zip(&*step.fired) {
                related.extend(firing.iter().map(|(t, site)| {
                    let name = code(&self.system[*t].name);
                    let message = format!("at {} {who} {name}{remark}", step.date);
                    Related { location: site.clone(), message }
                }));
            }
        }
        related.truncate(MAX_RELATED);
        related
    }
}
