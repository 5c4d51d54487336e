//! From the nodes of a net to the text that made them, and back.
//!
//! A [`Symbol`] is a name as written. In a plain net each place and transition has one. In a
//! script `dup` makes several nodes of one symbol, and `sync` one node of several.

use std::sync::Arc;

use tinalens_checker::{ArcKind, Name, PlaceId, TransitionId};
use tinalens_grammar::Span;

use crate::{Location, Source};

#[derive(Debug, Default)]
pub struct SourceMap {
    /// The main file comes first.
    pub(crate) files: Vec<Arc<Source>>,
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) tallies: Vec<Tally>,
    /// In the order of reading, so those of the main file are sorted, up to `late_from`.
    pub(crate) occurrences: Vec<Occurrence>,
    /// Where the names in requirements start. They are looked up last, and sorted by file and place.
    pub(crate) late_from: usize,
    pub(crate) has_components: bool,
    pub(crate) relations: Vec<Site>,
    /// Where a drawing or PNML puts a node, as x and y.
    pub(crate) positions: hashbrown::HashMap<SymbolId, (f64, f64)>,
    pub(crate) places: Vec<Origin>,
    pub(crate) transitions: Vec<Origin>,
    pub(crate) labels: hashbrown::HashMap<Name, SymbolId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(pub(super) u32);

#[derive(Clone, Debug)]
pub struct Symbol {
    pub kind: SymbolKind,
    pub name: Name,
    /// The first occurrence that is a declaration, or else the first.
    pub(crate) definition: u32,
    /// Whether it is the subject of a line, or a label that a node is given.
    pub declared: bool,
}

/// Kept apart from its symbol, as every occurrence changes it and the list should stay in the cache.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally {
    last: u32,
    uses: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Place,
    Transition,
    /// Of transitions and places alike. One name is one label in all the files of a script.
    Label,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub symbol: SymbolId,
    /// With the braces.
    pub span: Span,
    pub role: Role,
    pub(crate) file: u16,
    /// The occurrence of the same symbol before this one, or this one if it is the first.
    pub(crate) previous: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The subject of a `tr` or `pl` line, or a label that a node is given.
    Declaration,
    /// The end of an arc, whose other end is `other`.
    Arc { kind: ArcKind, other: SymbolId },
    /// On a `pr`, `pxl`, `lb`, `ren` or `intersect` line.
    Reference,
    /// In a directive, or in a file of formulas that one names.
    Directive,
    /// No name, but an interval of the transition. Only [`SourceMap::intervals`] shows these.
    Interval,
    /// No name, but tokens of the place.
    Tokens,
}

/// A span in one of the files of the map.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub file: u16,
    pub span: Span,
}

/// The symbols that a node was made from: nearly always one.
pub(crate) type Origin = smallvec::SmallVec<[SymbolId; 2]>;

impl SourceMap {
    /// Where the place is declared, or else first named.
    pub fn place(&self, place: PlaceId) -> Location {
        self.definition(self.places[place.index()][0])
    }

    /// Where the transition is declared, or else first named. For a fused one, its first part.
    pub fn transition(&self, transition: TransitionId) -> Location {
        self.definition(self.transitions[transition.index()][0])
    }

    /// Where a node first gets the label, or else where it is first named.
    pub fn label(&self, label: &str) -> Option<Location> {
        self.label_symbol(label).map(|symbol| self.definition(symbol))
    }

    /// Each interval written for the transition. Its interval is their intersection.
    pub fn intervals(&self, transition: TransitionId) -> Vec<Location> {
        self.sites(self.transition_symbols(transition), |role| role == Role::Interval)
    }

    /// Where arcs of this kind between the two nodes are written.
    pub fn arcs(&self, transition: TransitionId, place: PlaceId, kind: ArcKind) -> Vec<Location> {
        let (transition, place) = (self.transition_symbols(transition), self.place_symbols(place));
        let ends_at =
            |ends: &[SymbolId], role| ends.iter().any(|&other| role == Role::Arc { kind, other });
        let mut found = self.sites(place, |role| ends_at(transition, role));
        found.extend(self.sites(transition, |role| ends_at(place, role)));
        found
    }

    /// The line that gives the relation at this position of [`crate::Model::relations`].
    pub fn relation(&self, index: usize) -> Location {
        self.locate(self.relations[index])
    }

    pub fn place_symbols(&self, place: PlaceId) -> &[SymbolId] {
        &self.places[place.index()]
    }

    pub fn transition_symbols(&self, transition: TransitionId) -> &[SymbolId] {
        &self.transitions[transition.index()]
    }

    pub fn label_symbol(&self, label: &str) -> Option<SymbolId> {
        self.labels.get(label).copied()
    }

    /// The places made from the symbol. This takes a pass over all places.
    pub fn places_of(&self, symbol: SymbolId) -> impl Iterator<Item = PlaceId> {
        made_from(&self.places, symbol).map(PlaceId::new)
    }

    /// The transitions made from the symbol. This takes a pass over all transitions.
    pub fn transitions_of(&self, symbol: SymbolId) -> impl Iterator<Item = TransitionId> {
        made_from(&self.transitions, symbol).map(TransitionId::new)
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }

