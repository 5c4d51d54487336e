//! A net, a product or a twin as text, perhaps encoded so that it needs no firing sets.

use std::fmt;

use tinalens_checker::encoding::{self, Cause};
use tinalens_checker::{Control, System};
use tinalens_model::words::sentence;
use tinalens_model::{Code, DirectiveKind, Finding, Model, write};

use crate::composition::{Composition, GraphOf, Placed};
use crate::footprint::budget_beside;
use crate::standing::{Refusal, refusal, usable};

/// A way to turn a net with firing sets into one that Tina's tools take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NetEncoding {
    /// With forbid and permit relations, and no interval on a labelled transition.
    Iptpn,
    /// A plain time Petri net, with no interval on a labelled transition.
    Composable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NetFormat {
    Net,
    Pnml,
    Dot,
}

/// Why a net was not written.
#[derive(Debug)]
#[non_exhaustive]
pub enum Unwritten {
    /// The net has an error, or something that the encoding cannot carry.
    Refused(Refusal),
    /// The format cannot hold the net.
    Unfit(write::Refusal),
    /// A budget ran out before the net was built, or proved fit for the encoding.
    Undecided(Refusal),
}

/// The text of the net, with those of the file's directives that are still about it.
pub fn written_net(
    model: &Model,
    of: &GraphOf,
    encoding: Option<NetEncoding>,
    format: NetFormat,
    control: &Control,
) -> Result<String, Unwritten> {
    usable(model).map_err(Unwritten::Refused)?;
    let control = &budget_beside(model, of, control).map_err(Unwritten::Undecided)?;
    let composition = Composition::of(model, of).map_err(Unwritten::Refused)?;
    let system = match encoding {
        Some(encoding) => encoded(encoding, composition.placed_beside(model), control)?,
        None => composition.system.clone(),
    };
    // A product or a twin is a new net. An encoding keeps the labels and their dates, but adds nodes.
    let annotations = match (of, encoding) {
        (GraphOf::Net, None) => model.annotations(),
        (GraphOf::Net, Some(_)) => diagnosis_lines(model),
        _ => Vec::new(),
    };
    match format {
        NetFormat::Net => write::system_to_net(&system, &annotations).map_err(Unwritten::Unfit),
        NetFormat::Pnml => write::system_to_pnml(&system, &annotations).map_err(Unwritten::Unfit),
        NetFormat::Dot => Ok(write::system_to_dot(&system, &annotations)),
    }
}

fn encoded(how: NetEncoding, placed: Placed<'_>, control: &Control) -> Result<System, Unwritten> {
    let (result, name) = match how {
        NetEncoding::Iptpn => (encoding::iptpn_within(placed.system(), control), "an IPTPN"),
        NetEncoding::Composable => {
            (encoding::composable(placed.system(), control), "a composable net")
        }
    };
    result.map(|encoded| encoded.system).map_err(|why| {
        let site = match (why.place, why.transition) {
            (_, Some(t)) if why.cause == Cause::OpenOnTheRight => placed.interval_site(t),
            (Some(place), _) => placed.place_site(place),
            (_, Some(transition)) => placed.transition_site(transition),
            _ => placed.main.header.clone(),
        };
        let code = match &why.cause {
            Cause::Invalid(error) => {
                return Unwritten::Refused(refusal(placed.explain(error, site)));
            }
            Cause::Undecided(reason) => {
                let what = "It is not known whether the net is safe, which the encoding needs";
                return Unwritten::Undecided(placed.inconclusive(site, what, *reason, None).into());
            }
            Cause::Stopped(stop) => {
                let what = "The net was not encoded";
                return Unwritten::Undecided(placed.inconclusive(site, what, *stop, None).into());
            }
            Cause::TooLarge => Code::LimitExceeded,
            _ => Code::Unsupported,
        };
        let message = sentence(&format!("the net cannot be written as {name}: {why}"));
        Unwritten::Refused(refusal(Finding::new(code, site, message)))
    })
}

fn diagnosis_lines(model: &Model) -> Vec<String> {
    let lines = model.directives.iter().filter(|directive| {
        use DirectiveKind::{Fault, Hide, Pattern};
        matches!(directive.kind, Fault { .. } | Hide { .. } | Pattern { .. })
    });
    lines.map(|directive| directive.location.text().into()).collect()
}

impl fmt::Display for Unwritten {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(finding) | Self::Undecided(finding) => f.write_str(&finding.message),
            Self::Unfit(refusal) => refusal.fmt(f),
        }
    }
}

impl std::error::Error for Unwritten {}
