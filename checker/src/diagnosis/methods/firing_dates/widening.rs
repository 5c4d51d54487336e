//! Doubles the width of the windows until the bounds meet or a pair rejoins.

use std::collections::BTreeMap;

use super::constraints::UNIT;
use super::event_graph::EventGraph;
use super::roles::Roles;
use super::schedule::Schedule;
use super::search::FOR_EVER;
use super::windows::{Onset, Windows};
use super::{Diagnosis, Turn};
use crate::TransitionId;
use crate::budget::Meter;
use crate::diagnosis::bounds::{Aim, Bounds};
use crate::diagnosis::replay::Replay;
use crate::effort::{
    FAILED_REPLAYS, MOST_ROUNDS_AROUND_A_FAULT, WIDTH_FOR_A_BACKLOG, WIDTH_FOR_EACH_ROUND,
};
use crate::portfolio::{GaveUp, Knowledge};

pub(super) struct Widening<'a, 'q> {
    turn: &'a Turn<'a, 'q>,
    aim: Aim,
    roles: &'a Roles<'a>,
    graph: &'a EventGraph,
    windows: Windows<'a>,
    replay: Replay<'a>,
    known: Bounds,
    /// Upper bounds for the onsets in the first rounds. Times are in units, here and below.
    early_bounds: BTreeMap<Onset, i64>,
    /// No pair is looked for once so many more have fallen short on the real net.
    replays_left: usize,
}

