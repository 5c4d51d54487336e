//! Formulas of temporal logic that a command asks of a net, a product or a twin.

use std::sync::Arc;

use tinalens_checker::Control;
use tinalens_model::formula::Reader;
use tinalens_model::{Files, Finding, Model, Requirement, Source};

use super::verdicts::{Told, Verdicts, VerifyJson};
use crate::composition::{Composition, GraphOf};
use crate::report::Report;
use crate::standing::{Refusal, Standing, refusal};

/// Formulas that have been read against the net that they are about.
pub struct FormulaQuestion {
    model: Arc<Model>,
    composition: Composition,
    requirements: Vec<Requirement>,
    findings: Vec<Finding>,
}

/// The answers to a [`FormulaQuestion`].
pub struct Verification {
    question: FormulaQuestion,
    verdicts: Verdicts,
}

impl FormulaQuestion {
    /// Reads each source in turn: a `.ltl` file, or the text of one formula. Later ones see the
    /// definitions of earlier ones. If they hold no formula, those of the directives are taken.
    pub fn read(
        model: Arc<Model>,
        of: &GraphOf,
        sources: Vec<Source>,
        files: &dyn Files,
    ) -> Result<Self, Refusal> {
        let composition = Composition::of(&model, of)?;
        let mut reader = Reader::new(&composition.system, files);
        if sources.is_empty() {
            reader.read_directives(&model);
        }
        sources.into_iter().for_each(|source| reader.read(source));
        let read = reader.finish();
        Ok(Self { model, composition, requirements: read.requirements, findings: read.findings })
    }

    /// The errors and warnings on the text of the formulas.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    pub fn is_empty(&self) -> bool {
        self.requirements.is_empty()
    }

    /// Refuses formulas with an error, and a net that cannot be analysed.
    pub fn verify(self, control: &Control) -> Result<Verification, Refusal> {
        if let Some(error) = self.findings.iter().find(|finding| finding.is_error()) {
            return Err(refusal(error.clone()));
        }
        let verdicts = Verdicts::find(self.composition.clone(), &self.requirements, true, control);
        verdicts.accepted(&self.model)?;
        Ok(Verification { question: self, verdicts })
    }
}

impl Verification {
    /// "2 of 5 fail".
    pub fn headline(&self) -> String {
        self.verdicts.headline()
    }

    pub fn standing(&self) -> Standing {
        self.verdicts.standing()
    }

    /// For each formula in order, a line with its answer, and what there is to add to that.
    pub fn answers(&self) -> impl Iterator<Item = (String, Vec<Report>)> {
        self.each().map(|(requirement, found, reports)| {
            let holds = found.and_then(|found| found.answer.holds());
            let word = holds.map_or("inconclusive", |holds| if holds { "holds" } else { "fails" });
            let said = requirement.messages.as_ref().filter(|_| holds == Some(true));
            let said = said.map(|[yes, _]| format!(" ({yes})")).unwrap_or_default();
            (format!("{word}: {}{said}", requirement.text), reports)
        })
    }

    /// The warning that formulas may hold only because time stops.
    pub fn caveat(&self) -> Option<Report> {
        self.verdicts.caveat(&self.question.model)
    }

    pub fn json(&self) -> VerifyJson {
        VerifyJson::of(self.each(), self.caveat())
    }

    fn each(&self) -> impl Iterator<Item = Told<'_>> {
        self.verdicts.told(&self.question.requirements, "verify", &self.question.model)
    }
}
