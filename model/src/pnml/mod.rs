//! Reads place/transition PNML, with Tina's additions and the habits of other tools.
//!
//! What is only decoration or a default is skipped, what has a plain meaning is read, and whatever
//! else could change the behaviour is an error.

mod capacity;
mod choice;
mod elements;
mod guard;
mod habits;
mod ranks;
mod tapaal;
#[cfg(test)]
mod tests;
mod values;

use hashbrown::HashMap;
use roxmltree::Node as Element;
use tinalens_checker::{ArcKind, PlaceId, TransitionId};
use tinalens_grammar::{Span, in_backticks};

use self::elements::Elements;
use self::values::{Connection, Counts, child, connection, interval, text, value};
use crate::builder::part::Node;
use crate::builder::{Builder, Word};
use crate::{Code, Role};

/// What a PNML file holds besides its net.
#[derive(Default)]
pub(crate) struct Extras {
    /// The name in the `net` tag.
    pub header: Span,
    /// The notes and directives that `tinalens convert` keeps, as `.net` lines.
    pub lines: Vec<Span>,
}

/// Why, and where, the file is not read.
struct Malformed {
    code: Code,
    span: Span,
    message: String,
}

struct Reader<'a, 'text, 'builder> {
    builder: &'builder mut Builder,
    names: HashMap<&'a str, &'a str>,
    counts: Counts<'a>,
    is_tapaal: bool,
    places: Vec<(PlaceId, Element<'a, 'text>)>,
    transitions: Vec<(TransitionId, Element<'a, 'text>)>,
}

pub(crate) fn read(xml: &str, builder: &mut Builder) -> Extras {
    let read = guard::parse(xml).and_then(|document| read_net(document.root_element(), builder));
    read.unwrap_or_else(|Malformed { code, span, message }| {
        builder.report(code, span, message);
        Extras::default()
    })
}

fn read_net(root: Element<'_, '_>, builder: &mut Builder) -> Result<Extras, Malformed> {
    let net = choice::the_net(root, builder.source())?;
    builder.top.net.name = text(net, "name").filter(|name| !name.is_empty()).map(Into::into);
    let elements = Elements::of(net)?;
    let is_tapaal = tapaal::wrote(net);
    let names = elements.names_by_id(is_tapaal)?;
    let (counts, places, transitions) = Default::default();
    let mut reader = Reader { builder, names, counts, is_tapaal, places, transitions };
    for (&node, position) in elements.nodes.iter().zip(elements.positions()) {
        reader.node(node, position)?;
    }
    elements.arcs.iter().try_for_each(|&arc| reader.arc(arc))?;

    capacity::enforce(reader.builder, net, &reader.places)?;
    ranks::prioritise(reader.builder, &reader.transitions)?;
    habits::hint_at_dropped(reader.builder, net);
    Ok(Extras { header: span_of(net), lines: elements.lines })
}

impl<'a, 'text> Reader<'a, 'text, '_> {
    fn node(
        &mut self,
        element: Element<'a, 'text>,
        position: Option<(f64, f64)>,
    ) -> Result<(), Malformed> {
        habits::check(element, self.is_tapaal)?;
        let builder = &mut *self.builder;
        let word = builder.word(self.names[attribute(element, "id")?], span_of(element));
        let (node, symbol) = if element.has_tag_name("place") {
            let Some(place) = builder.place(&word, Role::Declaration) else { return Ok(()) };
            // Beside an initial marking, `marking` is where a simulation was left.
            let has_initial = child(element, "initialMarking").is_some()
                || element.has_attribute("initialMarking");
            let marking = if has_initial { "initialMarking" } else { "marking" };
            builder.add_tokens(place, self.counts.read(element, marking)?.unwrap_or(0), word.span);
            self.places.push((place.0, element));
            (Node::Place(place.0), place.1)
        } else {
            let Some(t) = builder.transition(&word, Role::Declaration) else { return Ok(()) };
            if let Some(delay) = child(element, "delay") {
                builder.add_interval(t, interval(delay)?, span_of(delay));
            }
            self.transitions.push((t.0, element));
            (Node::Transition(t.0), t.1)
        };
        builder.map.positions.extend(position.map(|position| (symbol, position)));
        if let Some(label) = value(element, "label")? {
            let label = builder.word(label, word.span);
            builder.add_label(node, &label);
        }
        Ok(())
    }

    fn arc(&mut self, arc: Element<'a, 'text>) -> Result<(), Malformed> {
        habits::check(arc, self.is_tapaal)?;
        let (source, target) = (self.end(arc, "source")?, self.end(arc, "target")?);
        let weight = self.weight(arc)?.unwrap_or(1);
        if arc.has_tag_name("transportArc") {
            let between = self.end(arc, "transition")?;
            for ends in [[&source, &between], [&between, &target]] {
                self.builder.add_edge(ends, ArcKind::Input, weight, span_of(arc));
            }
            return Ok(());
        }
        let (builder, span) = (&mut *self.builder, span_of(arc));
        let (forwards, backwards) = ([&source, &target], [&target, &source]);
        match connection(arc, self.is_tapaal)? {
            Connection::Arc(ArcKind::Input) => {
                builder.add_edge(forwards, ArcKind::Input, weight, span)
            }
            // Some tools draw such an arc from its transition.
            Connection::Arc(kind) => {
                let ends = if builder.is_place(&source) { forwards } else { backwards };
                builder.add_edge(ends, kind, if kind == ArcKind::Reset { 1 } else { weight }, span);
            }
            Connection::BothWays => {
                builder.add_edge(forwards, ArcKind::Input, weight, span);
                builder.add_edge(backwards, ArcKind::Input, weight, span);
            }
            Connection::Relation(kind) => builder.add_related(kind, forwards, span),
        }
        Ok(())
    }

    fn weight(&mut self, arc: Element<'a, 'text>) -> Result<Option<u32>, Malformed> {
        let weight = self.counts.read(arc, "weight")?;
        // Beside a weight, TAPAAL's inscription is an interval, or a 1 that means nothing.
        let idles = |text| tapaal::is_interval(text) || weight.is_some() && text == "1";
        if self.is_tapaal && tapaal::written(arc, "inscription").is_some_and(idles) {
            return Ok(weight);
        }
        match (weight, self.counts.read(arc, "inscription")?) {
            (Some(one), Some(other)) if one != other => {
                Err(malformed(arc, format!("This arc has two weights, {one} and {other}.")))
            }
            (weight, inscription) => Ok(weight.or(inscription)),
        }
    }

    fn end(&mut self, arc: Element<'a, 'text>, end: &str) -> Result<Word<'a>, Malformed> {
        let id = attribute(arc, end)?;
        let name = self.names.get(id).ok_or_else(|| no_such_id(arc, id))?;
        Ok(self.builder.word(name, span_of(arc)))
    }
}

fn attribute<'a>(element: Element<'a, '_>, name: &str) -> Result<&'a str, Malformed> {
    let missing = || malformed(element, format!("This element needs the attribute `{name}`."));
    element.attribute(name).ok_or_else(missing)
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
