//! `tinalens convert`

use std::io::Write;

use tinalens_checker::Budget;

use super::arguments::{self, Convert, Encoding};
use super::budget::with_progress;
use super::output::{note, print};
use super::{Ending, Failure};
use crate::analysis::{GraphOf, NetEncoding, NetFormat, Standing, Unwritten, written_net};
use crate::model::Model;

pub fn run(arguments: &Convert) -> Ending {
    let (model, of) = arguments.subject.load_with(None)?;
    let encoding = arguments.encode.map(|encoding| match encoding {
        Encoding::Iptpn => NetEncoding::Iptpn,
        Encoding::Composable => NetEncoding::Composable,
    });
    let format = match arguments.to {
        arguments::NetFormat::Net => NetFormat::Net,
        arguments::NetFormat::Pnml => NetFormat::Pnml,
        arguments::NetFormat::Dot => NetFormat::Dot,
    };
    write(&model, &of, encoding, format, arguments.budgets.start())
}

pub fn write(
    model: &Model,
    of: &GraphOf,
    encoding: Option<NetEncoding>,
    format: NetFormat,
    budget: Budget,
) -> Ending {
    let title = "Proving the net safe";
    match with_progress(title, budget, |control| written_net(model, of, encoding, format, control))
    {
        Ok(text) => print(|out| out.write_all(text.as_bytes())).map(|_| Standing::Passed),
        Err(Unwritten::Undecided(finding)) => {
            note("inconclusive", &finding.message);
            Ok(Standing::Inconclusive)
        }
        Err(Unwritten::Refused(refusal)) => Err(Failure::At(refusal)),
        Err(unfit) => Err(Failure::Message(unfit.to_string())),
    }
}
