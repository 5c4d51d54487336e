//! Adds what a file declares to a net, whatever its format. Using a name declares it.

mod checks;
mod declaration;
mod finish;
pub mod part;
mod scope;

use std::borrow::Cow;
use std::sync::Arc;

use tinalens_checker::{
    self as checker, ArcKind, FiringSet, Interval, MAX_TOKENS, Name, Place, PlaceId, Relation,
    RelationKind, Transition, TransitionId,
};
use tinalens_grammar::{Span, unquote};

pub use self::declaration::to_interval;
use self::part::{Node, Part};
use self::scope::Scope;
use crate::finding::Findings;
use crate::keys::Keys;
use crate::limits::MAX_PRIORITIES;
use crate::source_map::Site;
use crate::{
    Code, Finding, Format, Location, Model, Role, Source, SourceMap, SymbolId, SymbolKind,
};

#[derive(Default)]
pub(crate) struct Builder {
    pub top: Part,
    pub keys: Keys,
    scope: Scope,
    pub map: SourceMap,
    pub findings: Findings,
    /// The position in the source map of the file being read.
    pub file: u16,
    /// Whether the main file is a drawing, in which only the first line for a node counts.
    is_drawing: bool,
}

/// A name with its span in the file being read.
pub(crate) struct Word<'a> {
    pub key: u32,
    pub span: Span,
    pub spelling: Spelling<'a>,
}

pub(crate) enum Spelling<'a> {
    /// Perhaps in braces, at this span of this text.
    InLine(&'a str, Span),
    Literal(&'a str),
}

impl<'a> Word<'a> {
    #[inline]
    pub fn name(&self) -> Cow<'a, str> {
        match self.spelling {
            Spelling::InLine(text, span) => unquote(&text[span]),
            Spelling::Literal(name) => name.into(),
        }
    }
}

impl Builder {
    pub fn new(keys: Keys, format: Format) -> Self {
        Self { keys, is_drawing: format == Format::Drawing, ..Self::default() }
    }

