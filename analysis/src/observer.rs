//! `#@ product FILE never TRANSITION...`

use tinalens_checker::{
    self as checker, Control, Ending, Error, Evidence, Interference, Observation, Run, Step, Stop,
    TimedRun, TransitionId,
};
use tinalens_model::words::{code, list};
use tinalens_model::{Code, Directive, DirectiveKind, Finding, Model};

use crate::composition::{Composition, Placed};
use crate::product_check::ProductCheck;
use crate::report::Report;
use crate::standing::Standing;
use crate::trace::Trace;

#[derive(Clone, Debug)]
pub struct ObserverOutcome {
    pub(crate) check: ProductCheck,
    /// The plain net if the product cannot be built.
    composition: Composition,
    result: Result<Answer, Error>,
}

#[derive(Clone, Debug)]
struct Answer {
    fires: Result<Option<Run>, Stop>,
    interference: Result<Option<Interference>, Stop>,
}

impl ObserverOutcome {
    pub(crate) fn find(model: &Model, check: &ProductCheck, control: &Control) -> Self {
        let (composition, result) = match Composition::product(model, &check.other) {
            Ok(product) => {
                (product, checker::observe(&model.net, &check.other.net, &check.never, control))
            }
            Err(error) => (Composition::plain(model), Err(error)),
        };
        let result =
            result.map(|Observation { fires, interference, .. }| Answer { fires, interference });
        Self { check: check.clone(), composition, result }
    }

    pub(crate) fn headline(&self) -> &'static str {
        match &self.result {
            Err(_) => "cannot be checked",
            Ok(Answer { fires: Err(_), .. }) => "inconclusive",
            Ok(Answer { fires: Ok(Some(_)), .. }) => "observer fires",
            Ok(Answer { interference: Ok(Some(_)), .. }) => "observer never fires, but interferes",
            Ok(_) => "observer never fires",
        }
    }

    pub(crate) fn standing(&self) -> Standing {
        match self.result.as_ref().map(|answer| &answer.fires) {
            Err(_) => Standing::Refused,
            Ok(Err(_)) => Standing::Inconclusive,
            Ok(Ok(Some(_))) => Standing::Failed,
            Ok(Ok(None)) => Standing::Passed,
        }
    }

    pub(crate) fn stop(&self) -> Option<Stop> {
        let answer = self.result.as_ref().ok()?;
        answer.fires.as_ref().err().or(answer.interference.as_ref().err()).copied()
    }

    pub(crate) fn reports(&self, model: &Model) -> Vec<Report> {
        let (directive, other) = self.check.in_model(model);
        let placed = self.composition.placed(model, Some(other));
        let site = directive.location.clone();
        let never = || list(self.check.never.iter().map(|&t| code(&other.net[t].name)), "or");
        let report = match &self.result {
            Err(error) => Report::new(placed.explain(error, site), Standing::Refused),
            Ok(Answer { fires: Ok(Some(run)), .. }) => self.fires(run, directive, placed),
            Ok(Answer { fires: Err(stop), .. }) => {
                let what = format!("It is not known whether {} can fire", never());
                Report::new(placed.inconclusive(site, &what, *stop, None), Standing::Inconclusive)
            }
            Ok(Answer { interference: Ok(Some(interference)), .. }) => {
                self.interferes(interference, &never(), directive, placed)
            }
            Ok(Answer { interference: Err(stop), .. }) => {
                let what = format!(
                    "No run fires {}, but it is not known whether the observer holds the net back",
                    never()
                );
                Report::remark(placed.inconclusive(site, &what, *stop, None))
            }
            Ok(_) => return Vec::new(),
        };
        vec![report]
    }

    fn fires(&self, run: &[Step], directive: &Directive, placed: Placed<'_>) -> Report {
        let last = run.last().expect("the run ends with the forbidden firing");
        let members = &placed.net()[last.set].members;
        let in_product =
            |t: TransitionId| TransitionId::new(placed.main.net.transitions.len() + t.index());
        let DirectiveKind::Product { never, .. } = &directive.kind else {
            unreachable!("an observer is named by a product directive")
        };
        let fired = (never.iter().find(|t| members.contains(&in_product(t.value))))
            .expect("the run ends with the forbidden firing");
        let partners = members.iter().filter(|t| t.index() < placed.main.net.transitions.len());
        let partners = list(partners.map(|&t| placed.transition_name(t)), "and");
        let message = format!(
            "{} must never fire, but it can at {}{}.",
            placed.transition_name(in_product(fired.value)),
            last.date,
            if partners.is_empty() { partners } else { format!(", together with {partners}") }
        );
        let finding = Finding::new(Code::ObserverFires, directive.location.clone(), message);
        let trace = self.trace(Code::ObserverFires, "How the observer fires", run, placed);
        Report::new(finding, Standing::Failed).with_run(trace)
    }

    fn interferes(
        &self,
        interference: &Interference,
        never: &str,
        directive: &Directive,
        placed: Placed<'_>,
    ) -> Report {
        let (run, how, cause) = match interference {
            Interference::Blocks { run, label } => {
                (run, format!("can keep the net from showing {}", code(label)), None)
            }
            Interference::StopsTime { run, transition } => {
                let name = placed.transition_name(*transition);
                let how = format!("can stop the net's time, by the upper bound of {name}");
                (run, how, Some(placed.interval_site(*transition)))
            }
        };
        let message = format!(
            "No run of the product fires {never}, but the observer {how}. \
             So the check does not cover every run of the net."
        );
        let mut finding =
            Finding::new(Code::ObserverInterferes, directive.location.clone(), message);
        if let Some(site) = cause {
            finding = finding.with_related(site, "this upper bound stops time");
        }
        let title = "How the observer holds the net back";
        Report::remark(finding).with_run(self.trace(Code::ObserverInterferes, title, run, placed))
    }

    fn trace(&self, code: Code, title: &str, run: &[Step], placed: Placed<'_>) -> Trace {
        let run = Evidence::Run(TimedRun::new(run.to_vec(), Ending::Ends));
        Trace::single(format!("{code} {}", self.check.directive), title.into(), &run, placed)
    }
}
