//! Seeded random flow lines, and nets that are nearly such.

use fastrand::Rng;
use tinalens_checker::{Arc, ArcKind, Net, PlaceId, TransitionId};

use crate::support::notation::net;

/// How the nets are drawn.
#[derive(Clone, Copy)]
pub struct Style {
    pub most_stations: usize,
    /// Bounds are about so many times as large, and then share no divisor.
    pub precision: u32,
    /// Whether a buffer may lack a bound.
    pub is_unbounded: bool,
}

struct Line {
    random: Rng,
    style: Style,
    marked: String,
    lines: Vec<String>,
}

/// Stations in a row, a tree or a loop, with batches, stock, rework, and faults of every kind.
pub fn flow_line(seed: u64, style: Style) -> Net {
    let mut line =
        Line { random: Rng::with_seed(seed), style, marked: String::new(), lines: vec![] };
    let stations = line.random.usize(1..=style.most_stations);
    // For each station, what its first and its last transition take and give, beside its own token.
    let mut ends = vec![[const { String::new() }; 4]; stations + 2];
    let (source, sink) = (stations, stations + 1);
    for from in (0..stations).chain([source]) {
        let to = match from {
            _ if from == source => 0,
            _ if from + 1 == stations => sink,
            _ => line.random.usize(from + 1..stations),
        };
        line.buffer(&mut ends, from, to);
    }
    if line.chance(0.2) {
        let (from, to) = (line.random.usize(..stations), line.random.usize(..stations));
        ends[from][3] += " pallet";
        ends[to][0] += " pallet";
        line.marked += &format!(" pallet*{}", line.random.u32(1..=3));
    }

    let [_, _, takes, gives] = &ends[source];
    let (label, time) = (line.label("in", 0.8), line.interval(2..7));
    line.marked += " order";
    line.lines.push(format!("arrive{label} {time} order {takes} -> order {gives}"));
    let [takes, gives, ..] = &ends[sink];
    let (label, time) = (line.label("out", 0.85), line.interval(0..2));
    line.lines.push(format!("ship{label} {time} {takes} -> {gives}"));
    let failing = line.random.usize(..stations);
    for (i, ends) in ends[..stations].iter().enumerate() {
        let can_fail = i == failing || line.chance(0.15);
        line.station(i, ends, can_fail);
    }
    line.random.shuffle(&mut line.lines);
    net(&line.marked, &line.lines)
}

/// The net with one more arc or priority, or with two transitions in one set.
pub fn disturbed(mut net: Net, seed: u64) -> Net {
    let random = &mut Rng::with_seed(!seed);
    let [a, b] = [(); 2].map(|()| TransitionId::new(random.usize(..net.transitions.len())));
    let [here, there] = [(); 2].map(|()| PlaceId::new(random.usize(..net.places.len())));
    let shares = net[a].arcs.iter().any(|x| net[b].arcs.iter().any(|y| x.place == y.place));
    let arcs: &[_] = match random.u32(..7) {
        0 => &[(here, ArcKind::Read)],
        1 => &[(here, ArcKind::Inhibitor)],
        2 => &[(here, ArcKind::Input)],
        3 => &[(here, ArcKind::Input), (here, ArcKind::Output)],
        4 => &[(here, ArcKind::Input), (there, ArcKind::Output)],
        5 if !shares && a != b && net[b].label.is_none() => {
            net.sets[a.index()].members.push(b);
            net.sets.remove(b.index());
            &[]
        }
        _ => {
            net.priorities.extend((a != b).then_some((a, b)));
            &[]
        }
    };
    for &(place, kind) in arcs {
        if !net[a].arcs.iter().any(|arc| (arc.place, arc.kind) == (place, kind)) {
            net[a].arcs.push(Arc { place, kind, weight: 1 });
        }
    }
    net
}

impl Line {
    fn chance(&mut self, chance: f32) -> bool {
        self.random.f32() < chance
    }

