//! Reads place/transition PNML, with Tina's labels, intervals, special arcs and priorities.

mod guard;
#[cfg(test)]
mod tests;
mod values;

use hashbrown::{HashMap, HashSet};
use roxmltree::Node as Element;
use tinalens_checker::MAX_TOKENS;
use tinalens_grammar::{Span, in_backticks};

use self::values::{arc_kind, child, interval, number, text, value};
use super::builder::Builder;
use super::builder::part::Node;
use super::{Code, Role};

/// Where some tools put what the standard has in elements, or does not have.
const MEANINGFUL_ATTRIBUTES: [&str; 8] = [
    "initialMarking",
    "inscription",
    "weight",
    "capacity",
    "invariant",
    "delay",
    "priority",
    "urgent",
];

/// Why, and where, the file is not read.
struct Malformed {
    code: Code,
    span: Span,
    message: String,
}

/// The elements of a net, gathered from all its pages.
#[derive(Default)]
struct Elements<'a, 'text> {
    nodes: Vec<Element<'a, 'text>>,
    arcs: Vec<Element<'a, 'text>>,
    references: Vec<Element<'a, 'text>>,
    /// The notes and directives that `tinalens convert` keeps, as `.net` lines.
    lines: Vec<Span>,
}

/// Returns the spans that hold `.net` lines.
pub(super) fn read(xml: &str, builder: &mut Builder) -> Vec<Span> {
    let read = guard::parse(xml).and_then(|document| read_net(document.root_element(), builder));
    read.unwrap_or_else(|Malformed { code, span, message }| {
        builder.report(code, span, message);
        Vec::new()
    })
}

fn read_net(root: Element<'_, '_>, builder: &mut Builder) -> Result<Vec<Span>, Malformed> {
    let nets: Vec<_> = root.children().filter(|child| child.has_tag_name("net")).collect();
    let net = match nets[..] {
        [net] if root.has_tag_name("pnml") => net,
        [_, second, ..] => return Err(malformed(second, "The file holds more than one net.")),
        _ => return Err(malformed(root, "PNML needs a `pnml` element with a `net` in it.")),
    };
    builder.top.net.name = text(net, "name").map(Into::into);
    let mut elements = Elements::default();
    elements.gather(net)?;

    let names = names_by_id(&elements)?;
    for &element in &elements.nodes {
        let word = builder.word(names[attribute(element, "id")?], span_of(element));
        let node = if element.has_tag_name("place") {
            only(element, &["label", "initialMarking"])?;
            let Some(place) = builder.place(&word, Role::Declaration) else { continue };
            let tokens = number(element, "initialMarking", MAX_TOKENS)?.unwrap_or(0);
            builder.add_tokens(place, tokens, word.span);
            Node::Place(place.0)
        } else {
            only(element, &["label", "delay"])?;
            let Some(transition) = builder.transition(&word, Role::Declaration) else { continue };
            if let Some(delay) = child(element, "delay") {
                builder.add_interval(transition, interval(delay)?, span_of(delay));
            }
            Node::Transition(transition.0)
        };
        if let Some(label) = value(element, "label")? {
            let label = builder.word(label, word.span);
            builder.add_label(node, &label);
        }
    }
    for &arc in &elements.arcs {
        only(arc, &["label", "inscription", "type"])?;
        let mut end = |end| {
            let id = attribute(arc, end)?;
            let name = names.get(id).ok_or_else(|| no_such_id(arc, id))?;
            Ok(builder.word(name, span_of(arc)))
        };
        let (source, target) = (end("source")?, end("target")?);
        let weight = number(arc, "inscription", MAX_TOKENS)?.unwrap_or(1);
        builder.add_edge([&source, &target], arc_kind(arc)?, weight, span_of(arc));
    }
    Ok(elements.lines)
}

