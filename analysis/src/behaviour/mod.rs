//! What a net does, whatever its file asks.

mod dead;
mod runs;

use tinalens_checker::{self as checker, Behaviour, Control, Error, Stop};
use tinalens_model::words::count;
use tinalens_model::{Code, Finding, Location, Model, Severity};

use crate::composition::{Composition, Placed};
use crate::product_check::ProductCheck;
use crate::report::Report;
use crate::size::size;
use crate::standing::Standing;

pub(super) use dead::death_sentence;

#[derive(Clone, Debug)]
pub struct BehaviourOutcome {
    /// A product is searched for a timelock only: the rest is reported on each net.
    pub(super) product: Option<ProductCheck>,
    /// The plain net if the product cannot be built.
    composition: Composition,
    pub(super) result: Result<Behaviour, Error>,
}

impl BehaviourOutcome {
    pub(super) fn find(model: &Model, product: Option<&ProductCheck>, control: &Control) -> Self {
        let explore = |composition: Composition| {
            let result = checker::behaviour(&composition.system, control);
            (composition, result)
        };
        let (composition, result) = match product.map(|p| Composition::product(model, &p.other)) {
            None => explore(Composition::plain(model)),
            Some(Ok(composition)) => explore(composition),
            Some(Err(error)) => (Composition::plain(model), Err(error)),
        };
        Self { product: product.cloned(), composition, result }
    }

    pub(super) fn headline(&self) -> String {
        match &self.result {
            Err(_) => "cannot be explored".into(),
            Ok(behaviour) if behaviour.unbounded.is_some() => "unbounded".into(),
            Ok(behaviour) if behaviour.timelock.is_some() => "timelock".into(),
            Ok(behaviour) => size(&behaviour.summary),
        }
    }

    pub(super) fn standing(&self) -> Standing {
        let is_locked = self.result.as_ref().is_ok_and(|found| found.timelock.is_some());
        if is_locked && self.product.is_some() { Standing::Failed } else { Standing::Passed }
    }

    pub(super) fn reports(&self, model: &Model) -> Vec<Report> {
        let product = self.product.as_ref().map(|product| product.in_model(model));
        let placed = self.composition.placed(model, product.map(|(_, other)| other));
        let directive = product.map(|(directive, _)| directive.location.clone());
        let site = directive.clone().unwrap_or_else(|| model.header.clone());
        let behaviour = match &self.result {
            Ok(behaviour) => behaviour,
            Err(error) => {
                // Nobody asked about the net alone, but a product was asked for.
                let severity = if product.is_some() { Severity::Warning } else { Severity::Hint };
                return vec![Report::remark(placed.explain(error, site).with_severity(severity))];
            }
        };

        let index = self.product.as_ref().map(|product| product.directive);
        let timelock = behaviour.timelock.as_ref();
        let mut reports: Vec<Report> = timelock
            .map(|lock| runs::timelock(lock, index.zip(directive), placed))
            .into_iter()
            .collect();
        if self.product.is_none() {
            reports.extend(behaviour.unbounded.as_ref().map(|pump| runs::unbounded(pump, placed)));
            reports.extend(behaviour.deadlock.as_ref().map(|run| runs::deadlock(run, placed)));
            reports.extend(behaviour.whole.iter().flat_map(|whole| dead::reports(whole, model)));
        }
        reports.extend(self.incomplete(behaviour, site, placed).map(Report::remark));
        reports
    }

    /// What is left unknown, unless another finding already explains it.
    fn incomplete(
        &self,
        behaviour: &Behaviour,
        site: Location,
        placed: Placed<'_>,
    ) -> Option<Finding> {
        let stop = behaviour.summary.stop?;
        let classes = count(behaviour.summary.classes, "class");
        if stop == Stop::LongRun {
            let message =
                "A deadlock or a timelock can be reached, by a run that is too long to show.";
            return Some(Finding::new(Code::Inconclusive, site, message));
        }
        if self.product.is_some() {
            let what = format!("Only {classes} of the product were searched for a timelock");
            let finding = placed.inconclusive(site, &what, stop, behaviour.growing);
            return behaviour.timelock.is_none().then(|| finding.with_severity(Severity::Hint));
        }
        if behaviour.unbounded.is_some() {
            return None;
        }
        let suspect = match stop {
            Stop::TokenOverflow(place) => Some(place),
            _ => behaviour.growing,
        };
        let what = format!("The net was explored only in part ({classes})");
        let finding = placed.inconclusive(site, &what, stop, behaviour.growing);
        Some(match suspect {
            Some(place) => {
                Finding { location: placed.place_site(place), related: Vec::new(), ..finding }
            }
            None => finding.with_severity(Severity::Hint),
        })
    }
}
