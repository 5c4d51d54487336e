//! What each tool adds to the standard, and whether it can be left out.

use hashbrown::HashSet;
use roxmltree::Node as Element;
use tinalens_grammar::in_backticks;

use super::values::{is_one_of, setting};
use super::{Malformed, malformed, span_of, tapaal};
use crate::builder::Builder;
use crate::{Code, Finding, Severity};

/// Anywhere, these mean nothing to the behaviour.
const DECORATION: &[&str] =
    &["name", "graphics", "toolspecific", "description", "documentation", "comment", "note"];
/// In a net or a page: notes, goals of analyses, and declarations that matter only where they are used.
const BESIDE_NODES: &[&str] = &[
    "labels",
    "token",
    "stategroup",
    "definition",
    "rateparameter",
    "finalmarkings",
    "finalmarking",
    "variables",
    "ports",
];
/// What a transition of a net with data or with ports does besides moving tokens.
const SIDE_EFFECTS: &[&str] = &["readvariable", "writevariable", "send", "receive", "synchronize"];
/// The marks of a coloured net.
const COLOURS: &[&str] = &["declaration", "hlinitialmarking", "hlinscription", "condition"];
/// The numbers that some tools put in attributes.
const COUNTS: &[&str] = &["initialMarking", "inscription", "weight", "capacity"];
/// Attributes that would say when a transition fires.
const TIMING_ATTRIBUTES: &[&str] = &["invariant", "delay", "priority", "urgent"];
/// Words for timing in a tool's own section.
const TIMING: &[&str] = &[
    "time",
    "timed",
    "timing",
    "delay",
    "duration",
    "processingtime",
    "rate",
    "interval",
    "eft",
    "lft",
    "distribution",
    "distributiontype",
    "stochastic",
];

/// An element of a net or a page that is no node, arc or page.
pub(super) fn check_in_net(element: Element<'_, '_>) -> Result<(), Malformed> {
    let name = lower_name(element);
    match DECORATION.contains(&&*name) || BESIDE_NODES.contains(&&*name) {
        true => Ok(()),
        false => Err(unknown(element)),
    }
}

/// A place, a transition or an arc. What is not known may change the meaning.
pub(super) fn check(element: Element<'_, '_>, is_tapaal: bool) -> Result<(), Malformed> {
    let kind = element.tag_name().name();
    let (read, skipped): (&[&str], &[&str]) = match kind {
        "place" => (
            &["label", "initialMarking", "marking", "capacity", "type"],
            &["tagged", "finalmarking"],
        ),
        "transition" => (
            &["label", "delay", "timed", "priority", "guard", "type"],
            &["orientation", "rate", "infiniteserver", "silent", "player"],
        ),
        _ => (&["label", "inscription", "weight", "type", "arctype"], &["arcpath", "tagged"]),
    };
    let checked = if is_tapaal { tapaal::check(element)? } else { &[] };
    let is_read = |name| COUNTS.contains(name) && read.contains(name) || checked.contains(name);
    let mut unread = COUNTS.iter().chain(TIMING_ATTRIBUTES).filter(|name| !is_read(name));
    if let Some(name) = unread.find(|&&name| element.has_attribute(name)) {
        return Err(malformed(element, format!("The attribute `{name}` is not standard PNML.")));
    }
    let mut seen = Vec::new();
    for child in element.children().filter(Element::is_element) {
        match child.tag_name().name() {
            name if seen.contains(&name) => {
                return Err(malformed(child, format!("`{name}` is given twice.")));
            }
            name if read.contains(&name) => seen.push(name),
            _ if [DECORATION, skipped, SIDE_EFFECTS, checked]
                .iter()
                .any(|all| all.contains(&&*lower_name(child))) => {}
            _ => return Err(unknown(child)),
        }
    }
    if matches!(kind, "place" | "transition") { check_node(element) } else { Ok(()) }
}

