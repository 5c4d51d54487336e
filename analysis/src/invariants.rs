//! The place and transition invariants of a net, in words.

use serde::Serialize;
use tinalens_checker::invariants::{self, PlaceInvariant, TransitionInvariant};
use tinalens_checker::{Control, PlaceId, Reason, Stop, System};
use tinalens_grammar::formula::quote_name;
use tinalens_model::Model;
use tinalens_model::words::{count, printable};

use crate::composition::system_of;
use crate::standing::Standing;
use crate::wording;

/// The most invariants of each kind that are listed.
const MAX_LISTED: usize = 1_000;

/// What the arcs of a net prove, whatever its intervals and priorities are.
#[derive(Clone, Debug)]
pub struct Invariants {
    system: System,
    places: invariants::Invariants<PlaceInvariant>,
    /// `None` if they were not looked for.
    transitions: Option<invariants::Invariants<TransitionInvariant>>,
    bounds: Vec<Option<u32>>,
}

/// The JSON of `invariants`.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct InvariantsJson {
    place_invariants: Vec<InvariantJson>,
    transition_invariants: Vec<InvariantJson>,
    /// False if the net has more than those that are listed, or may have.
    complete: bool,
}

#[derive(Clone, Debug, Serialize)]
struct InvariantJson {
    text: String,
    terms: Vec<TermJson>,
}

#[derive(Clone, Debug, Serialize)]
struct TermJson {
    name: String,
    weight: u64,
}

impl Invariants {
    /// Those of places and those of transitions.
    pub fn of(model: &Model, control: &Control) -> Self {
        // Both lists are held at once, and then spelt out, which takes several times more.
        let mut control = control.clone();
        control.budget.max_memory = control.budget.max_memory.map(|most| most / 4);
        let control = &control;
        let of_places = Self::of_places(model, control);
        let transitions = Some(invariants::transition_invariants(&of_places.system, control));
        Self { transitions, ..of_places }
    }

    /// Only those of places, which is all that [`Invariants::laws_of`] needs.
    pub fn of_places(model: &Model, control: &Control) -> Self {
        let system = system_of(model);
        let bounds = invariants::place_bounds(&system, control);
        let places = invariants::place_invariants(&system, control);
        Self { system, places, transitions: None, bounds }
    }

    /// The conservation laws that the place is part of, shortest first, as in `idle + busy = 1`.
    pub fn laws_of(&self, place: PlaceId) -> Vec<String> {
        let laws =
            self.places.found.iter().filter(|law| law.terms.iter().any(|&(p, _)| p == place));
        laws.take(MAX_LISTED).map(|law| self.law(law).text).collect()
    }

    /// Whether [`Invariants::laws_of`] gives all the laws that the place is part of.
    pub fn has_all_laws_of(&self, place: PlaceId) -> bool {
        let laws =
            self.places.found.iter().filter(|law| law.terms.iter().any(|&(p, _)| p == place));
        self.places.incomplete.is_none() && laws.count() <= MAX_LISTED
    }

    /// A number of tokens that the place never exceeds, though it may stay below it.
    pub fn bound(&self, place: PlaceId) -> Option<u32> {
        *self.bounds.get(place.index())?
    }

    /// "2 place invariants, 1 transition invariant".
    pub fn headline(&self) -> String {
        let part = |&(kind, found, reason): &(&str, usize, Option<Reason>)| {
            let number = count(found as u64, &format!("{kind} invariant"));
            if reason.is_some() { format!("{number} (incomplete)") } else { number }
        };
        self.kinds().iter().map(part).collect::<Vec<_>>().join(", ")
    }

    /// A heading for each kind, its invariants, and a sentence if some are left out.
    pub fn lines(&self) -> Vec<String> {
        let json = self.json();
        let headings = [
            "Place invariants: no firing changes these sums of tokens.",
            "Transition invariants: these firings together leave the marking as it was.",
        ];
        let lists = [json.place_invariants, json.transition_invariants];
        let mut lines = Vec::new();
        for ((heading, list), (_, found, reason)) in headings.iter().zip(lists).zip(self.kinds()) {
            lines.push(heading.to_string());
            lines.extend(list.iter().map(|invariant| format!("  {}", invariant.text)));
            if found > list.len() {
                lines.push(format!(
                    "Only the shortest {MAX_LISTED} of the {found} found are listed."
                ));
            }
            lines.extend(match reason {
                Some(why) => {
                    Some(format!("Some may be missing: {}.", wording::reason(why, &self.system)))
                }
                None => (found == 0).then(|| "  There is none.".into()),
            });
        }
        lines
    }

    /// Inconclusive if a budget ran out. A net with too many invariants to list passes.
    pub fn standing(&self) -> Standing {
        if self.stops().next().is_some() { Standing::Inconclusive } else { Standing::Passed }
    }

    /// Whether the cancel flag cut the work short. Such a list is not worth keeping.
    pub fn is_cancelled(&self) -> bool {
        self.stops().any(|stop| stop == Stop::Cancelled)
    }

    pub fn json(&self) -> InvariantsJson {
        let cycles = self.transitions.iter().flat_map(|cycles| &cycles.found);
        InvariantsJson {
            place_invariants: self
                .places
                .found
                .iter()
                .take(MAX_LISTED)
                .map(|l| self.law(l))
                .collect(),
            transition_invariants: cycles.take(MAX_LISTED).map(|cycle| self.cycle(cycle)).collect(),
            complete: self
                .kinds()
                .iter()
                .all(|&(_, found, why)| found <= MAX_LISTED && why.is_none()),
        }
    }

    /// For each kind that was looked for, how many were found, and why that may not be all.
    fn kinds(&self) -> Vec<(&'static str, usize, Option<Reason>)> {
        let cycles =
            self.transitions.iter().map(|all| ("transition", all.found.len(), all.incomplete));
        [("place", self.places.found.len(), self.places.incomplete)]
            .into_iter()
            .chain(cycles)
            .collect()
    }

    fn stops(&self) -> impl Iterator<Item = Stop> {
        self.kinds().into_iter().filter_map(|(.., reason)| reason?.stop())
    }

    fn law(&self, law: &PlaceInvariant) -> InvariantJson {
        let name = |place: PlaceId| self.system[place].name.to_string();
        let mut sum = InvariantJson::sum(law.terms.iter().map(|&(place, n)| (name(place), n)));
        sum.text += &format!(" = {}", law.tokens);
        sum
    }

    fn cycle(&self, cycle: &TransitionInvariant) -> InvariantJson {
        let name = |set| tinalens_model::scenario::set_name(&self.system, set);
        InvariantJson::sum(cycle.terms.iter().map(|&(set, times)| (name(set), times)))
    }
}

impl InvariantJson {
    /// `a + 2*b`, which a formula can hold as it is.
    fn sum(terms: impl Iterator<Item = (String, u64)>) -> Self {
        let terms: Vec<_> = terms.map(|(name, weight)| TermJson { name, weight }).collect();
        let spell = |TermJson { name, weight }: &TermJson| match weight {
            1 => quote_name(name).to_string(),
            _ => format!("{weight}*{}", quote_name(name)),
        };
        let text = printable(&terms.iter().map(spell).collect::<Vec<_>>().join(" + ")).into_owned();
        Self { text, terms }
    }
}
