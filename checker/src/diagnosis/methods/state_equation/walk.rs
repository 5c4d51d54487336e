//! Looks for an order in which the twin can fire given counts.
//!
//! A walk goes through the classes of the twin, so whatever it fires is a real pair. It never goes back,
//! but it avoids each step that would leave some firing to come without its tokens for good, as a fault
//! would that takes a tool away too early.

use fastrand::Rng;

use super::twin_equation::TwinEquation;
use crate::classes::space::Space;
use crate::classes::successors::Successors;
use crate::diagnosis::twin_rules::TwinRules;
use crate::{SetId, Stop};

pub(super) struct Walk<'a> {
    twin: &'a TwinRules,
    equation: &'a TwinEquation<'a>,
    class: Vec<u8>,
    /// For each variable, the firings so far and those still to come.
    pub(super) done: Vec<f64>,
    pub(super) to_come: Vec<f64>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        twin: &'a TwinRules,
        equation: &'a TwinEquation<'a>,
        space: &mut Space,
    ) -> Result<Self, Stop> {
        let none = vec![0.0; equation.variables()];
        Ok(Self { twin, equation, class: space.initial()?, done: none.clone(), to_come: none })
    }

    /// Goes on by these counts, and returns the sets that it has fired unless it gets stuck. It takes
    /// the first set that will do, or any if it is given a source of chance.
    pub(super) fn fire(
        &mut self,
        counts: &[f64],
        space: &mut Space,
        mut chance: Option<&mut Rng>,
    ) -> Result<Option<Vec<SetId>>, Stop> {
        counts.clone_into(&mut self.to_come);
        let (mut word, mut out) = (Vec::new(), Successors::new(&space.meter));
        while self.to_come.iter().any(|&count| count > 0.0) {
            let moves = space.prepare(&self.class)?.moves.iter().map(|step| step.set).enumerate();
            let mut moves: Vec<_> = moves.filter(|&(_, set)| self.is_to_come(set)).collect();
            if let Some(chance) = &mut chance {
                chance.shuffle(&mut moves);
            }
            let Some(set) = self.step(&moves, space, &mut out)? else { return Ok(None) };
            word.push(set);
        }
        Ok(Some(word))
    }

    /// Takes the first of the moves that the class allows and that blocks nothing.
    fn step(
        &mut self,
        moves: &[(usize, SetId)],
        space: &Space,
        out: &mut Successors,
    ) -> Result<Option<SetId>, Stop> {
        for &(position, set) in moves {
            space.successors_by(&self.class, position..position + 1, out)?;
            let Some((_, next)) = out.iter().next() else { continue };
            self.count(set, 1.0);
            if !self.is_blocked(set)? {
                next.clone_into(&mut self.class);
                return Ok(Some(set));
            }
            self.count(set, -1.0);
        }
        Ok(None)
    }

    /// The copies that fire in a set of the twin, each with the variable that counts it.
    fn variables(&self, set: SetId) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let (sides, copies) = (self.twin.sides(set), &self.equation.copies);
        (0..2).filter_map(move |copy| Some((copy, copies[copy].variable(sides[copy]?)?)))
    }

    fn is_to_come(&self, set: SetId) -> bool {
        !self.twin.is_tick(set) && self.variables(set).all(|(_, own)| self.to_come[own] > 0.0)
    }

    fn count(&mut self, set: SetId, times: f64) {
        for (_, variable) in self.variables(set) {
            self.done[variable] += times;
            self.to_come[variable] -= times;
        }
    }

    fn is_blocked(&self, set: SetId) -> Result<bool, Stop> {
        let TwinEquation { copies, meter, .. } = self.equation;
        for (copy, _) in self.variables(set) {
            if copies[copy].obstacle(&self.done, &self.to_come, meter)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