impl<'a, 'text> Elements<'a, 'text> {
    /// The depth of pages is that of the XML, which is limited.
    fn gather(&mut self, page: Element<'a, 'text>) -> Result<(), Malformed> {
        for element in page.children().filter(Element::is_element) {
            match element.tag_name().name() {
                "page" => self.gather(element)?,
                "place" | "transition" => self.nodes.push(element),
                "arc" => self.arcs.push(element),
                "referencePlace" | "referenceTransition" => self.references.push(element),
                "toolspecific" if element.attribute("tool") == Some("tinalens") => {
                    self.lines.extend(guard::character_data(element));
                }
                "name" | "graphics" | "toolspecific" => {}
                _ => return Err(unknown(element)),
            }
        }
        Ok(())
    }
}

/// Names need not be unique in PNML. Nodes that share one go by their ids.
fn names_by_id<'a>(elements: &Elements<'a, '_>) -> Result<HashMap<&'a str, &'a str>, Malformed> {
    let mut ids = HashSet::new();
    for &element in elements.nodes.iter().chain(&elements.references) {
        let id = attribute(element, "id")?;
        if !ids.insert(id) {
            return Err(malformed(element, format!("Two nodes have the id {}.", in_backticks(id))));
        }
    }
    let wanted = |element: Element<'a, '_>| {
        let id = element.attribute("id").unwrap_or_default();
        (id, text(element, "name").unwrap_or(id))
    };
    let mut holders: HashMap<&str, usize> = HashMap::new();
    elements.nodes.iter().for_each(|&node| *holders.entry(wanted(node).1).or_default() += 1);
    let mut names: HashMap<&str, &str> = (elements.nodes.iter().map(|&node| wanted(node)))
        .map(|(id, name)| (id, if holders[name] == 1 { name } else { id }))
        .collect();
    if names.values().collect::<HashSet<_>>().len() < names.len() {
        names.iter_mut().for_each(|(id, name)| *name = id);
    }

    let references = elements.references.iter();
    let targets: HashMap<&str, &str> = references
        .map(|&r| Ok((attribute(r, "id")?, attribute(r, "ref")?)))
        .collect::<Result<_, _>>()?;
    for &reference in &elements.references {
        let id = attribute(reference, "id")?;
        let chain = std::iter::successors(Some(id), |id| targets.get(id).copied());
        let name = chain.take(super::limits::MAX_XML_DEPTH).find_map(|id| names.get(id).copied());
        names.insert(id, name.ok_or_else(|| no_such_id(reference, targets[id]))?);
    }
    Ok(names)
}

/// What is not known may change the meaning, as a capacity or a colour does.
fn only(element: Element<'_, '_>, known: &[&str]) -> Result<(), Malformed> {
    if let Some(name) = MEANINGFUL_ATTRIBUTES.iter().find(|&&name| element.has_attribute(name)) {
        return Err(malformed(element, format!("The attribute `{name}` is not standard PNML.")));
    }
    let mut seen = Vec::new();
    for child in element.children().filter(Element::is_element) {
        match child.tag_name().name() {
            "name" | "graphics" | "toolspecific" => {}
            name if seen.contains(&name) => {
                return Err(malformed(child, format!("`{name}` is given twice.")));
            }
            name if known.contains(&name) => seen.push(name),
            _ => return Err(unknown(child)),
        }
    }
    Ok(())
}

fn attribute<'a>(element: Element<'a, '_>, name: &str) -> Result<&'a str, Malformed> {
    let missing = || malformed(element, format!("This element needs the attribute `{name}`."));
    element.attribute(name).ok_or_else(missing)
}

fn unknown(element: Element<'_, '_>) -> Malformed {
    let name = in_backticks(element.tag_name().name());
    malformed(element, format!("The element {name} has no meaning in a place/transition net."))
}

fn no_such_id(element: Element<'_, '_>, id: &str) -> Malformed {
    malformed(element, format!("No place or transition has the id {}.", in_backticks(id)))
}

fn malformed(element: Element<'_, '_>, message: impl Into<String>) -> Malformed {
    Malformed { code: Code::InvalidPnml, span: span_of(element), message: message.into() }
}

/// The name in the opening tag.
fn span_of(element: Element<'_, '_>) -> Span {
    let start = element.range().start + 1;
    let tag = &element.document().input_text()[start..];
    Span::new(start, start + tag.find(|c: char| c.is_whitespace() || "/>".contains(c)).unwrap_or(0))
}
