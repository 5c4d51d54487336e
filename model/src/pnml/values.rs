//! The text, numbers, intervals and kinds of arc inside PNML elements.

use roxmltree::Node as Element;
use tinalens_checker::{ArcKind, Endpoint, Interval, MAX_BOUND, MAX_TOKENS, RelationKind};
use tinalens_grammar::in_backticks;

use super::{Malformed, malformed};

/// Where an empty element may have its number.
const COUNT_ATTRIBUTES: &[&str] = &["value", "text", "tokens", "count", "number", "weight"];

pub(super) fn child<'a, 'text>(
    element: Element<'a, 'text>,
    name: &str,
) -> Option<Element<'a, 'text>> {
    element.children().find(|child| child.has_tag_name(name))
}

/// The content of `<NAME><text>`. Spaces round it count, unless they only lay out the XML.
pub(super) fn text<'a>(element: Element<'a, '_>, name: &str) -> Option<&'a str> {
    let holder = child(element, name)?;
    child(holder, "text").or_else(|| child(holder, "value")).map(plain_text)
}

fn plain_text<'a>(element: Element<'a, '_>) -> &'a str {
    let text = element.text().unwrap_or_default();
    if text.contains('\n') { text.trim() } else { text }
}

/// What bears on the meaning, wherever a tool puts it: in `<NAME><text>`, in `<NAME>` itself, or in
/// an attribute. Content in any other form is an error, and so are two forms that differ.
pub(super) fn value<'a>(
    element: Element<'a, '_>,
    name: &str,
) -> Result<Option<&'a str>, Malformed> {
    // The attribute `label` is only a caption.
    let mut forms = Vec::from_iter(element.attribute(name).filter(|_| name != "label"));
    let holder = child(element, name);
    let is_plain = holder.is_none_or(|holder| gather_forms(holder, &mut forms));
    match forms.first() {
        first if is_plain && forms.iter().all(|form| Some(form) == first) => Ok(first.copied()),
        _ => Err(malformed(
            holder.unwrap_or(element),
            format!("`{name}` must hold one value, as plain text in a `text` element."),
        )),
    }
}

/// Tells whether the holder has nothing but such forms.
fn gather_forms<'a>(holder: Element<'a, '_>, forms: &mut Vec<&'a str>) -> bool {
    let has_content = |node: &Element<'_, '_>| match node.is_element() {
        true => !["graphics", "toolspecific"].contains(&node.tag_name().name()),
        false => node.is_text() && node.text().is_some_and(|text| !text.trim().is_empty()),
    };
    let is_plain_text = |node: Element<'_, '_>| {
        ["text", "value"].contains(&node.tag_name().name())
            && node.children().all(|part| part.is_text())
    };
    match holder.children().filter(has_content).collect::<Vec<_>>()[..] {
        [] if holder.has_tag_name("label") => {}
        [] => forms.extend(COUNT_ATTRIBUTES.iter().filter_map(|&name| holder.attribute(name))),
        [only] if only.is_text() => forms.extend(only.text().map(str::trim)),
        // PNEditor's. One that is empty may as well stand for a single token.
        [only] if only.has_tag_name("token") => {
            let before = forms.len();
            return gather_forms(only, forms) && forms.len() > before;
        }
        [only] if is_plain_text(only) => forms.push(plain_text(only)),
        // Oryx writes both.
        [one, other] if is_plain_text(one) && is_plain_text(other) => {
            forms.extend([one, other].map(plain_text));
        }
        _ => return false,
    }
    true
}

/// Reads tokens and weights. PIPE gives them by colour, as in `Default,4`, which is a plain number as
/// long as the whole net uses one colour.
#[derive(Default)]
pub(super) struct Counts<'a> {
    colour: Option<&'a str>,
}

