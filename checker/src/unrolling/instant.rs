//! The clauses of one layer.

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use super::structure::Caps;
use super::{Unrolling, assert_laws, is_enabled};
use crate::effort::{LARGEST_COUNT, WIDEST_LAW_IN_EACH_LAYER};
use crate::net::effect::Effect;
use crate::sat::{Cap, Count, FALSE, Lit, Solver};
use crate::{Arc, ArcKind, SetId, Stop, TransitionId};

/// All that happens in one instant.
pub(crate) struct Layer {
    /// For each set.
    pub(crate) firings: Vec<Count>,
    /// For each place, its tokens before the instant with all that it gains in it.
    pub(crate) peaks: Vec<Count>,
    /// The transitions for which the order of the firings decides whether they keep their ages. Each has
    /// the literal for that, and one for its being enabled before and after without having fired.
    pub(crate) undecided: Vec<(TransitionId, Lit, Lit)>,
}

/// What switches the clauses of a layer.
#[derive(Clone, Copy)]
pub(crate) struct Gates {
    /// Otherwise nothing fires and nothing ages.
    pub(crate) has_started: Lit,
    /// Otherwise no tick need follow, so that deadlines do not count.
    pub(crate) goes_on: Lit,
}

/// A disjunction.
type Any = SmallVec<[Lit; 4]>;

struct Builder<'b, 'a> {
    unrolling: &'b mut Unrolling<'a>,
    solver: &'b mut Solver,
    caps: &'b Caps<'b>,
    layer: Layer,
    /// For each place: the sets that may fire and move its tokens, what it loses, and its tokens afterwards.
    movers: Vec<Vec<(SetId, Effect)>>,
    losses: Vec<Count>,
    after: Vec<Count>,
    /// For an arc, whether it fails at some moment of the instant, and whether the order decides that.
    failures: HashMap<Arc, (Any, bool)>,
}

impl Unrolling<'_> {
    /// Adds a layer. `given` has the firings of the sets that must fire as often as something else does.
    pub(crate) fn extend(
        &mut self,
        solver: &mut Solver,
        caps: &Caps<'_>,
        gates: Gates,
        given: impl Fn(SetId) -> Option<Count>,
    ) -> Result<(), Stop> {
        // A layer has a count for each set and two for each place, even where it has no clause.
        let counts =
            self.rules.members.len() + 2 * self.rules.places + self.rules.transitions() / 4;
        solver.note_overhead(counts * size_of::<Count>(), 25 * counts)?;
        let layer = Layer { firings: Vec::new(), peaks: Vec::new(), undecided: Vec::new() };
        let movers = vec![Vec::new(); self.rules.places];
        let (losses, after, failures) = Default::default();
        let mut builder =
            Builder { unrolling: self, solver, caps, layer, movers, losses, after, failures };
        builder.add_firings(gates, given)?;
        builder.add_balance()?;
        builder.add_tests()?;
        builder.add_ages(gates)?;
        let Builder { layer, after, .. } = builder;
        assert_laws(solver, caps.structure, &after, WIDEST_LAW_IN_EACH_LAYER);
        self.markings.push(after.iter().map(|count| solver.simplest_count(count)).collect());
        self.layers.push(layer);
        solver.settle()
    }
}

impl Builder<'_, '_> {
    fn before(&self, place: crate::PlaceId) -> &Count {
        &self.unrolling.markings[self.unrolling.layers.len()][place.index()]
    }

    fn fires(&self, set: SetId) -> Lit {
        self.layer.firings[set.index()].at_least(1)
    }

