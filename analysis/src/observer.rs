//! `#@ product FILE never TRANSITION...`

use tinalens_checker::observer::{self, Restraint, Restriction, Verdict};
use tinalens_checker::{Answer, Control, Evidence, Stop, TransitionId};
use tinalens_model::words::{code, list, names};
use tinalens_model::{Code, Finding, Location, Model};

use crate::composition::{Composition, Placed};
use crate::footprint::Unasked;
use crate::product_check::ProductCheck;
use crate::report::Report;
use crate::standing::Standing;
use crate::trace::Trace;

#[derive(Clone, Debug)]
pub struct ObserverOutcome {
    pub(crate) check: ProductCheck,
    /// The plain net if the product cannot be built.
    composition: Composition,
    result: Result<Verdict, Unasked>,
}

impl ObserverOutcome {
    pub(crate) fn find(model: &Model, check: &ProductCheck, control: &Control) -> Self {
        let plant = Composition::plain(model);
        let (composition, result) = match check.build(model, control) {
            Ok((product, rest)) => {
                let observer = Composition::plain(&check.other).system;
                let verdict = observer::check(&plant.system, &observer, &check.never, &rest);
                (product, verdict.map_err(Unasked::from))
            }
            Err(why) => (plant, Err(why)),
        };
        Self { check: check.clone(), composition, result }
    }

    pub(crate) fn headline(&self) -> &'static str {
        let verdict = match &self.result {
            Ok(verdict) => verdict,
            Err(why) => return why.headline("cannot be checked"),
        };
        match (&verdict.never_fires, &verdict.follows) {
            (Answer::Unknown(_), _) => "inconclusive",
            (Answer::Refuted(_), _) => "observer fires",
            (_, Some(Answer::Refuted(_))) => "observer never fires, but interferes",
            (Answer::Proved(()), _) => "observer never fires",
        }
    }

    pub(crate) fn standing(&self) -> Standing {
        match self.result.as_ref().map(|verdict| &verdict.never_fires) {
            Err(why) => why.standing(),
            Ok(Answer::Unknown(_)) => Standing::Inconclusive,
            Ok(Answer::Refuted(_)) => Standing::Failed,
            Ok(Answer::Proved(())) => Standing::Passed,
        }
    }

    pub(crate) fn decided_by(&self) -> Vec<&'static str> {
        self.result.iter().flat_map(|verdict| verdict.decided_by.clone()).collect()
    }

    /// What ended any part of the work early.
    pub(crate) fn stop(&self) -> Option<Stop> {
        let verdict = match &self.result {
            Ok(verdict) => verdict,
            Err(why) => return why.stop(),
        };
        verdict.never_fires.reason().or_else(|| verdict.follows.as_ref()?.reason())?.stop()
    }

    pub(crate) fn reports(&self, model: &Model) -> Vec<Report> {
        let (directive, other) = self.check.in_model(model);
        let placed = self.composition.placed(model, Some(other));
        let site = directive.location.clone();
        let verdict = match &self.result {
            Ok(verdict) => verdict,
            Err(why) => return vec![why.report(placed, site)],
        };
        let never = names(self.check.never.iter().map(|&t| &other.net[t].name), "or");
        let report = match (&verdict.never_fires, &verdict.follows) {
            (Answer::Refuted(evidence), _) => self.fires(evidence, site, placed),
            (Answer::Unknown(reason), _) => {
                let what = format!("It is not known whether {never} can fire");
                Report::new(placed.inconclusive(site, &what, *reason, None), Standing::Inconclusive)
            }
            (_, Some(Answer::Refuted(restriction))) => {
                self.interferes(restriction, &never, site, placed)
            }
            (_, Some(Answer::Unknown(reason))) => {
                let what = format!(
                    "No run fires {never}, but it is not known whether the observer holds the net back"
                );
                Report::remark(placed.inconclusive(site, &what, *reason, None))
            }
            (Answer::Proved(()), Some(Answer::Proved(())) | None) => return Vec::new(),
        };
        vec![report]
    }

    fn fires(&self, evidence: &Evidence, site: Location, placed: Placed<'_>) -> Report {
        let last = evidence.sets().pop().expect("the run ends with the forbidden firing");
        let (members, own) = (&placed.net()[last].members, placed.main.net.transitions.len());
        let mut forbidden = self.check.never.iter().map(|t| TransitionId::new(own + t.index()));
        let fired = forbidden.find(|t| members.contains(t)).expect("the last step is forbidden");
        let partners = members.iter().filter(|t| t.index() < own);
        let partners = match list(partners.map(|&t| placed.transition_name(t)), "and") {
            none if none.is_empty() => none,
            partners => format!(", together with {partners}"),
        };
        let how = match evidence {
            Evidence::Run(run) => format!(" at {}{partners}", run.steps[run.steps.len() - 1].date),
            Evidence::Outline(outline) => format!("{partners}: {}", placed.outline(outline)),
        };
        let message =
            format!("{} must never fire, but it can{how}.", placed.transition_name(fired));
        let trace = self.trace(Code::ObserverFires, "How the observer fires", evidence, placed);
        Report::new(Finding::new(Code::ObserverFires, site, message), Standing::Failed)
            .with_run(trace)
    }

    fn interferes(
        &self,
        restriction: &Restriction,
        never: &str,
        site: Location,
        placed: Placed<'_>,
    ) -> Report {
        let (how, cause) = match &restriction.restraint {
            Restraint::Blocks(label) => {
                (format!("keep the net from showing {}", code(label)), None)
            }
            Restraint::StopsTime(transition) => {
                let name = placed.transition_name(*transition);
                let how = format!("stop the net's time, by the upper bound of {name}");
                (how, Some(placed.interval_site(*transition)))
            }
            _ => ("hold the net back".into(), None),
        };
        let message = format!(
            "No run of the product fires {never}, but the observer can {how}. \
             So the check does not cover every run of the net."
        );
        let mut finding = Finding::new(Code::ObserverInterferes, site, message);
        if let Some(site) = cause {
            finding = finding.with_related(site, "this upper bound stops time");
        }
        let title = "How the observer holds the net back";
        let trace = self.trace(Code::ObserverInterferes, title, &restriction.evidence, placed);
        Report::remark(finding).with_run(trace)
    }

    fn trace(&self, code: Code, title: &str, evidence: &Evidence, placed: Placed<'_>) -> Trace {
        Trace::single(format!("{code} {}", self.check.directive), title.into(), evidence, placed)
    }
}
