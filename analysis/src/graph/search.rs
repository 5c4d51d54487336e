//! Finds classes by number, by the words that describe them, or by names.

use tinalens_checker::{Class, ClassId, Control, Net, PlaceId, Status};
use tinalens_grammar::unquote;

use super::Graph;

/// Longer phrases come before those that they start with.
const PHRASES: [(&str, Trait); 10] = [
    ("initial", Trait::Initial),
    ("deadlock", Trait::Status(Status::Deadlock)),
    ("stuck", Trait::Status(Status::Stuck)),
    ("timelock", Trait::Locked),
    ("partly timelocked", Trait::PartlyLocked),
    ("after fault as far as explored", Trait::AfterFault),
    ("after fault", Trait::AfterFault),
    ("after a fault", Trait::AfterFault),
    ("only after fault", Trait::AfterFault),
    ("only after a fault", Trait::AfterFault),
];

#[derive(Clone, Copy)]
enum Trait {
    Initial,
    Status(Status),
    /// Wholly or in part.
    Locked,
    PartlyLocked,
    AfterFault,
}

/// What one word or phrase of a query stands for. A class matches if it has any of these.
#[derive(Default)]
struct Term {
    described_as: Option<Trait>,
    /// Places that are marked, or that hold exactly this many tokens.
    places: Vec<(PlaceId, Option<u32>)>,
    /// For each transition, whether it is meant.
    transitions: Vec<bool>,
}

impl Graph {
    /// The first classes that match every word of the query. A word is a marked place, a place
    /// with its tokens as in `p*2`, the name or label of an enabled transition, or what a page
    /// lists among the traits of a class, such as `deadlock` or `after fault`. In a product, a name
    /// without its suffix stands for each copy. A query that is a number also finds that class.
    ///
    /// If `control` ends the search, the result is what was found so far.
    pub fn search(&self, query: &str, limit: usize, control: &Control) -> Vec<ClassId> {
        let query = query.trim();
        let numbered = query.parse().ok().filter(|id| self.ids().contains(id));
        let terms = self.terms(query).unwrap_or_default();
        let searched = if terms.is_empty() { 0..0 } else { self.ids() };
        let matching = (searched.take_while(|id| id % 1024 != 0 || control.poll().is_ok()))
            .filter(|&id| Some(id) != numbered)
            .filter(|&id| {
                let class = self.classes.class(id);
                terms.iter().all(|term| self.matches(term, id, &class))
            });
        numbered.into_iter().chain(matching).take(limit).collect()
    }

    /// `None` if no class can match.
    fn terms(&self, query: &str) -> Option<Vec<Term>> {
        let net = &self.composition.system;
        let words: Vec<&str> = words(query).collect();
        let whole = Term::of_names(query, net);
        if words.len() > 1 && whole.names_a_node() {
            return Some(vec![whole]);
        }
        let (mut terms, mut rest) = (Vec::new(), &words[..]);
        while let [word, ..] = rest {
            let phrase = PHRASES.iter().find_map(|&(phrase, described_as)| {
                let length = phrase.split(' ').count();
                let is_next = rest.get(..length)?.join(" ").eq_ignore_ascii_case(phrase);
                is_next.then_some((length, described_as))
            });
            let length = phrase.map_or(1, |(length, _)| length);
            let names = if length == 1 { Term::of_names(word, net) } else { Term::default() };
            let described_as = phrase.map(|(_, meant)| meant).filter(|&meant| self.may_have(meant));
            if described_as.is_none() && !names.names_a_node() {
                return None;
            }
            terms.push(Term { described_as, ..names });
            rest = &rest[length..];
        }
        Some(terms)
    }

    /// Spares a large graph the search for a deadlock that its summary rules out.
    fn may_have(&self, meant: Trait) -> bool {
        let has_dead_end = self.classes.summary().dead > 0 || self.stop().is_some();
        match meant {
            Trait::Initial => true,
            Trait::Status(_) => has_dead_end,
            Trait::Locked => has_dead_end || self.may_have(Trait::PartlyLocked),
            Trait::PartlyLocked => self.ids().any(|id| self.marks.is_partly_locked(id)),
            Trait::AfterFault => self.ids().any(|id| self.marks.is_only_after_fault(id)),
        }
    }

    fn matches(&self, term: &Term, id: ClassId, class: &Class) -> bool {
        let is_described = term.described_as.is_some_and(|meant| match meant {
            Trait::Initial => id == 0,
            Trait::Status(status) => class.status == status,
            Trait::Locked => class.status == Status::Timelock || self.marks.is_partly_locked(id),
            Trait::PartlyLocked => self.marks.is_partly_locked(id),
            Trait::AfterFault => self.marks.is_only_after_fault(id),
        });
        let holds = |&(place, wanted): &(PlaceId, Option<u32>)| {
            let found = class.marking.binary_search_by_key(&place, |&(place, _)| place);
            let tokens = found.map_or(0, |index| class.marking[index].1);
            wanted.map_or(tokens > 0, |wanted| tokens == wanted)
        };
        is_described
            || term.places.iter().any(holds)
            || class.enabled.iter().any(|t| term.transitions.get(t.index()) == Some(&true))
    }
}

impl Term {
    fn of_names(word: &str, net: &Net) -> Self {
        let places_named = |written: &str, tokens: Option<u32>| -> Vec<_> {
            let name = unquote(written);
            let places = net.place_ids().filter(|&place| is_copy_of(&net[place].name, &name));
            places.map(|place| (place, tokens)).collect()
        };
        let mut places = places_named(word, None);
        if let Some((place, Ok(tokens))) = word.rsplit_once('*').map(|(p, n)| (p, n.parse())) {
            places.extend(places_named(place, Some(tokens)));
        }
        let name = unquote(word);
        let transitions = (net.transitions.iter())
            .map(|t| is_copy_of(&t.name, &name) || t.label.as_deref() == Some(&name));
        Self { described_as: None, places, transitions: transitions.collect() }
    }

    fn names_a_node(&self) -> bool {
        !self.places.is_empty() || self.transitions.contains(&true)
    }
}

/// Whether `name` is `original`, with or without the suffixes that products add.
fn is_copy_of(name: &str, original: &str) -> bool {
    let is_suffix =
        |rest: &str| rest.starts_with('.') && rest.chars().all(|c| c == '.' || c.is_ascii_digit());
    name.strip_prefix(original).is_some_and(|rest| rest.is_empty() || is_suffix(rest))
}

/// Splits at spaces and commas outside braces.
fn words(query: &str) -> impl Iterator<Item = &str> {
    let (mut in_braces, mut escaped) = (false, false);
    let is_gap = move |character: char| {
        let is_plain = !std::mem::take(&mut escaped);
        match character {
            '\\' if is_plain => escaped = in_braces,
            '{' | '}' if is_plain => in_braces = character == '{',
            _ => {}
        }
        !in_braces && (character.is_whitespace() || character == ',')
    };
    query.split(is_gap).filter(|word| !word.is_empty())
}