    /// Gives a count to each set that can fire in this instant, and states its lower bounds.
    fn add_firings(
        &mut self,
        gates: Gates,
        given: impl Fn(SetId) -> Option<Count>,
    ) -> Result<(), Stop> {
        let (rules, spans) = (self.unrolling.rules, self.unrolling.spans);
        self.layer.firings = vec![Count::default(); rules.members.len()];
        let mut waiting: Vec<(SetId, Any)> = Vec::new();
        for set in rules.system.set_ids().filter(|set| self.caps.structure.is_live[set.index()]) {
            let mut needs: Any = smallvec![gates.has_started];
            for t in rules.members[set.index()].iter().filter(|t| spans[t.index()].lower > 0) {
                let history = &mut self.unrolling.histories[t.index()];
                needs.extend(history.at_least(self.solver, spans[t.index()].lower).lits);
            }
            if needs.iter().all(|&lit| self.solver.simplest(lit) != FALSE) {
                waiting.push((set, needs));
            }
        }
        let mut count = usize::MAX;
        while std::mem::replace(&mut count, waiting.len()) > waiting.len() {
            self.solver.meter().charge(40 * count)?;
            waiting.retain(|(set, needs)| {
                let members = &rules.members[set.index()];
                let can_hold = |arc: &Arc| {
                    arc.allows(0)
                        || self.before(arc.place).at_least(arc.weight as usize) != FALSE
                        || self.movers[arc.place.index()].iter().any(|(_, it)| it.give > it.take)
                };
                if !members.iter().flat_map(|t| &rules.tests[t.index()]).all(can_hold) {
                    return true;
                }
                let caps = members.iter().map(|t| self.caps.firings[t.index()]);
                let cap = caps.min_by_key(|&cap| (matches!(cap, Cap::Saturating(_)), cap.len()));
                let cap = cap.expect("a live set has a member");
                let firings = match given(*set) {
                    Some(firings) => self.solver.capped(&firings, cap),
                    None => self.solver.fresh_count(cap),
                };
                needs.iter().for_each(|&need| self.solver.add([!firings.at_least(1), need]));
                for &effect in rules.effects[set.index()].iter().filter(|_| !firings.is_zero()) {
                    self.movers[effect.place.index()].push((*set, effect));
                }
                self.layer.firings[set.index()] = firings;
                false
            });
        }
        for set in rules.system.set_ids().filter(|set| self.layer.firings[set.index()].is_zero()) {
            given(set).iter().for_each(|firings| self.solver.add([!firings.at_least(1)]));
        }
        self.solver.settle()
    }

    /// The tokens before and the gains are as many as the tokens after and the losses.
    fn add_balance(&mut self) -> Result<(), Stop> {
        for place in self.unrolling.rules.system.place_ids() {
            let (cap, flows) = (self.caps.tokens[place.index()], self.caps.flows[place.index()]);
            let goes_back =
                |set: &SetId| self.caps.ranks.as_ref().is_some_and(|it| it.goes_back(*set, place));
            let [gains, losses, resting] =
                [(0, false), (1, false), (0, true)].map(|(side, is_back)| {
                    let movers = self.movers[place.index()]
                        .iter()
                        .filter(|(set, _)| !is_back || goes_back(set));
                    let moved = movers.filter_map(|(set, effect)| {
                        let weights = [effect.give, effect.take];
                        let weight =
                            weights[side].checked_sub(weights[1 - side]).filter(|&it| it > 0)?;
                        Some(self.layer.firings[set.index()].times(weight, 3 * LARGEST_COUNT))
                    });
                    self.solver.total(&moved.collect::<Vec<_>>(), flows[side])
                });
            let before = self.before(place).clone();
            let peak = self.solver.sum(&before, &gains, flows[2]);
            let after = if losses.is_zero() {
                self.solver.capped(&peak, cap)
            } else {
                let after = self.solver.fresh_count(peak.within(cap));
                self.solver.assert_sum(&after, &losses, &peak);
                after
            };
            (1..=resting.len())
                .for_each(|k| self.solver.add([!resting.at_least(k), after.at_least(k)]));
            self.after.push(after);
            self.losses.push(losses);
            self.layer.peaks.push(peak);
            self.solver.settle_if_due()?;
        }
        Ok(())
    }

