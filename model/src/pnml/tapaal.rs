//! The timed-arc nets of TAPAAL, whose tokens have ages. One that tests no age is a plain net.

use roxmltree::Node as Element;
use tinalens_grammar::in_backticks;

use super::values::{is_one_of, setting};
use super::{Malformed, malformed};

/// The arcs of the files that TAPAAL hands to its engines.
pub(super) const ARCS: &[&str] = &["inputArc", "outputArc", "inhibitorArc", "transportArc"];

pub(super) fn wrote(net: Element<'_, '_>) -> bool {
    net.children().any(|element| match element.tag_name().name() {
        "place" => written(element, "invariant").is_some(),
        "arc" => matches!(element.attribute("type"), Some("timed" | "tapnInhibitor" | "transport")),
        name => ARCS.contains(&name),
    })
}

/// Several nets of one file are the components of one model, so none stands alone if they share.
pub(super) fn check_file(root: Element<'_, '_>, nets: usize) -> Result<(), Malformed> {
    for element in root.children() {
        let what = match element.tag_name().name() {
            "shared-place" | "shared-transition" if nets > 1 => {
                "components that share nodes; have TAPAAL merge them into one net first"
            }
            "feature" if element.attribute("isStochastic") == Some("true") => {
                "delays that are drawn at random, which a time Petri net lacks"
            }
            _ => continue,
        };
        return Err(malformed(element, format!("This model of TAPAAL has {what}.")));
    }
    Ok(())
}

/// Refuses a place, a transition or an arc that depends on time. Returns the names of what then means
/// nothing in it. The weight of a transition is for random runs.
pub(super) fn check(element: Element<'_, '_>) -> Result<&'static [&'static str], Malformed> {
    let bare = |text: &str| text.replace(char::is_whitespace, "");
    let interval = written(element, "inscription").filter(|text| is_interval(text));
    let invariant = written(element, "invariant");
    // After the colon stands the number of a pair of transport arcs.
    let what = if let Some(interval) = interval
        && !matches!(bare(interval).split(':').next(), Some("[0,inf)" | "[0,∞)"))
    {
        format!("this arc has the interval {}", in_backticks(interval))
    } else if let Some(invariant) = invariant
        && !is_one_of(&bare(invariant), &["", "<inf", "<∞"])
    {
        format!("this place has the invariant {}", in_backticks(invariant))
    } else if written(element, "urgent").is_some_and(|urgent| !is_one_of(urgent, &["", "false"])) {
        "this transition is urgent".into()
    } else if element.attribute("priority").is_some_and(|priority| priority != "0") {
        "this transition has a priority".into()
    } else {
        return Ok(match element.tag_name().name() {
            "place" => &["invariant"],
            "transition" => &["urgent", "priority", "weight"],
            _ => &[],
        });
    };
    let message = format!(
        "This is a timed-arc net of TAPAAL, and {what}. Its arc intervals and invariants bound the \
         ages of tokens, which a time Petri net lacks, so only an untimed one is read."
    );
    Err(malformed(element, message))
}

/// An input arc has its interval where other tools have its weight.
pub(super) fn is_interval(inscription: &str) -> bool {
    inscription.trim_start().starts_with(['[', '('])
}

/// Old versions write an element where new ones write an attribute.
pub(super) fn written<'a>(element: Element<'a, '_>, name: &str) -> Option<&'a str> {
    element.attribute(name).or_else(|| setting(element, name))
}
