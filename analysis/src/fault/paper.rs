//! The twin-plant cycle test: is there any cycle after the fault in the twin?

use tinalens_checker::{Answer, Control, diagnosis};
use tinalens_model::{Code, Finding, Model};

use crate::composition::{Composition, system_of};
use crate::footprint::too_large;
use crate::question::FaultQuestion;
use crate::standing::{Refusal, refusal};
use crate::trace::Trace;

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "its cases are released")]
pub enum PaperTest {
    NoCycle,
    Cycle(Trace),
    Inconclusive(Finding),
}

impl PaperTest {
    /// Tests the fault with this label, observing all the others.
    pub fn run(model: &Model, fault: &str, control: &Control) -> Result<Self, Refusal> {
        let question = FaultQuestion::bare(fault);
        question.names_a_label(model)?;
        let control = &match question.admit(model, control) {
            Ok(rest) => rest,
            Err(stop) => {
                return Ok(Self::Inconclusive(too_large(stop, question.site(model), model)));
            }
        };
        let found = diagnosis::cycle_test(&system_of(model), fault, &[], control)
            .map_err(|error| refusal(question.explain(&error, model)))?;
        Ok(match found.answer {
            Answer::Proved(()) => Self::NoCycle,
            Answer::Refuted(pair) => {
                Self::Cycle(question.trace(Code::NotDiagnosable, &pair, model))
            }
            Answer::Unknown(reason) => {
                let what = "It is not known whether the twin has a cycle after the fault";
                let plain = Composition::plain(model);
                let site = question.site(model);
                Self::Inconclusive(
                    plain.placed_beside(model).inconclusive(site, what, reason, None),
                )
            }
        })
    }
}
