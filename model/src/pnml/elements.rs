//! Gathers the nodes and arcs of a net from all its pages, and gives each node a name and a position.

use hashbrown::{HashMap, HashSet};
use roxmltree::Node as Element;
use tinalens_grammar::{Span, in_backticks};

use super::values::{child, text};
use super::{Malformed, attribute, guard, habits, malformed, no_such_id, tapaal};
use crate::limits::MAX_XML_DEPTH;

/// The room between two pages that are laid out one below the other.
const PAGE_GAP: f64 = 100.0;

#[derive(Default)]
pub(super) struct Elements<'a, 'text> {
    pub nodes: Vec<Element<'a, 'text>>,
    pub arcs: Vec<Element<'a, 'text>>,
    /// Where our own section holds `.net` lines.
    pub lines: Vec<Span>,
    references: Vec<Element<'a, 'text>>,
    /// The pages that hold a net of their own, which refines the transition that has their id.
    subprocesses: Vec<Element<'a, 'text>>,
}

impl<'a, 'text> Elements<'a, 'text> {
    pub fn of(net: Element<'a, 'text>) -> Result<Self, Malformed> {
        let mut elements = Self::default();
        elements.gather(net)?;
        if !elements.subprocesses.is_empty() {
            elements.flatten()?;
        }
        Ok(elements)
    }

    /// The depth of pages is that of the XML, which is limited.
    fn gather(&mut self, page: Element<'a, 'text>) -> Result<(), Malformed> {
        for element in page.children().filter(Element::is_element) {
            match element.tag_name().name() {
                "page" => self.gather(element)?,
                "net" if page.has_tag_name("page") => {
                    self.subprocesses.push(page);
                    self.gather(element)?;
                }
                "place" | "transition" => self.nodes.push(element),
                name if name == "arc" || tapaal::ARCS.contains(&name) => self.arcs.push(element),
                "referencePlace" | "referenceTransition" => self.references.push(element),
                "toolspecific" if element.attribute("tool") == Some("tinalens") => {
                    self.lines.extend(guard::character_data(element));
                }
                _ => habits::check_in_net(element)?,
            }
        }
        Ok(())
    }

    /// Puts each subprocess of WoPeD in place of its transition. Its page repeats the places round
    /// that transition, under their ids.
    fn flatten(&mut self) -> Result<(), Malformed> {
        let id = |element: &Element<'a, '_>| element.attribute("id").unwrap_or_default();
        let ends = |arc: &Element<'a, '_>| {
            ["source", "target"].map(|end| arc.attribute(end).unwrap_or_default())
        };
        let transitions: HashSet<_> =
            self.nodes.iter().filter(|n| n.has_tag_name("transition")).map(id).collect();
        let mut neighbours: HashMap<&str, Vec<&str>> = HashMap::new();
        for [source, target] in self.arcs.iter().map(ends) {
            neighbours.entry(source).or_default().push(target);
            neighbours.entry(target).or_default().push(source);
        }
        let (mut refined, mut copies) = (HashSet::new(), HashSet::new());
        for page in &self.subprocesses {
            let inside = || page.children().flat_map(|net| net.children());
            let places: HashMap<_, _> =
                inside().filter(|n| n.has_tag_name("place")).map(|n| (id(&n), n.id())).collect();
            let border = neighbours.remove(id(page)).unwrap_or_default();
            let name = in_backticks(id(page));
            if !transitions.contains(id(page)) {
                return Err(malformed(
                    *page,
                    format!("The subprocess {name} refines no transition."),
                ));
            }
            copies.extend(border.iter().filter_map(|place| places.get(place).copied()));
            // A subprocess that nobody has filled in leaves its transition as it is.
            if inside().any(|node| node.has_tag_name("transition")) {
                if let Some(missing) = border.iter().find(|place| !places.contains_key(*place)) {
                    let place = in_backticks(missing);
                    let message =
                        format!("The subprocess {name} lacks {place}, a place of its transition.");
                    return Err(malformed(*page, message));
                }
                refined.insert(id(page));
            }
        }
        self.nodes.retain(|node| !copies.contains(&node.id()) && !refined.contains(id(node)));
        self.arcs.retain(|arc| !ends(arc).iter().any(|end| refined.contains(end)));
        Ok(())
    }

