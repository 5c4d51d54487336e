//! Writes a graph as the Kripke structure that Tina's `ktzio` hands to its model checkers.

use std::io::{self, Write};

use tinalens_checker::{Class, ClassId, Control, Interval};
use tinalens_model::write::aut_label;

use super::Graph;
use super::export::marked;

/// What must be known of the whole graph before its first line.
struct Survey {
    is_marked: Vec<bool>,
    fires: Vec<bool>,
    divergent: u64,
}

impl Graph {
    /// As [`Graph::export`], in Aldebaran's format with the markings. Each class has a loop that
    /// lists its marked places. One in which time can pass for ever also has `div` there, and a loop
    /// on which nothing fires. A last state, which nothing reaches, names the other nodes.
    pub fn export_with_markings(&self, out: &mut impl Write, control: &Control) -> io::Result<()> {
        let net = &self.composition.system;
        let property = |space: char, name: &str| format!("{space}.`{}`", aut_label(name));
        let places: Vec<String> = net.places.iter().map(|p| property('S', &p.name)).collect();
        let events: Vec<String> = net.transitions.iter().map(|t| property('E', &t.name)).collect();
        let sets = self.for_each_set(|set| {
            net[set].members.iter().map(|t| &*events[t.index()]).collect::<Vec<_>>().join(" ")
        });
        // An empty label would be read as a transition.
        let state = |held: Vec<String>| match held.is_empty() {
            true => property('S', ""),
            false => held.join(" "),
        };
        // A place of that name would get the token.
        let div = net.places.iter().all(|place| place.name != "div").then(|| property('S', "div"));

        let is_timed = net.transitions.iter().any(|t| t.interval != Interval::ANY);
        let Survey { is_marked, fires, divergent } = self.survey(is_timed, control)?;
        let unseen = |names: &[String], is_seen: &[bool]| -> Vec<String> {
            names.iter().zip(is_seen).filter(|(_, seen)| !**seen).map(|it| it.0.clone()).collect()
        };
        let (unmarked, unfired) = (unseen(&places, &is_marked), unseen(&events, &fires));
        let extra = u64::from(!unmarked.is_empty() || !unfired.is_empty());
        let summary = self.classes.summary();
        let (last, states) = (summary.classes, summary.classes + extra);
        let edges = summary.edges + divergent + unfired.len() as u64;
        writeln!(out, "des(0,{},{states})", edges + states)?;

        for id in self.ids_until_cancelled(control) {
            let id = id?;
            let class = self.classes.class(id);
            let diverges = is_timed && self.can_idle(id, &class);
            let held = marked(&class, &places).chain(div.clone().filter(|_| diverges));
            writeln!(out, "({id},\"{}\",{id})", state(held.collect()))?;
            if diverges {
                writeln!(out, "({id},\"\",{id})")?;
            }
            for edge in self.classes.successors(id) {
                writeln!(out, "({id},\"{}\",{})", sets[edge.set.index()], edge.target)?;
            }
        }
        if extra > 0 {
            writeln!(out, "({last},\"{}\",{last})", state(unmarked))?;
        }
        unfired.iter().try_for_each(|event| writeln!(out, "({last},\"{event}\",{last})"))
    }

    fn survey(&self, is_timed: bool, control: &Control) -> io::Result<Survey> {
        let net = &self.composition.system;
        let mut is_marked = vec![false; net.places.len()];
        let (mut fires, mut divergent) = (vec![false; net.transitions.len()], 0);
        for id in self.ids_until_cancelled(control) {
            let id = id?;
            let class = self.classes.class(id);
            class.marking.iter().for_each(|(place, _)| is_marked[place.index()] = true);
            divergent += u64::from(is_timed && self.can_idle(id, &class));
            // Edges are computed anew, so they are asked for only where they may show something.
            if class.enabled.iter().any(|t| !fires[t.index()]) {
                for edge in self.classes.successors(id) {
                    net[edge.set].members.iter().for_each(|t| fires[t.index()] = true);
                }
            }
        }
        Ok(Survey { is_marked, fires, divergent })
    }

    /// Whether something can fire, and nothing has to.
    fn can_idle(&self, id: ClassId, class: &Class) -> bool {
        let net = &self.composition.system;
        class.enabled.iter().all(|&t| net[t].interval.upper.is_none())
            && !self.classes.successors(id).is_empty()
    }
}
