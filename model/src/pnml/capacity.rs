//! The capacity of a place, as an inhibitor arc to each transition that adds tokens to it.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use roxmltree::Node as Element;
use tinalens_checker::{ArcKind, MAX_TOKENS, PlaceId};

use super::values::{child, is_one_of, value, whole_number};
use super::{Malformed, malformed};
use crate::builder::Builder;
use crate::words::code;

/// What one transition does to one place.
#[derive(Default)]
struct Flow {
    taken: u64,
    given: u64,
    resets: bool,
}

pub(super) fn enforce(
    builder: &mut Builder,
    net: Element<'_, '_>,
    places: &[(PlaceId, Element<'_, '_>)],
) -> Result<(), Malformed> {
    let capacities = capacities(builder, places)?;
    // PIPE takes tokens before it counts those that it gives. Other tools may not.
    let takes_first = net.attribute("type") == Some("P/T net");
    for t in builder.top.net.transition_ids().take_while(|_| !capacities.is_empty()) {
        let mut flows: BTreeMap<PlaceId, Flow> = BTreeMap::new();
        for arc in builder.top.net[t].arcs.iter().filter(|arc| capacities.contains_key(&arc.place))
        {
            let flow = flows.entry(arc.place).or_default();
            match arc.kind {
                ArcKind::Input => flow.taken += u64::from(arc.weight),
                ArcKind::Output => flow.given += u64::from(arc.weight),
                ArcKind::Reset => flow.resets = true,
                ArcKind::Read
                | ArcKind::Inhibitor
                | ArcKind::Stopwatch
                | ArcKind::StopwatchInhibitor => {}
            }
        }
        for (place, flow) in flows.into_iter().filter(|(_, flow)| flow.given > 0) {
            let (capacity, element) = capacities[&place];
            let gain = flow.given.saturating_sub(flow.taken);
            let why = if flow.resets || flow.taken > 0 && !takes_first {
                "both takes from it and gives to it, and tools differ on when that may happen"
            } else if gain > capacity.into() {
                "adds more tokens than that, and so could never fire"
            } else {
                let limit = if gain == 0 { 0 } else { capacity - gain as u32 + 1 };
                builder.add_arc(t, place, ArcKind::Inhibitor, limit);
                continue;
            };
            let (place, t) = (code(&builder.top.net[place].name), code(&builder.top.net[t].name));
            return Err(malformed(
                element,
                format!("{place} has the capacity {capacity}, but {t} {why}."),
            ));
        }
    }
    Ok(())
}

/// Those that are a limit: PIPE writes 0 for none.
fn capacities<'a, 'text>(
    builder: &Builder,
    places: &[(PlaceId, Element<'a, 'text>)],
) -> Result<HashMap<PlaceId, (u32, Element<'a, 'text>)>, Malformed> {
    let mut capacities = HashMap::new();
    for &(place, element) in places {
        let Some(written) = value(element, "capacity")? else { continue };
        let holder = child(element, "capacity").unwrap_or(element);
        if is_one_of(written.trim(), &["", "0", "-1", "inf", "infinity", "infinite", "unbounded"]) {
            continue;
        }
        let (capacity, node) =
            (whole_number(holder, written, MAX_TOKENS)?, &builder.top.net[place]);
        if node.tokens > capacity {
            let message = format!(
                "{} starts with more tokens than its capacity, {capacity}.",
                code(&node.name)
            );
            return Err(malformed(holder, message));
        }
        capacities.insert(place, (capacity, holder));
    }
    Ok(capacities)
}
