//! What a net does whatever its file asks, and whether time can always go on in its product.

mod caveat;
mod dead;
mod locks;
mod runs;
mod window;

use tinalens_checker::behaviour::{self, Exploration, Locks};
use tinalens_checker::{Answer, Control, Reason, Stop};
use tinalens_model::words::count;
use tinalens_model::{Finding, Location, Model, Severity};

use crate::composition::{Composition, Placed};
use crate::footprint::{Unasked, budget_for};
use crate::product_check::ProductCheck;
use crate::report::Report;
use crate::size::size;
use crate::standing::Standing;

pub(super) use caveat::{Caveat, CaveatJson};
pub(super) use dead::why_it_never_fires;
pub(super) use window::window_sentence;

#[derive(Clone, Debug)]
pub struct BehaviourOutcome {
    /// A product is searched for locks only: the rest is reported on each net.
    pub(super) product: Option<ProductCheck>,
    /// The plain net if the product cannot be built.
    composition: Composition,
    result: Result<Found, Unasked>,
}

#[derive(Clone, Debug)]
enum Found {
    OfNet(Box<Exploration>),
    OfProduct(Box<Locks>),
}

impl BehaviourOutcome {
    pub(super) fn find(model: &Model, product: Option<&ProductCheck>, control: &Control) -> Self {
        let (composition, result) = match product.map(|p| p.build(model, control)) {
            None => {
                let net = Composition::plain(model);
                let result = behaviour::explore(&net.system, &budget_for(&net.system, control));
                (net, result.map(|found| Found::OfNet(found.into())).map_err(Unasked::from))
            }
            Some(Ok((product, rest))) => {
                let result = behaviour::locks(&product.system, &rest);
                (product, result.map(|found| Found::OfProduct(found.into())).map_err(Unasked::from))
            }
            Some(Err(error)) => (Composition::plain(model), Err(error)),
        };
        Self { product: product.cloned(), composition, result }
    }

    /// What is known of the net itself.
    pub(super) fn exploration(&self) -> Option<&Exploration> {
        match &self.result {
            Ok(Found::OfNet(found)) => Some(found),
            Ok(Found::OfProduct(_)) | Err(_) => None,
        }
    }

    pub(super) fn headline(&self) -> String {
        match &self.result {
            Err(why) => why.headline("cannot be explored"),
            Ok(Found::OfNet(found)) if found.growth.is_some() => "unbounded",
            Ok(Found::OfNet(found)) if found.timelock.refutation().is_some() => "timelock",
            Ok(Found::OfNet(found)) => return size(&found.summary),
            Ok(Found::OfProduct(found)) => match (&found.timelock, &found.zeno_trap) {
                (Answer::Refuted(_), _) => "timelock",
                (Answer::Unknown(_), _) => "inconclusive",
                (_, Some(Answer::Refuted(_))) => "Zeno trap",
                (_, Some(Answer::Proved(()))) => "time always goes on",
                (_, Some(Answer::Unknown(_)) | None) => "no timelock",
            },
        }
        .into()
    }

    /// Nobody asked about the net alone, so nothing that is found of it fails a check.
    pub(super) fn standing(&self) -> Standing {
        match &self.result {
            Err(why) if self.product.is_some() => why.standing(),
            Err(_) | Ok(Found::OfNet(_)) => Standing::Passed,
            Ok(Found::OfProduct(found)) => match (&found.timelock, &found.zeno_trap) {
                (Answer::Refuted(_), _) | (_, Some(Answer::Refuted(_))) => Standing::Failed,
                (Answer::Unknown(_), _) => Standing::Inconclusive,
                (Answer::Proved(()), _) => Standing::Passed,
            },
        }
    }

    /// What ended any part of the work early.
    pub(super) fn stop(&self) -> Option<Stop> {
        match &self.result {
            Err(why) => why.stop(),
            Ok(Found::OfNet(found)) => found.stop,
            Ok(Found::OfProduct(found)) => {
                found.timelock.reason().or_else(|| found.zeno_trap.as_ref()?.reason())?.stop()
            }
        }
    }

    pub(super) fn reports(&self, model: &Model) -> Vec<Report> {
        let product = self.product.as_ref().map(|product| product.in_model(model));
        let placed = self.composition.placed(model, product.map(|(_, other)| other));
        let site = product.map_or(&model.header, |(directive, _)| &directive.location).clone();
        match (&self.result, &self.product) {
            (Err(why), None) => {
                vec![Report::remark(why.report(placed, site).finding.with_severity(Severity::Hint))]
            }
            (Err(why), Some(_)) => {
                vec![why.report(placed, site)]
            }
            (Ok(Found::OfNet(found)), _) => reports_of_net(found, site, placed),
            (Ok(Found::OfProduct(found)), product) => {
                let index = product.as_ref().map_or(0, |product| product.directive);
                locks::of_product(found, index, site, placed).into_iter().collect()
            }
        }
    }
}

fn reports_of_net(found: &Exploration, header: Location, placed: Placed<'_>) -> Vec<Report> {
    let with_runs = [
        found.timelock.refutation().map(|lock| locks::of_net(lock, placed)),
        found.growth.as_ref().map(|growth| runs::unbounded(growth, placed)),
        found.deadlock.refutation().map(|evidence| runs::deadlock(evidence, placed)),
    ];
    let mut reports: Vec<Report> = with_runs.into_iter().flatten().collect();
    reports.extend(dead::reports(found, placed.main));
    reports.extend(incomplete(found, header, placed).map(Report::remark));
    reports
}

/// What is left unknown, unless the finding on an unbounded place already explains it.
fn incomplete(found: &Exploration, header: Location, placed: Placed<'_>) -> Option<Finding> {
    if found.growth.is_some() {
        return None;
    }
    let (what, reason) = match (found.summary.stop, &found.dead) {
        (Some(stop), _) => {
            let classes = count(found.summary.classes, "class");
            (format!("The net was explored only in part ({classes})"), stop.into())
        }
        (None, None) => {
            ("It is not known whether every transition fires".into(), found.stop?.into())
        }
        (None, Some(_)) => {
            ("It is not known whether time can stop".into(), found.timelock.reason()?)
        }
    };
    let suspect = match reason {
        Reason::Stopped(Stop::TokenOverflow(place)) => Some(place),
        _ => found.growing,
    };
    let finding = placed.inconclusive(header, &what, reason, found.growing);
    Some(match suspect {
        Some(place) => {
            Finding { location: placed.place_site(place), related: Vec::new(), ..finding }
        }
        None => finding.with_severity(Severity::Hint),
    })
}
