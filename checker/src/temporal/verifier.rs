//! Chooses how to check each formula, and keeps what it has explored for the next one.
//!
//! 1. What the conservation laws settle needs no search. With `idle + busy = 1`, the formula `[]
//!    (busy <= 1)` holds on a net of any size.
//! 2. An invariant, such as `[] (busy => powered)`, is a search for one bad step, with subsumption.
//! 3. Any other formula is negated and turned into an automaton. A search of its product with the
//!    class graph stops at the first accepting cycle. An invariant comes here too if subsumption
//!    could hide a dead class that matters to it.

use super::counterexample::Path;
use super::formula::{Atom, Formula, Node};
use super::invariant::{Outcome, Reachable};
use super::kripke::Kripke;
use super::laws::Laws;
use super::normal_form::{FALSE, NormalForm};
use super::propositions::Propositions;
use super::reduced::{Question, Winner};
use super::report::{Count, Halt, Proof, Report};
use super::{lasso, ranges, vacuity};
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::effort::{CLASSES_FOR_VACUITY, IMPLICATIONS_TESTED};
use crate::portfolio::Settings;
use crate::{Answer, Control, Error, Malformed, Reason, Stop, System, TransitionId};

/// Checks formulas on one net, within one budget.
///
/// It keeps the classes that it has explored, so that each formula pays only for those that no
/// earlier one needed. No verdict depends on the formulas before it, unless the budget runs out.
pub struct Verifier {
    rules: Rules,
    laws: Laws,
    settings: Settings,
    meter: Meter,
    reachable: Option<Reachable>,
    kripke: Option<Kripke>,
}

/// Checks that every run of the net satisfies the formula. A [`Verifier`] is faster for several.
pub fn verify(system: &System, formula: &Formula, control: &Control) -> Result<Report, Error> {
    Verifier::new(system, control)?.verify(formula)
}

impl Verifier {
    /// Fails if the net cannot be analysed. The limit on classes holds for each formula on its own.
    pub fn new(system: &System, control: &Control) -> Result<Self, Error> {
        Self::with_settings(system, &control.into())
    }

    /// [`Self::new`], with settings that can gain fields. Their methods are those for invariants.
    pub fn with_settings(system: &System, settings: &Settings) -> Result<Self, Error> {
        let control = &settings.control;
        let (rules, meter) = (Rules::new(system)?, Meter::new(control));
        let (laws, settings) = (Laws::of(system, control), settings.clone());
        Ok(Self { rules, laws, settings, meter, reachable: None, kripke: None })
    }

    /// Checks that every run of the net satisfies the formula. Fails if the formula names a place or
    /// a transition that the net lacks.
    pub fn verify(&mut self, formula: &Formula) -> Result<Report, Error> {
        self.check_atoms(formula)?;
        let has_leftovers = self.reachable.is_some() || self.kripke.is_some();
        let mut count = Count::up_to(u64::MAX);
        let mut found = self.search(formula, &mut count);
        if has_leftovers && matches!(found, Err(Halt::Stopped(Stop::Memory))) {
            found = self.search(formula, &mut count);
        }
        let (answer, obstacle) = match found {
            Ok(None) => (Answer::Proved(self.proof(formula, count.needed)), None),
            Ok(Some(path)) => (Answer::Refuted(path.dated(&self.rules, &self.meter)), None),
            Err(Halt::Stopped(stop)) => (Answer::Unknown(stop.into()), None),
            Err(Halt::Obstacle(obstacle)) => (Answer::Unknown(Reason::Effort), Some(obstacle)),
        };
        let decided_by = if answer.holds().is_some() { count.decided_by } else { Vec::new() };
        Ok(Report { answer, classes: count.needed, obstacle, decided_by })
    }

    fn check_atoms(&self, formula: &Formula) -> Result<(), Malformed> {
        formula.nodes.iter().try_for_each(|node| match node {
            Node::Atom(Atom::Tokens(place)) if place.index() >= self.rules.system.places.len() => {
                Err(Malformed::UnknownPlace(TransitionId(0), *place))
            }
            Node::Atom(Atom::Fires(some)) => self.rules.system.has_all(some.iter().copied()),
            _ => Ok(()),
        })
    }

    fn proof(&mut self, formula: &Formula, classes: u64) -> Proof {
        let most = classes.saturating_mul(4).max(CLASSES_FOR_VACUITY);
        let suspects = vacuity::suspects(formula).take(IMPLICATIONS_TESTED);
        let vacuous = suspects
            .filter(|(_, never)| matches!(self.search(never, &mut Count::up_to(most)), Ok(None)));
        Proof { vacuous: vacuous.map(|(term, _)| term).collect() }
    }

    /// Looks for a counter-example.
    fn search(&mut self, formula: &Formula, count: &mut Count) -> Result<Option<Path>, Halt> {
        let found = self.try_search(formula, count);
        if let Err(Halt::Stopped(_)) = found {
            // A search that was stopped cannot be taken up again.
            (self.reachable, self.kripke) = (None, None);
        }
        found
    }

    fn try_search(&mut self, formula: &Formula, count: &mut Count) -> Result<Option<Path>, Halt> {
        self.meter.poll()?;
        let constants = ranges::constant_nodes(formula, &self.laws);
        let form = NormalForm::negating(formula, |node| constants[node]);
        if form.root == FALSE {
            count.decided_by = vec!["place-invariants"];
            return Ok(None);
        }
        let space = || Space::new(self.rules.clone(), Kind::needed_by(&self.rules), &self.meter);
        if let Some(goals) = &form.goals() {
            let reachable = match &mut self.reachable {
                Some(reachable) => reachable,
                empty => empty.insert(Reachable::new(&self.rules.system, space())?),
            };
            let question =
                Question { rules: &self.rules, formula, nodes: &form.propositions, goals };
            match question.decide(reachable, count, &self.settings)? {
                Winner::WholeNet(Outcome::Holds) => return Ok(None),
                Winner::WholeNet(Outcome::Fails(path)) => return Ok(Some(path)),
                Winner::WholeNet(Outcome::Declined) => {}
                Winner::Others(path, classes, by) => {
                    // How far the other search has come depends on timing, so it is not kept.
                    (self.reachable, count.needed, count.decided_by) = (None, classes, by);
                    return Ok(path);
                }
            }
        }
        let kripke = match &mut self.kripke {
            Some(kripke) => kripke,
            empty => empty.insert(Kripke::new(space())?),
        };
        let mut propositions = Propositions::new(formula, &form.propositions);
        lasso::search(kripke, form, &mut propositions, count)
    }
}