    /// A set fires only if each of its arcs can hold, and if what outranks it can be held back.
    fn add_tests(&mut self) -> Result<(), Stop> {
        let rules = self.unrolling.rules;
        for set in rules.system.set_ids() {
            let (fires, members) = (self.fires(set), &rules.members[set.index()]);
            if fires == FALSE {
                continue;
            }
            let tests: Vec<Arc> =
                members.iter().flat_map(|t| &rules.tests[t.index()]).copied().collect();
            for &arc in &tests {
                let is_taken = |it: &Effect| {
                    it.place == arc.place && it.give == 0 && it.take >= arc.weight.into()
                };
                if arc.kind == ArcKind::Inhibitor {
                    let (dips, _) = self.failure(Arc { kind: ArcKind::Read, ..arc });
                    self.solver.add(dips.into_iter().chain([!fires]));
                } else if !rules.effects[set.index()].iter().any(is_taken) {
                    self.solver.add([
                        !fires,
                        self.layer.peaks[arc.place.index()].at_least(arc.weight as usize),
                    ]);
                }
            }
            let forbidders = |t: &TransitionId| rules.forbidders[t.index()].iter().copied();
            for rival in
                members.iter().flat_map(|t| rules.superiors(*t).into_iter().chain(forbidders(t)))
            {
                let way_out = self.way_past(rival, set, &tests);
                self.solver.add(way_out.into_iter().chain([!fires]));
                self.solver.settle_if_due()?;
            }
        }
        Ok(())
    }

    /// What holds if the rival is not ready when the set, which has these tests, fires.
    fn way_past(&mut self, rival: TransitionId, set: SetId, own: &[Arc]) -> Any {
        let (rules, ready) = (self.unrolling.rules, self.unrolling.spans[rival.index()].ready);
        let tests = &rules.tests[rival.index()];
        if ready == 0 {
            let is_implied = |arc: &Arc| {
                own.iter().filter(|it| it.place == arc.place).any(|it| {
                    match (it.allows(0), arc.allows(0)) {
                        (false, false) => it.weight >= arc.weight,
                        (true, true) => it.weight <= arc.weight,
                        _ => false,
                    }
                })
            };
            return tests
                .iter()
                .filter(|arc| !is_implied(arc))
                .flat_map(|&arc| self.failure(arc).0)
                .collect();
        }
        // It is too young, or another set has fired it or has moved tokens that it tests.
        let old = self.unrolling.histories[rival.index()].at_least(self.solver, ready);
        let movers =
            tests.iter().flat_map(|arc| &self.movers[arc.place.index()]).map(|&(other, _)| other);
        let others = movers.chain(self.unrolling.sets_of[rival.index()].iter().copied());
        let young = old.lits.into_iter().map(|lit| !lit).chain([Lit::of(!old.suffice)]);
        others.filter(|&other| other != set).map(|other| self.fires(other)).chain(young).collect()
    }

    /// Says which transitions keep their ages, and that none of those is at its deadline.
    fn add_ages(&mut self, gates: Gates) -> Result<(), Stop> {
        let rules = self.unrolling.rules;
        for t in rules.system.transition_ids() {
            let (span, sets) =
                (self.unrolling.spans[t.index()], &self.unrolling.sets_of[t.index()]);
            let firings: Vec<Count> =
                sets.iter().map(|set| self.layer.firings[set.index()].clone()).collect();
            let fires = self.solver.total(&firings, self.caps.firings[t.index()]).at_least(1);
            let was_enabled =
                self.unrolling.histories[t.index()].is_enabled[self.unrolling.layers.len()];
            let is_enabled = is_enabled(self.solver, rules, t, &self.after, gates.has_started);
            let mut keeps = FALSE;
            if was_enabled != FALSE && is_enabled != FALSE && span.upper != Some(0) {
                let failures: Vec<_> =
                    rules.tests[t.index()].iter().map(|&arc| self.failure(arc)).collect();
                let ends =
                    failures.iter().flat_map(|(any, _)| any).chain([&fires]).map(|&lit| !lit);
                keeps = self.solver.all(ends.chain([was_enabled]));
                self.solver.add([!keeps, is_enabled]);
                if failures.iter().any(|&(_, is_undecided)| is_undecided) {
                    let stays = self.solver.all([was_enabled, is_enabled, !fires]);
                    self.layer.undecided.push((t, keeps, stays));
                }
            }
            let history = &mut self.unrolling.histories[t.index()];
            match span.upper {
                Some(0) => self.solver.add([!gates.goes_on, !is_enabled]),
                Some(upper) if keeps != FALSE => {
                    let old = history.at_least(self.solver, upper);
                    let lits =
                        old.lits.into_iter().chain([keeps, gates.goes_on, Lit::of(old.suffice)]);
                    self.solver.add(lits.map(|lit| !lit));
                }
                _ => {}
            }
            history.keeps.push(keeps);
            history.is_enabled.push(is_enabled);
            self.solver.settle_if_due()?;
        }
        Ok(())
    }