    /// Names need not be unique in PNML. Nodes that share one, or have none, go by their ids.
    pub fn names_by_id(&self, is_tapaal: bool) -> Result<HashMap<&'a str, &'a str>, Malformed> {
        let mut ids = HashSet::new();
        for &element in self.nodes.iter().chain(&self.references) {
            let id = attribute(element, "id")?;
            if !ids.insert(id) {
                return Err(malformed(
                    element,
                    format!("Two nodes have the id {}.", in_backticks(id)),
                ));
            }
        }
        let wanted = |element: Element<'a, '_>| {
            let id = element.attribute("id").unwrap_or_default();
            let name = text(element, "name").or(element.attribute("name").filter(|_| is_tapaal));
            (id, name.filter(|name| !name.is_empty()).unwrap_or(id))
        };
        let mut holders: HashMap<&str, usize> = HashMap::new();
        self.nodes.iter().for_each(|&node| *holders.entry(wanted(node).1).or_default() += 1);
        let mut names: HashMap<&str, &str> = (self.nodes.iter().map(|&node| wanted(node)))
            .map(|(id, name)| (id, if holders[name] == 1 { name } else { id }))
            .collect();
        if names.values().collect::<HashSet<_>>().len() < names.len() {
            names.iter_mut().for_each(|(id, name)| *name = id);
        }

        let references = self.references.iter();
        let targets: HashMap<&str, &str> = references
            .map(|&r| Ok((attribute(r, "id")?, attribute(r, "ref")?)))
            .collect::<Result<_, _>>()?;
        for &reference in &self.references {
            let id = attribute(reference, "id")?;
            let chain = std::iter::successors(Some(id), |id| targets.get(id).copied());
            let name = chain.take(MAX_XML_DEPTH).find_map(|id| names.get(id).copied());
            names.insert(id, name.ok_or_else(|| no_such_id(reference, targets[id]))?);
        }
        Ok(names)
    }

    /// For each node. Each page has coordinates of its own, so a later one is moved below the others.
    pub fn positions(&self) -> Vec<Option<(f64, f64)>> {
        let mut positions: Vec<_> = self.nodes.iter().map(|&node| position(node)).collect();
        let (mut pages, mut known) = (Vec::<Vec<usize>>::new(), HashMap::new());
        for (index, node) in self.nodes.iter().enumerate().filter(|&(i, _)| positions[i].is_some())
        {
            let page = *known.entry(node.parent().map(|page| page.id())).or_insert(pages.len());
            pages.resize(pages.len().max(page + 1), Vec::new());
            pages[page].push(index);
        }
        let mut bottom = None;
        for page in pages {
            let heights = page.iter().filter_map(|&node| Some(positions[node]?.1));
            let (top, lowest) =
                heights.fold((f64::MAX, f64::MIN), |(a, z), y| (a.min(y), z.max(y)));
            let shift = bottom.map_or(0.0, |bottom| bottom + PAGE_GAP - top);
            page.iter()
                .for_each(|&node| positions[node] = positions[node].map(|(x, y)| (x, y + shift)));
            bottom = Some(lowest + shift);
        }
        positions
    }
}

fn position(node: Element<'_, '_>) -> Option<(f64, f64)> {
    let (holder, [x, y]) = match child(node, "graphics") {
        Some(graphics) => (child(graphics, "position")?, ["x", "y"]),
        None => (node, ["positionX", "positionY"]),
    };
    let coordinate = |axis| {
        let written = holder.attribute(axis)?.trim().replace(',', ".");
        written.parse().ok().filter(|value: &f64| value.is_finite())
    };
    coordinate(x).zip(coordinate(y))
}