    fn interval(&mut self, lower: std::ops::Range<u32>) -> String {
        let (lower, span, precision) =
            (self.random.u32(lower), self.random.u32(..3), self.style.precision);
        let mut measured = |bound: u32| match bound {
            0 => 0,
            _ => bound * precision + self.random.u32(..=precision / 3),
        };
        let (low, high) = (measured(lower), measured(lower + span));
        let [left, right] = [(); 2].map(|()| span > 0 && self.chance(0.2));
        let left = if left { ']' } else { '[' };
        match self.chance(0.03) {
            true => format!("{left}{low},w["),
            false => format!("{left}{low},{}{}", high.max(low), if right { '[' } else { ']' }),
        }
    }

    /// Now and then it is one that other transitions have too.
    fn label(&mut self, own: &str, chance: f32) -> String {
        match self.chance(chance) {
            true if self.chance(0.1) => ":tick".into(),
            true => format!(":{own}"),
            false => String::new(),
        }
    }

    fn buffer(&mut self, ends: &mut [[String; 4]], from: usize, to: usize) {
        let [given, taken] = [(); 2].map(|()| 1 + u32::from(self.chance(0.08)));
        ends[from][3] += &format!(" part{from}*{given}");
        ends[to][0] += &format!(" part{from}*{taken}");
        if self.chance(0.15) {
            self.marked += &format!(" part{from}");
        }
        if !self.style.is_unbounded || self.chance(0.5) {
            ends[from][2] += &format!(" room{from}*{given}");
            ends[to][1] += &format!(" room{from}*{taken}");
            self.marked += &format!(" room{from}*{}", given.max(taken) + self.random.u32(..2));
        }
    }

    fn station(&mut self, i: usize, [parts, rooms, needs, gives]: &[String; 4], can_fail: bool) {
        let tokens = 1 + u32::from(self.chance(0.04));
        let place = if self.chance(0.1) { "work" } else { "idle" };
        self.marked += &format!(" {place}{i}*{tokens}");
        let (label, time) = (self.label(&format!("take{i}"), 0.25), self.interval(0..1));
        self.lines.push(format!("take{i}{label} {time} {parts} idle{i} -> work{i} {rooms}"));
        let mut end = format!("{needs} -> idle{i} {gives}");
        if self.chance(0.4) {
            let (label, time) = (self.label(&format!("pass{i}"), 0.25), self.interval(0..1));
            self.lines.push(format!("pass{i}{label} {time} made{i} {end}"));
            end = format!("-> made{i}");
        }
        let (made, time) = (self.label(&format!("make{i}"), 0.35), self.interval(0..4));
        self.lines.push(format!("make{i}{made} {time} work{i} {end}"));
        if self.chance(0.3) {
            let (label, time) = (self.label(&format!("rework{i}"), 0.8), self.interval(0..3));
            self.lines.push(format!("rework{i}{label} {time} work{i} -> mended{i}"));
            let label = if self.chance(0.2) { made.clone() } else { String::new() };
            let (time, back) = (self.interval(0..3), format!("-> work{i}"));
            let end = if self.chance(0.1) { &back } else { &end };
            self.lines.push(format!("check{i}{label} {time} mended{i} {end}"));
        }
        if can_fail {
            self.fault(i, &made, &end);
        }
    }

    fn fault(&mut self, i: usize, made: &str, end: &str) {
        let time = if self.chance(0.15) { self.interval(0..3) } else { String::new() };
        self.lines.push(format!("fail{i}:f {time} work{i} -> failed{i}"));
        let mut place = format!("failed{i}");
        if self.chance(0.2) {
            let label =
                ["", "", ":alarm", &format!(":rework{i}")][self.random.usize(..4)].to_owned();
            let time = self.interval(0..4);
            self.lines.push(format!("call{i}{label} {time} {place} -> called{i}"));
            place = format!("called{i}");
        }
        let (label, lower, end) = match self.random.u32(..8) {
            0 | 1 => return,
            2 | 3 => (made, 5..12, end.into()),
            4 | 5 => (made, 0..5, end.into()),
            6 => ("", 0..14, format!("-> work{i}")),
            _ => ("", 4..16, format!("-> idle{i}")),
        };
        let time = self.interval(lower);
        self.lines.push(format!("limp{i}{label} {time} {place} {end}"));
    }
}