    /// Whether the arc fails before, during or after any firing of the instant, and whether the order of
    /// the firings decides that.
    fn failure(&mut self, arc: Arc) -> (Any, bool) {
        let arc = if arc.allows(0) { arc } else { Arc { kind: ArcKind::Read, ..arc } };
        if !self.failures.contains_key(&arc) {
            let failure = if arc.allows(0) { self.reaches(arc) } else { self.dips(arc) };
            self.failures.insert(arc, failure);
        }
        self.failures[&arc].clone()
    }

    /// Whether the place has as many tokens as the arc weighs at some moment.
    fn reaches(&mut self, Arc { place, weight, .. }: Arc) -> (Any, bool) {
        let (weight, p) = (weight as usize, place.index());
        let at_peak = self.layer.peaks[p].at_least(weight);
        if weight == 1 || self.losses[p].is_zero() {
            return (smallvec![at_peak], false);
        }
        let reaches = self.solver.fresh();
        self.solver.add([!reaches, at_peak]);
        self.solver.add([reaches, !self.before(place).at_least(weight)]);
        self.solver.add([reaches, !self.after[p].at_least(weight)]);
        (smallvec![reaches], true)
    }

    /// Whether the place has fewer tokens than the arc weighs at some moment.
    fn dips(&mut self, Arc { place, weight, .. }: Arc) -> (Any, bool) {
        let (before, p, most) =
            (self.before(place).clone(), place.index(), self.caps.structure.bounds[place.index()]);
        let takers: Vec<(Lit, Effect)> = self.movers[p]
            .iter()
            .filter(|(_, it)| it.take > 0)
            .map(|&(set, it)| (self.fires(set), it))
            .collect();
        let is_sure = |effect: &Effect| most < effect.take + u64::from(weight);
        let (weight, all) = (weight as usize, takers.iter().map(|&(fires, _)| fires));
        let is_short = !before.at_least(weight);
        if takers.iter().all(|(_, effect)| is_sure(effect)) {
            let is_plain = takers.iter().all(|(_, effect)| effect.give == 0);
            let takes = if is_plain { self.losses[p].at_least(1) } else { self.solver.any(all) };
            return (smallvec![is_short, takes], false);
        }
        let dips = self.solver.fresh();
        self.solver.add([dips, !is_short]);
        self.solver.add([dips, self.after[p].at_least(weight)]);
        for (fires, effect) in &takers {
            let spare = self.layer.peaks[p].at_least(weight.saturating_add(effect.take as usize));
            self.solver.add([dips, !*fires, if is_sure(effect) { FALSE } else { spare }]);
        }
        // A set that gives some back takes more than the place loses by it.
        let loops = takers.iter().filter(|(_, effect)| effect.give > 0).map(|&(fires, _)| fires);
        let loops = self.solver.any(loops);
        for lost in 0..=self.losses[p].len() {
            let has_enough = before.surely_at_least(weight + lost);
            self.solver.add([!dips, loops, !has_enough, self.losses[p].at_least(lost + 1)]);
        }
        (smallvec![dips], true)
    }
}