impl<'a> Counts<'a> {
    /// `None` if the element is missing or empty.
    pub fn read(&mut self, element: Element<'a, '_>, name: &str) -> Result<Option<u32>, Malformed> {
        let holder = child(element, name).unwrap_or(element);
        let Some(text) = value(element, name)?.map(str::trim).filter(|text| !text.is_empty())
        else {
            return Ok(None);
        };
        let parts: Vec<&str> = text.split(',').map(str::trim).collect();
        let (pairs @ [_, ..], []) = parts.as_chunks() else {
            return whole_number(holder, text, MAX_TOKENS).map(Some);
        };
        let mut total = None;
        for &[colour, count] in pairs {
            if !colour.contains(char::is_alphabetic) {
                return whole_number(holder, text, MAX_TOKENS).map(Some);
            }
            let count = whole_number(holder, count, MAX_TOKENS)?;
            if count > 0
                && (*self.colour.get_or_insert(colour) != colour || total.replace(count).is_some())
            {
                let colours =
                    [self.colour.unwrap_or_default(), colour].map(in_backticks).join(" and ");
                let message = format!(
                    "The net has tokens of the colours {colours}, and a place/transition net has one kind."
                );
                return Err(malformed(holder, message));
            }
        }
        Ok(Some(total.unwrap_or(0)))
    }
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

/// What an `arc` element stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Connection {
    /// `Input` is a plain arc, whichever way it points.
    Arc(ArcKind),
    /// Yasper's biflow: a plain arc each way.
    BothWays,
    Relation(RelationKind),
}

pub(super) fn connection(arc: Element<'_, '_>, is_tapaal: bool) -> Result<Connection, Malformed> {
    let plain = Connection::Arc(ArcKind::Input);
    let mut found = plain;
    let written = [
        setting(arc, "type"),
        setting(arc, "arctype"),
        arc.attribute("type"),
        arc.attribute("arctype"),
        arc.has_tag_name("inhibitorArc").then_some("inhibitor"),
    ];
    for written in written.into_iter().flatten() {
        let connection = match &*written.to_lowercase().replace(['-', '_', ' '], "") {
            "" | "normal" | "regular" => continue,
            // TAPAAL's, whose intervals have been looked at.
            "timed" | "transport" if is_tapaal => continue,
            "test" | "read" => Connection::Arc(ArcKind::Read),
            "inhibitor" | "inhibition" | "tapninhibitor" => Connection::Arc(ArcKind::Inhibitor),
            "stopwatch" => Connection::Arc(ArcKind::Stopwatch),
            "stopwatchinhibitor" => Connection::Arc(ArcKind::StopwatchInhibitor),
            "reset" => Connection::Arc(ArcKind::Reset),
            "biflow" => Connection::BothWays,
            "disabling" => Connection::Relation(RelationKind::Forbids),
            "enabling" => Connection::Relation(RelationKind::Permits),
            _ => {
                return Err(malformed(
                    arc,
                    format!("{} is not a type of arc.", in_backticks(written)),
                ));
            }
        };
        if ![plain, connection].contains(&std::mem::replace(&mut found, connection)) {
            return Err(malformed(arc, "This arc has two types."));
        }
    }
    Ok(found)
}

/// A short value, wherever in the element a tool puts it.
pub(super) fn setting<'a>(element: Element<'a, '_>, name: &str) -> Option<&'a str> {
    let holder = child(element, name)?;
    let texts = holder.descendants().filter(Element::is_text).filter_map(|node| node.text());
    let mut found = holder.attribute("value").into_iter().chain(texts).map(str::trim);
    Some(found.find(|text| !text.is_empty()).unwrap_or_default())
}

pub(super) fn whole_number(
    holder: Element<'_, '_>,
    text: &str,
    most: u32,
) -> Result<u32, Malformed> {
    let text = text.trim();
    let wrong =
        || malformed(holder, format!("{} is not a whole number up to {most}.", in_backticks(text)));
    // Some tools keep every number as a float.
    text.strip_suffix(".0")
        .unwrap_or(text)
        .parse()
        .ok()
        .filter(|&number| number <= most)
        .ok_or_else(wrong)
}

pub(super) fn is_one_of(written: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(written))
}
