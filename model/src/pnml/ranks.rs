//! The priorities of PIPE's stochastic nets: an immediate transition goes before those of a lower
//! `priority`, and before every timed one.

use std::collections::BTreeMap;

use roxmltree::Node as Element;
use tinalens_checker::TransitionId;

use super::values::{is_one_of, setting, whole_number};
use super::{Malformed, span_of};
use crate::builder::Builder;

pub(super) fn prioritise(
    builder: &mut Builder,
    transitions: &[(TransitionId, Element<'_, '_>)],
) -> Result<(), Malformed> {
    let mut ranks: BTreeMap<Option<u32>, (Vec<TransitionId>, Element<'_, '_>)> = BTreeMap::new();
    for &(transition, element) in transitions {
        let is_timed = setting(element, "timed").is_some_and(|timed| is_one_of(timed, &["true"]));
        let rank = match setting(element, "priority") {
            _ if is_timed => None,
            None | Some("") => Some(1),
            Some(written) => Some(whole_number(element, written, u32::MAX)?),
        };
        ranks.entry(rank).or_insert((Vec::new(), element)).0.push(transition);
    }
    for ((lower, _), (higher, first)) in ranks.values().zip(ranks.values().skip(1)) {
        builder.add_priorities(higher, lower, span_of(*first));
    }
    Ok(())
}