    pub fn word<'a>(&mut self, name: &'a str, span: Span) -> Word<'a> {
        Word { key: self.keys.key(name), span, spelling: Spelling::Literal(name) }
    }

    /// Follows [`Builder::take_top`]. An error is a name that two of the nodes have.
    pub fn set_top(&mut self, top: Part) -> Result<(), Name> {
        self.top = top;
        let mut nodes = self.top.nodes();
        let clash =
            nodes.find(|&(name, node)| !self.scope.set_node(self.keys.key(name), (node, None)));
        clash.map_or(Ok(()), |(name, _)| Err(name.clone()))
    }

    pub fn take_top(&mut self) -> Part {
        self.scope.clear_nodes();
        std::mem::take(&mut self.top)
    }

    /// An edit changes little, and a list that grows in steps is copied at each.
    pub fn reserve_as_for(&mut self, old: &Model) {
        let room = |count: usize| count + count / 64 + 16;
        self.map.symbols.reserve_exact(room(old.map.symbols.len()));
        self.map.tallies.reserve_exact(room(old.map.symbols.len()));
        self.map.occurrences.reserve_exact(room(old.map.occurrences.len()));
        self.top.places.reserve_exact(room(old.net.places.len()));
        self.top.net.places.reserve_exact(room(old.net.places.len()));
        self.top.transitions.reserve_exact(room(old.net.transitions.len()));
        self.top.net.transitions.reserve_exact(room(old.net.transitions.len()));
    }

    /// Reads what is known of the names in one tight loop, so that its cache misses overlap. One at a
    /// time, they are a third of the load of a large net.
    pub fn warm(&self, keys: &[u32]) {
        let symbols = keys.iter().filter_map(|&key| self.scope.node(key)?.1);
        std::hint::black_box(symbols.fold(0, |all, symbol| all | self.map.uses(symbol)));
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.map.files[usize::from(self.file)]
    }

    pub fn site(&self, span: Span) -> Site {
        Site { file: self.file, span }
    }

    pub fn at(&self, span: Span) -> Location {
        self.source().at(span)
    }

    pub fn report(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.findings.push(Finding::new(code, self.at(span), message));
    }

    /// `None` if a transition has the name, which is reported.
    pub fn place(&mut self, word: &Word<'_>, role: Role) -> Option<(PlaceId, SymbolId)> {
        match self.node(word, SymbolKind::Place, role)? {
            (Node::Place(place), symbol) => Some((place, symbol)),
            _ => None,
        }
    }

    /// `None` if a place has the name, which is reported.
    pub fn transition(&mut self, word: &Word<'_>, role: Role) -> Option<(TransitionId, SymbolId)> {
        match self.node(word, SymbolKind::Transition, role)? {
            (Node::Transition(transition), symbol) => Some((transition, symbol)),
            _ => None,
        }
    }

    /// The node that has the name already, with its symbol. If there is none, that is reported.
    pub fn declared(&mut self, word: &Word<'_>, role: Role) -> Option<(Node, SymbolId)> {
        match self.scope.node(word.key) {
            Some((Node::Place(_), _)) => self.node(word, SymbolKind::Place, role),
            Some((Node::Transition(_), _)) => self.node(word, SymbolKind::Transition, role),
            None => {
                checks::unknown_node(self, word);
                None
            }
        }
    }

    pub fn is_place(&self, word: &Word<'_>) -> bool {
        matches!(self.scope.node(word.key), Some((Node::Place(_), _)))
    }

    /// Notes a use of a label. `{}` is none.
    pub fn label(&mut self, word: &Word<'_>, role: Role) -> Option<Name> {
        let symbol = match self.scope.label(word.key) {
            Some(symbol) => *symbol,
            free => {
                let name = Some(Name::new(word.name())).filter(|name| !name.is_empty())?;
                let symbol = self.map.add_symbol(SymbolKind::Label, name.clone());
                self.map.labels.insert(name, symbol);
                *free.insert(symbol)
            }
        };
        self.map.note(symbol, self.site(word.span), role);
        Some(self.map.symbol(symbol).name.clone())
    }

    /// The label `{}` leaves the node as it is.
    pub fn add_label(&mut self, node: Node, word: &Word<'_>) {
        if let label @ Some(_) = self.label(word, Role::Declaration) {
            self.set_label(node, label);
        }
    }

    fn set_label(&mut self, node: Node, label: Option<Name>) {
        match node {
            Node::Place(place) => self.top.net[place].label = label,
            Node::Transition(transition) => self.top.net[transition].label = label,
        }
    }

    pub fn add_interval(
        &mut self,
        (t, symbol): (TransitionId, SymbolId),
        new: Interval,
        span: Span,
    ) {
        let old = self.top.net[t].interval;
        if new.is_empty() {
            checks::empty_interval(self, new, span);
        } else if old != Interval::ANY && new != Interval::ANY && !old.is_empty() {
            checks::repeated_interval(self, symbol, (old, new), span);
        }
        self.top.net[t].interval = old.intersect(new);
        self.map.note(symbol, self.site(span), Role::Interval);
    }

    pub fn add_tokens(&mut self, (place, symbol): (PlaceId, SymbolId), tokens: u32, span: Span) {
        let old = self.top.net[place].tokens;
        if old + tokens > MAX_TOKENS {
            let message = format!("The tokens of this place add up to more than {MAX_TOKENS}.");
            return self.report(Code::LimitExceeded, span, message);
        }
        if old > 0 && tokens > 0 {
            checks::repeated_tokens(self, symbol, old + tokens, span);
        }
        self.top.net[place].tokens += tokens;
        self.map.note(symbol, self.site(span), Role::Tokens);
    }

    pub fn add_arc(
        &mut self,
        transition: TransitionId,
        place: PlaceId,
        kind: ArcKind,
        weight: u32,
    ) {
        if weight > 0 {
            self.top.net[transition].arcs.push(checker::Arc { place, kind, weight });
        }
    }

    /// An arc of a drawing or of PNML, whose plain kind is `Input` whichever way it points.
    /// Between two transitions it is a priority.
    pub fn add_edge(&mut self, [from, to]: [&Word<'_>; 2], kind: ArcKind, weight: u32, span: Span) {
        let Some((source, _)) = self.declared(from, Role::Reference) else { return };
        let Some((target, _)) = self.scope.node(to.key) else {
            return checks::unknown_node(self, to);
        };
        let other = self.map.occurrences[self.map.occurrences.len() - 1].symbol;
        let (transition, place, kind) = match (source, target) {
            (Node::Place(place), Node::Transition(transition)) => (transition, place, kind),
            (Node::Transition(t), Node::Place(place)) if kind == ArcKind::Input => {
                (t, place, ArcKind::Output)
            }
            (Node::Transition(high), Node::Transition(low)) if kind == ArcKind::Input => {
                self.declared(to, Role::Reference);
                return self.add_priorities(&[high], &[low], span);
            }
            (Node::Place(_), Node::Place(_)) => {
                return self.report(Code::Syntax, span, "An arc cannot join two places.");
            }
            _ => {
                let message = "Only an arc from a place can read, inhibit, suspend or reset.";
                return self.report(Code::Syntax, span, message);
            }
        };
        self.declared(to, Role::Arc { kind, other });
        self.add_arc(transition, place, kind, weight);
    }

    pub fn add_priorities(&mut self, higher: &[TransitionId], lower: &[TransitionId], span: Span) {
        if self.top.net.priorities.len() + higher.len().saturating_mul(lower.len()) > MAX_PRIORITIES
        {
            let message = format!("The net has more than {MAX_PRIORITIES} pairs of priorities.");
            return self.report(Code::LimitExceeded, span, message);
        }
        let site = self.site(span);
        let pairs = higher.iter().flat_map(|&high| lower.iter().map(move |&low| (high, low)));
        self.top.net.priorities.extend(pairs);
        self.top.priority_sites.resize(self.top.net.priorities.len(), site);
    }

    /// An edge of a drawing or of PNML, which needs both its transitions declared.
    pub fn add_related(&mut self, kind: RelationKind, ends: [&Word<'_>; 2], span: Span) {
        match ends.map(|end| self.declared(end, Role::Reference)) {
            [Some((Node::Transition(from), _)), Some((Node::Transition(to), _))] => {
                self.add_relations(kind, &[from], &[to], span);
            }
            [Some(_), Some(_)] => {
                let message = "Only an arc between two transitions can forbid or permit.";
                self.report(Code::Syntax, span, message);
            }
            _ => {}
        }
    }

    fn add_relations(
        &mut self,
        kind: RelationKind,
        from: &[TransitionId],
        to: &[TransitionId],
        span: Span,
    ) {
        if self.top.relations.len() + from.len().saturating_mul(to.len()) > MAX_PRIORITIES {
            let message = format!("The net has more than {MAX_PRIORITIES} pairs of relations.");
            return self.report(Code::LimitExceeded, span, message);
        }
        let site = self.site(span);
        let pairs = from.iter().flat_map(|&from| to.iter().map(move |&to| (from, to)));
        self.top.relations.extend(pairs.map(|(from, to)| (Relation::new(kind, from, to), site)));
    }

    pub fn add_set(&mut self, mut members: Vec<TransitionId>, span: Span) {
        members.sort_unstable();
        members.dedup();
        members.iter().for_each(|member| self.top.fires_alone[member.index()] = false);
        self.top.net.sets.push(FiringSet::of(members));
        self.top.set_sites.push(self.site(span));
    }

    #[inline]
    fn node(&mut self, word: &Word<'_>, kind: SymbolKind, role: Role) -> Option<(Node, SymbolId)> {
        let (node, symbol) = match self.scope.node(word.key) {
            Some((node, _)) if matches!(node, Node::Place(_)) != (kind == SymbolKind::Place) => {
                checks::name_clash(self, word, node);
                return None;
            }
            Some((node, Some(symbol))) => (node, symbol),
            Some((node, None)) => (node, self.name(node, kind, word.key, Name::new(word.name()))),
            None => {
                let name = Name::new(word.name());
                let node = self.add_node(kind, name.clone());
                (node, self.name(node, kind, word.key, name))
            }
        };
        self.map.note(symbol, self.site(word.span), role);
        Some((node, symbol))
    }

    fn add_node(&mut self, kind: SymbolKind, name: Name) -> Node {
        let top = &mut self.top;
        if kind == SymbolKind::Place {
            top.places.push(Default::default());
            return Node::Place(top.net.add_place(Place { name, ..Place::default() }));
        }
        top.transitions.push(Default::default());
        top.fires_alone.push(true);
        top.net.transitions.push(Transition { name, ..Transition::default() });
        Node::Transition(TransitionId::new(top.transitions.len() - 1))
    }

    fn name(&mut self, node: Node, kind: SymbolKind, key: u32, name: Name) -> SymbolId {
        let symbol = self.map.add_symbol(kind, name);
        self.scope.set_node(key, (node, Some(symbol)));
        match node {
            Node::Place(place) => self.top.places[place.index()].push(symbol),
            Node::Transition(transition) => self.top.transitions[transition.index()].push(symbol),
        }
        symbol
    }
}