fn check_node(node: Element<'_, '_>) -> Result<(), Malformed> {
    let guards = [node.attribute("guard"), setting(node, "guard")].into_iter().flatten();
    if let Some(guard) = guards.map(str::trim).find(|guard| !is_one_of(guard, &["", "true"])) {
        let guard = in_backticks(guard);
        return Err(malformed(
            node,
            format!("The guard {guard} tests data, which a place/transition net lacks."),
        ));
    }
    let has_sort =
        node.children().flat_map(|child| child.children()).any(|c| c.has_tag_name("structure"));
    match setting(node, "type") {
        Some(_) if has_sort => Err(coloured(node, "type")),
        // Yasper's kinds of place differ only in how it simulates cases.
        Some(kind) if !is_one_of(kind, &["", "normal", "and", "channel", "store"]) => {
            let (kind, noun) = (in_backticks(kind), node.tag_name().name());
            Err(malformed(
                node,
                format!("A {noun} of the type {kind} has no meaning in a place/transition net."),
            ))
        }
        _ => Ok(()),
    }
}

/// Says once for each tool and each kind what the file holds and the net does not.
pub(super) fn hint_at_dropped(builder: &mut Builder, net: Element<'_, '_>) {
    let mut said = HashSet::new();
    let mut pending: Vec<_> = net.children().rev().collect();
    while let Some(element) = pending.pop() {
        let dropped = match &*lower_name(element) {
            "toolspecific" => in_section(element),
            "timed" if element.parent().and_then(|t| setting(t, "timed")).is_some_and(|t| is_one_of(t, &["true"])) => Some((
                Severity::Hint,
                "The rates of timed transitions are not read, so each may fire after any delay.".into(),
            )),
            "send" | "receive" | "synchronize" => Some((
                Severity::Hint,
                "The ports are not read, so the net runs as if its partners were always ready.".into(),
            )),
            _ => {
                pending.extend(element.children().rev().filter(Element::is_element));
                None
            }
        };
        if let Some((severity, message)) =
            dropped.filter(|(_, message)| said.insert(message.clone()))
        {
            let finding = Finding::new(Code::DroppedDetail, builder.at(span_of(element)), message);
            builder.findings.push(finding.with_severity(severity));
        }
    }
}

fn in_section(section: Element<'_, '_>) -> Option<(Severity, String)> {
    let (tool, holder) = (section.attribute("tool").unwrap_or("?"), section.parent()?);
    // WoPeD keeps the settings of its simulations in the net's own section.
    if tool == "tinalens" || tool == "WoPeD" && holder.has_tag_name("net") {
        return None;
    }
    let (severity, what) = settings(section).find_map(|(key, value)| {
        let is_special = |word| is_one_of(word, &["inhibitor", "reset", "read", "test"]);
        let is_set = !is_one_of(value, &["", "0", "0.0", "false", "none", "null"]);
        match &*key {
            _ if holder.has_tag_name("arc")
                && (is_special(value) || is_special(&key) && value != "false") =>
            {
                Some((Severity::Warning, "the kind of an arc, which is read as a plain one"))
            }
            "priority" if is_set && value != "1" => {
                Some((Severity::Hint, "priorities, which are not read"))
            }
            key if is_set && TIMING.contains(&key) => {
                Some((Severity::Hint, "timing, which is not read"))
            }
            _ => None,
        }
    })?;
    Some((severity, format!("The section of {} holds {what}.", in_backticks(tool))))
}

/// All that could be a key with its value: an element and its text, an attribute, or a property.
fn settings<'a>(section: Element<'a, '_>) -> impl Iterator<Item = (String, &'a str)> {
    section.descendants().filter(Element::is_element).flat_map(|element| {
        let texts =
            element.descendants().take(8).filter(Element::is_text).filter_map(|node| node.text());
        let mut values = element.attribute("value").into_iter().chain(texts).map(str::trim);
        let value = values.find(|value| !value.is_empty()).unwrap_or_default();
        let key = element
            .attribute("key")
            .or(element.attribute("name"))
            .unwrap_or(element.tag_name().name());
        let attributes =
            element.attributes().map(|attribute| (attribute.name(), attribute.value()));
        attributes.chain([(key, value)]).map(|(key, value)| (key.to_lowercase(), value))
    })
}

fn lower_name(element: Element<'_, '_>) -> String {
    element.tag_name().name().to_ascii_lowercase()
}

fn unknown(element: Element<'_, '_>) -> Malformed {
    let name = element.tag_name().name();
    if is_one_of(name, COLOURS) {
        return coloured(element, name);
    }
    malformed(
        element,
        format!("The element {} has no meaning in a place/transition net.", in_backticks(name)),
    )
}

fn coloured(element: Element<'_, '_>, mark: &str) -> Malformed {
    malformed(
        element,
        format!("`{mark}` belongs to a coloured net; unfold it to a place/transition net first."),
    )
}