    /// How often the name is written.
    pub fn uses(&self, symbol: SymbolId) -> u32 {
        self.tallies[symbol.index()].uses
    }

    /// All symbols, in the order in which they are first written.
    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        self.symbols.iter().enumerate().map(|(index, symbol)| (SymbolId(index as u32), symbol))
    }

    /// The first declaration of the symbol, or else its first occurrence.
    pub fn definition(&self, symbol: SymbolId) -> Location {
        self.location(&self.occurrences[self.symbol(symbol).definition as usize])
    }

    /// Everywhere that the name is written, in the components of a script too.
    pub fn occurrences_of(&self, symbol: SymbolId) -> Vec<&Occurrence> {
        let mut found: Vec<_> = self.latest_first(symbol).filter(|o| o.is_name()).collect();
        found.sort_by_key(|occurrence| (occurrence.file, occurrence.span));
        found.dedup_by_key(|occurrence| (occurrence.file, occurrence.span));
        found
    }

    /// The main file, then the components of a script, then the files of formulas that name a node.
    pub fn files(&self) -> &[Arc<Source>] {
        &self.files
    }

    /// The names written in the main file, from top to bottom.
    pub fn occurrences(&self) -> impl Iterator<Item = &Occurrence> {
        let [mut early, mut late] =
            self.passes().map(|pass| pass.iter().filter(|o| o.is_name_in_main()).peekable());
        std::iter::from_fn(move || match (early.peek(), late.peek()) {
            (Some(first), Some(second)) if second.span < first.span => late.next(),
            _ => early.next().or_else(|| late.next()),
        })
    }

    /// The name in the main file that a cursor at `offset` is in or next to.
    pub fn occurrence_at(&self, offset: u32) -> Option<&Occurrence> {
        self.passes().into_iter().find_map(|pass| {
            let skipped = match self.has_components {
                true => 0,
                false => pass.partition_point(|o| o.file == 0 && o.span.end < offset),
            };
            (pass[skipped..].iter())
                .filter(|occurrence| occurrence.is_name_in_main())
                .take_while(|occurrence| occurrence.span.start <= offset)
                .filter(|occurrence| occurrence.span.touches(offset))
                .last()
        })
    }

    /// The occurrences in declarations, and those in requirements.
    fn passes(&self) -> [&[Occurrence]; 2] {
        self.occurrences.split_at(self.late_from).into()
    }

    pub fn location(&self, occurrence: &Occurrence) -> Location {
        self.files[usize::from(occurrence.file)].at(occurrence.span)
    }

    pub(crate) fn locate(&self, site: Site) -> Location {
        self.files[usize::from(site.file)].at(site.span)
    }

    /// The caller notes its first occurrence next.
    pub(crate) fn add_symbol(&mut self, kind: SymbolKind, name: Name) -> SymbolId {
        let first = self.occurrences.len() as u32;
        self.symbols.push(Symbol { kind, name, definition: first, declared: false });
        self.tallies.push(Tally { last: first, uses: 0 });
        SymbolId(self.symbols.len() as u32 - 1)
    }

    #[inline]
    pub(crate) fn note(&mut self, id: SymbolId, Site { file, span }: Site, role: Role) {
        let (tally, index) = (&mut self.tallies[id.index()], self.occurrences.len() as u32);
        let previous = std::mem::replace(&mut tally.last, index);
        let occurrence = Occurrence { symbol: id, span, role, file, previous };
        tally.uses += u32::from(occurrence.is_name());
        if role == Role::Declaration
            && !std::mem::replace(&mut self.symbols[id.index()].declared, true)
        {
            self.symbols[id.index()].definition = index;
        }
        self.occurrences.push(occurrence);
    }

    pub(crate) fn latest_first(&self, symbol: SymbolId) -> impl Iterator<Item = &Occurrence> {
        let earlier = |&index: &u32| {
            Some(self.occurrences[index as usize].previous).filter(|&previous| previous != index)
        };
        std::iter::successors(Some(self.tallies[symbol.index()].last), earlier)
            .map(|index| &self.occurrences[index as usize])
    }

    pub(crate) fn sites(
        &self,
        symbols: &[SymbolId],
        wanted: impl Fn(Role) -> bool,
    ) -> Vec<Location> {
        let mut found: Vec<Location> = (symbols.iter().rev())
            .flat_map(|&symbol| self.latest_first(symbol))
            .filter(|occurrence| wanted(occurrence.role))
            .map(|occurrence| self.location(occurrence))
            .collect();
        found.reverse();
        found.dedup();
        found
    }
}

impl SymbolKind {
    pub const fn noun(self) -> &'static str {
        match self {
            Self::Place => "place",
            Self::Transition => "transition",
            Self::Label => "label",
        }
    }
}

impl SymbolId {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl Occurrence {
    fn is_name_in_main(&self) -> bool {
        self.file == 0 && self.is_name()
    }

    fn is_name(&self) -> bool {
        !matches!(self.role, Role::Interval | Role::Tokens)
    }
}

fn made_from(origins: &[Origin], symbol: SymbolId) -> impl Iterator<Item = usize> {
    (0..origins.len()).filter(move |&node| origins[node].contains(&symbol))
}
