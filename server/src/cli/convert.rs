//! `tinalens convert`

use std::io::Write;

use super::arguments::{Convert, NetFormat};
use super::output::print;
use super::{Ending, Failure};
use crate::analysis::{GraphOf, Standing, composed_net};
use crate::model::Model;
use crate::model::write::{to_dot, to_net, to_pnml};

pub fn run(arguments: &Convert) -> Ending {
    let (model, of) = arguments.subject.load_with(None)?;
    write(&model, &of, arguments.to)
}

pub fn write(model: &Model, of: &GraphOf, format: NetFormat) -> Ending {
    let net = composed_net(model, of)?;
    // A product or a twin is a new net, which the directives of the file are not about.
    let annotations = if matches!(of, GraphOf::Net) { model.annotations() } else { Vec::new() };
    let text = match format {
        NetFormat::Net => to_net(&net, &annotations),
        NetFormat::Pnml => to_pnml(&net, &annotations),
        NetFormat::Dot => Ok(to_dot(&net, &annotations)),
    };
    let text = text.map_err(|refusal| Failure::Message(refusal.to_string()))?;
    print(|out| out.write_all(text.as_bytes()))?;
    Ok(Standing::Passed)
}