impl<'a, 'q> Widening<'a, 'q> {
    pub(super) fn new(
        &Diagnosis { twin, aim }: &'a Diagnosis<'q>,
        turn: &'a Turn<'a, 'q>,
        (roles, graph): (&'a Roles<'a>, &'a EventGraph),
        meter: &'a Meter,
    ) -> Result<Self, GaveUp> {
        let (windows, replay) = (Windows::new(graph, roles, meter)?, Replay::new(twin, aim, meter));
        debug_assert_eq!(replay.rules.scale, i64::from(roles.scale));
        let (known, early_bounds) = Default::default();
        let replays_left = if graph.is_complete { FAILED_REPLAYS } else { 1 };
        Ok(Self { turn, aim, roles, graph, windows, replay, known, early_bounds, replays_left })
    }

    pub(super) fn run(mut self) -> Result<(), GaveUp> {
        let (reach, mut width) = (self.graph.reach(), 2);
        loop {
            // News of the other methods may have to be waited for, and narrow windows take no time.
            if width > 4 {
                self.known.join(&self.turn.known());
            }
            let tried = self.try_width(width);
            self.turn.note_size(self.windows.largest as u64, "dates");
            self.turn.post(self.known.news());
            tried?;
            if self.is_decided() {
                return Ok(());
            }
            let widest = match (self.replays_left, self.known.at_most) {
                (0, _) => reach + 2,
                (_, None) => WIDTH_FOR_EACH_ROUND * (reach + 1),
                (_, Some(_)) => WIDTH_FOR_A_BACKLOG.max(WIDTH_FOR_EACH_ROUND * (reach + 1)),
            };
            if width >= widest.min(MOST_ROUNDS_AROUND_A_FAULT) {
                return Err(GaveUp::Because(match self.graph.is_complete {
                    true => "its bounds did not meet in its widest window",
                    false => "too much of the net is no event graph",
                }));
            }
            width *= 2;
        }
    }

    fn try_width(&mut self, width: i64) -> Result<(), GaveUp> {
        let graph = self.graph;
        let onsets = |round| graph.sites().map(move |site| Onset { site, round });
        for onset in onsets(1).chain(onsets(2 * width)) {
            self.rejoin(onset, width)?;
            self.lengthen(onset, width)?;
        }
        self.bound(width)?;
        // A backlog can take many rounds to build up.
        let round = width * width;
        if self.known.at_most.is_some() && width > 2 && self.windows.can_hold(round + 2 * width) {
            onsets(round).try_for_each(|onset| self.lengthen(onset, width))?;
        }
        Ok(())
    }

    fn is_decided(&self) -> bool {
        self.known.decide(self.aim)
    }

    fn units(&self, time: u64) -> i64 {
        (time / u64::from(self.roles.scale)).min(FOR_EVER as u64) as i64
    }

    fn floor(&self) -> i64 {
        self.units(self.known.at_least().unwrap_or(0))
    }

    /// Looks for a pair that lasts longer than any that is known.
    fn lengthen(&mut self, onset: Onset, width: i64) -> Result<(), GaveUp> {
        let is_wanted = self.aim != Aim::Verdict && self.known.lasting.is_none();
        if self.is_decided() || !is_wanted || self.replays_left == 0 {
            return Ok(());
        }
        if let Some(schedule) = self.windows.longest_pair(onset, width, self.floor())? {
            self.play(&schedule)?;
            let is_real = self.known.lasting.is_some() || self.floor() >= schedule.lasts;
            self.replays_left -= usize::from(!is_real);
        }
        Ok(())
    }

    /// Looks for a pair whose copies end in the same state.
    fn rejoin(&mut self, onset: Onset, width: i64) -> Result<(), GaveUp> {
        let mut branches = self.graph.step(onset.site).branches.iter();
        let can_go_on = branches.any(|branch| branch.fault.is_some() && branch.completes);
        if self.is_decided() || self.known.at_most.is_some() || !can_go_on || self.replays_left == 0
        {
            return Ok(());
        }
        if let Some(schedule) = self.windows.rejoining_pair(onset, width)? {
            self.play(&schedule)?;
            self.replays_left -= usize::from(!self.is_decided());
        }
        Ok(())
    }

    fn play(&mut self, schedule: &Schedule) -> Result<(), GaveUp> {
        self.replay.note_instants(&schedule.instants(self.roles), UNIT, &mut self.known)?;
        self.turn.post(self.known.news());
        Ok(())
    }

    /// Notes an upper bound, if windows of this width give a better one.
    fn bound(&mut self, width: i64) -> Result<(), GaveUp> {
        if self.is_decided() || self.known.lasting.is_some() {
            return Ok(());
        }
        // A transition that is cut must not be able to fire by then.
        let uncut = (self.graph.holds_for - 1).div_euclid(UNIT) + 1;
        let useless = self.units(self.known.at_most.unwrap_or(u64::MAX)).min(uncut);
        let (graph, past) = (self.graph, self.windows.past(width)?);
        let onsets = |round| graph.sites().map(move |site| Onset { site, round });
        let mut most = self.floor();
        for onset in (1..=width + 1).rev().flat_map(onsets) {
            if most >= useless {
                break;
            }
            if onset.round > width {
                most = self.windows.bound(onset, Some(&past), width, most)?;
            } else if self.early_bounds.get(&onset).is_none_or(|&bound| bound > most) {
                let bound = self.windows.bound(onset, None, width, most)?;
                self.early_bounds.insert(onset, bound);
                if std::mem::replace(&mut most, bound) < bound {
                    self.lengthen(onset, width)?;
                }
            }
        }
        if most < useless {
            let at_most = most as u64 * u64::from(self.roles.scale);
            self.known.join(&Bounds { at_most: Some(at_most), ..Bounds::default() });
            self.turn.post(self.known.news());
            self.hurry(at_most)?;
        }
        Ok(())
    }

    /// Windows give no pair for what they leave out of the net, nor one that ends with its fault. A
    /// simulation may.
    fn hurry(&mut self, wait: u64) -> Result<(), GaveUp> {
        for site in self.graph.sites() {
            if self.is_decided() || self.graph.is_complete && self.known.longest.is_some() {
                break;
            }
            let before = self.graph.distances_to_choice(site).into_iter().enumerate();
            let route: Vec<TransitionId> = (before.filter(|&(_, rounds)| rounds == Some(0)))
                .flat_map(|(node, _)| self.graph.step(node).healthy().take(1))
                .flat_map(|branch| branch.transitions())
                .collect();
            let branches = self.graph.step(site).branches.iter();
            let own: Vec<TransitionId> = branches.flat_map(|branch| branch.transitions()).collect();
            self.replay.note_hurried_pair(&route, &own, wait, &mut self.known)?;
        }
        Ok(())
    }
}
