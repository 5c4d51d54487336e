//! Finds classes by number, status or names.

use tinalens_checker::{Class, ClassId, Control, Net, Status};
use tinalens_grammar::unquote;

use super::Graph;
use super::page::status_name;

/// What one word of a query stands for. A class matches if it has any of these.
struct Term {
    status: Option<Status>,
    places: Vec<bool>,
    transitions: Vec<bool>,
}

impl Graph {
    /// The first classes that match every word of the query: `deadlock`, `timelock` or `stuck`, a
    /// marked place, or the name or label of an enabled transition. In a product, a name without
    /// its suffix stands for each copy. A query that is a number also finds that class.
    ///
    /// If `control` ends the search, the result is what was found so far.
    pub fn search(&self, query: &str, limit: usize, control: &Control) -> Vec<ClassId> {
        let (net, query) = (&self.composition.net, query.trim());
        let numbered = query.parse().ok().filter(|id| self.ids().contains(id));
        let can_lock = self.classes.summary().dead > 0 || self.stop().is_some();
        let term = |word: &str| Term::parse(word, net, can_lock);
        let terms: Vec<Term> = match term(query) {
            Some(whole) => vec![whole],
            None => words(query).map(term).collect::<Option<_>>().unwrap_or_default(),
        };
        let searched = if terms.is_empty() { 0..0 } else { self.ids() };
        let matching = (searched.take_while(|id| id % 1024 != 0 || control.poll().is_ok()))
            .filter(|&id| Some(id) != numbered)
            .filter(|&id| {
                let class = self.classes.class(id);
                terms.iter().all(|term| term.matches(&class))
            });
        numbered.into_iter().chain(matching).take(limit).collect()
    }
}

impl Term {
    /// `None` if no class can match.
    fn parse(word: &str, net: &Net, can_lock: bool) -> Option<Self> {
        let statuses = [Status::Deadlock, Status::Timelock, Status::Stuck];
        let status = statuses.into_iter().find(|&status| can_lock && status_name(status) == word);
        let word = unquote(word);
        let is_named = |name: &str| {
            let is_suffix = |rest: &str| {
                rest.starts_with('.') && rest.chars().all(|c| c == '.' || c.is_ascii_digit())
            };
            name.strip_prefix(&*word).is_some_and(|rest| rest.is_empty() || is_suffix(rest))
        };
        let places: Vec<bool> = net.places.iter().map(|place| is_named(&place.name)).collect();
        let transitions: Vec<bool> = (net.transitions.iter())
            .map(|t| is_named(&t.name) || t.label.as_deref() == Some(&word))
            .collect();
        let can_match = status.is_some() || places.contains(&true) || transitions.contains(&true);
        can_match.then_some(Self { status, places, transitions })
    }

    fn matches(&self, class: &Class) -> bool {
        self.status == Some(class.status)
            || class.marking.iter().any(|(place, _)| self.places[place.index()])
            || class.enabled.iter().any(|transition| self.transitions[transition.index()])
    }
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
