//! What a picture of a net can take from its files: the author's layout, and a script's components.

use hashbrown::HashMap;
use tinalens_checker::Name;

use crate::{Format, Model, SourceMap, SymbolId};

/// The middle of a node, in the units of its file. `y` grows downwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub x: f64,
    pub y: f64,
}

/// Where the author put each place and each transition, by its index.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    pub places: Vec<Option<Position>>,
    pub transitions: Vec<Option<Position>>,
}

/// The nets that a script has put together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Components {
    /// The name of each one's file, with a number if several have it.
    pub names: Vec<String>,
    /// For each place, the position in `names` of its component. A fused one has none.
    pub places: Vec<Option<usize>>,
    /// The same for each transition.
    pub transitions: Vec<Option<usize>>,
}

impl Model {
    /// The positions in a drawing or in PNML. If all are one point, they say nothing and are left out.
    pub fn layout(&self) -> Layout {
        let mut all = self.map.positions.values();
        let is_laid_out = matches!(self.format, Format::Drawing | Format::Pnml)
            && all.next().is_some_and(|first| all.len() == 0 || all.any(|other| other != first));
        let position = |origin: &[SymbolId]| {
            let &(x, y) = self.map.positions.get(&origin[0]).filter(|_| is_laid_out)?;
            Some(Position { x, y }).filter(|_| x.is_finite() && y.is_finite())
        };
        Layout {
            places: self.map.places.iter().map(|origin| position(origin)).collect(),
            transitions: self.map.transitions.iter().map(|origin| position(origin)).collect(),
        }
    }

    /// The innermost nets of a script's compositions, and the files that it adds to its top net.
    pub fn components(&self) -> Components {
        let mut groups = Groups { map: &self.map, known: HashMap::new(), files: Vec::new() };
        let places = self.net.places.iter().zip(&self.map.places);
        let places = places.map(|(place, origin)| groups.of(&place.name, origin[0])).collect();
        let transitions = self.net.transitions.iter().zip(&self.map.transitions);
        let transitions = transitions.map(|(t, origin)| groups.of(&t.name, origin[0])).collect();
        Components { names: groups.names(), places, transitions }
    }
}

struct Groups<'a> {
    map: &'a SourceMap,
    /// By the suffix of their nodes, or by their file if they have none.
    known: HashMap<(&'a str, u16), usize>,
    /// For each group, the first file other than the script that declares one of its nodes.
    files: Vec<u16>,
}

impl<'a> Groups<'a> {
    /// Each composition adds the position of a net to the names of its nodes, as in `p.2.1`.
    fn of(&mut self, name: &'a Name, written: SymbolId) -> Option<usize> {
        let symbol = self.map.symbol(written);
        let suffix =
            name.strip_prefix(symbol.name.as_str()).filter(|suffix| !suffix.contains('|'))?;
        let file = self.map.occurrences[symbol.definition as usize].file;
        if suffix.is_empty() && file == 0 {
            return None;
        }
        let key = (suffix, if suffix.is_empty() { file } else { 0 });
        let group = *self.known.entry(key).or_insert(self.files.len());
        match self.files.get_mut(group) {
            None => self.files.push(file),
            Some(script @ 0) => *script = file,
            Some(_) => {}
        }
        Some(group)
    }

    fn names(&self) -> Vec<String> {
        let stem = |&file: &u16| {
            let path = self.map.files[usize::from(file)].path.as_deref().filter(|_| file != 0);
            path.and_then(|path| path.file_stem())
                .map_or("part".into(), |stem| stem.to_string_lossy())
        };
        let mut counts: HashMap<_, (usize, usize)> = HashMap::new();
        self.files.iter().for_each(|file| counts.entry(stem(file)).or_default().1 += 1);
        let name = |file| {
            let (seen, all) = counts.entry(stem(file)).or_default();
            *seen += 1;
            if *all == 1 { stem(file).into() } else { format!("{} {seen}", stem(file)) }
        };
        self.files.iter().map(name).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Position;
    use crate::testing::{load, load_files};

    #[test]
    fn a_drawing_keeps_its_positions() {
        let layout =
            load_files([("a.ndr", "p 1.5 2 p 0 n\nt 30 4,5 t 0 w n\np 9 9 p 0 n")]).layout();
        assert_eq!(layout.places, [Some(Position { x: 1.5, y: 2.0 })]);
        assert_eq!(layout.transitions, [Some(Position { x: 30.0, y: 4.5 })]);
        assert_eq!(load_files([("a.ndr", "p 0 0 p 0 n\np 0 0 q 0 n")]).layout().places, [None; 2]);
        assert_eq!(load("pl p").layout().places, [None]);
    }

    #[test]
    fn the_components_of_a_script_are_its_innermost_nets() {
        let model = load_files([
            ("s.tpn", "load train.net\ndup\nmerge 2\nload gate.net\nsync 2\npl own"),
            ("train.net", "tr come : near far ->\ntr roll"),
            ("gate.net", "tr shut : near open ->"),
        ]);
        let components = model.components();
        assert_eq!(components.names, ["train 1", "train 2", "gate"]);
        assert_eq!(components.places, [Some(0), Some(1), Some(2), None]);
        assert_eq!(components.transitions, [Some(0), Some(1), None, None]);
        assert!(load("pl p").components().names.is_empty());
    }
}
