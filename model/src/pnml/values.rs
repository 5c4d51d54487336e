//! The text, numbers, intervals and kinds of arc inside PNML elements.

use roxmltree::Node as Element;
use tinalens_checker::{ArcKind, Endpoint, Interval, MAX_BOUND};
use tinalens_grammar::in_backticks;

use super::{Malformed, malformed};

pub(super) fn child<'a, 'text>(
    element: Element<'a, 'text>,
    name: &str,
) -> Option<Element<'a, 'text>> {
    element.children().find(|child| child.has_tag_name(name))
}

/// The content of `<NAME><text>`. Spaces round it count, unless they only lay out the XML.
pub(super) fn text<'a>(element: Element<'a, '_>, name: &str) -> Option<&'a str> {
    let holder = child(element, name)?;
    let text = child(holder, "text").or_else(|| child(holder, "value"))?.text().unwrap_or_default();
    Some(if text.contains('\n') { text.trim() } else { text })
}

/// As [`text`], for what bears on the meaning: content in any other form is an error.
pub(super) fn value<'a>(
    element: Element<'a, '_>,
    name: &str,
) -> Result<Option<&'a str>, Malformed> {
    let Some(holder) = child(element, name) else { return Ok(None) };
    let has_content = |node: &Element<'_, '_>| match node.is_element() {
        true => !["graphics", "toolspecific"].contains(&node.tag_name().name()),
        false => node.is_text() && node.text().is_some_and(|text| !text.trim().is_empty()),
    };
    let is_plain_text = |node: Element<'_, '_>| {
        ["text", "value"].contains(&node.tag_name().name())
            && node.children().all(|part| part.is_text())
    };
    match holder.children().filter(has_content).collect::<Vec<_>>()[..] {
        [] => Ok(None),
        [only] if is_plain_text(only) => Ok(text(element, name)),
        _ => {
            Err(malformed(holder, format!("`{name}` must hold one `text` element, of plain text.")))
        }
    }
}

pub(super) fn number(
    element: Element<'_, '_>,
    name: &str,
    most: u32,
) -> Result<Option<u32>, Malformed> {
    let written = child(element, name).zip(value(element, name)?);
    written.map(|(holder, text)| whole_number(holder, text, most)).transpose()
}

/// A MathML interval, whose upper bound may be `<ci>infty</ci>` or `<infinity/>`.
pub(super) fn interval(delay: Element<'_, '_>) -> Result<Interval, Malformed> {
    let wrong = || malformed(delay, "A delay needs an `interval` with two whole bounds.");
    let interval = child(delay, "interval").ok_or_else(wrong)?;
    let [lower, upper] = interval.children().filter(Element::is_element).collect::<Vec<_>>()[..]
    else {
        return Err(wrong());
    };
    let (lower_open, upper_open) = match interval.attribute("closure").unwrap_or("closed") {
        "closed" => (false, false),
        "open" => (true, true),
        "closed-open" => (false, true),
        "open-closed" => (true, false),
        other => {
            return Err(malformed(interval, format!("{} is not a closure.", in_backticks(other))));
        }
    };
    let endpoint = |bound: Element<'_, '_>, open| {
        // MathML writes a fraction as two numbers with an element between them.
        let text = bound.text().filter(|_| bound.children().count() == 1).ok_or_else(wrong)?;
        whole_number(bound, text, MAX_BOUND).map(|value| Endpoint { value, open })
    };
    let is_infinite =
        upper.has_tag_name("infinity") || upper.text().is_some_and(|t| t.trim() == "infty");
    Ok(Interval {
        lower: endpoint(lower, lower_open)?,
        upper: if is_infinite { None } else { Some(endpoint(upper, upper_open)?) },
    })
}

pub(super) fn arc_kind(arc: Element<'_, '_>) -> Result<ArcKind, Malformed> {
    let in_child = child(arc, "type")
        .map(|kind| kind.attribute("value").or(text(arc, "type")).unwrap_or_default());
    match in_child.or(arc.attribute("type")).unwrap_or("normal") {
        "normal" => Ok(ArcKind::Input),
        "test" | "read" => Ok(ArcKind::Read),
        "inhibitor" => Ok(ArcKind::Inhibitor),
        "stopwatch" => Ok(ArcKind::Stopwatch),
        "stopwatch-inhibitor" => Ok(ArcKind::StopwatchInhibitor),
        "reset" => Ok(ArcKind::Reset),
        other => Err(malformed(arc, format!("{} is not a type of arc.", in_backticks(other)))),
    }
}

fn whole_number(holder: Element<'_, '_>, text: &str, most: u32) -> Result<u32, Malformed> {
    let text = text.trim();
    let wrong =
        || malformed(holder, format!("{} is not a whole number up to {most}.", in_backticks(text)));
    text.parse().ok().filter(|&number| number <= most).ok_or_else(wrong)
}
