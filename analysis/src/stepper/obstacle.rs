//! Says why a transition cannot fire, or why time cannot pass.

use tinalens_checker::stepper::{Moment, Obstacle, Stepper};
use tinalens_checker::{ArcKind, MAX_TOKENS, Status, TransitionId};
use tinalens_model::words::{code, count, list};

/// What stands in the way, as a clause.
pub(super) fn obstacles(obstacles: &[Obstacle], stepper: &Stepper) -> String {
    let clauses = obstacles.iter().map(|one| obstacle(one, stepper));
    clauses.collect::<Vec<_>>().join(", but ")
}

/// Whether anything can fire and how far time can pass, as a clause.
pub(super) fn outlook(stepper: &Stepper) -> String {
    let limit = stepper.deadline().map(|(transition, at)| {
        let name = code(&stepper.system()[transition].name);
        match (at.open, at.date == stepper.now()) {
            (false, true) => format!("time cannot pass, because {name} is at its upper bound"),
            (false, false) => format!("time can pass until {}, the deadline of {name}", at.date),
            (true, _) => format!("time cannot reach {}, the deadline of {name}", at.date),
        }
    });
    let limit = limit.unwrap_or_else(|| "time can pass for ever".into());
    match stepper.status() {
        Status::Live => limit,
        Status::Deadlock => "this is a deadlock: nothing is enabled".into(),
        Status::Timelock => format!("this is a timelock: nothing can fire, and {limit}"),
        Status::Stuck => format!("nothing can fire any more, and {limit}"),
    }
}

fn obstacle(obstacle: &Obstacle, stepper: &Stepper) -> String {
    let net = stepper.system();
    let name = |t: TransitionId| code(&net[t].name);
    let since =
        |from: Moment| format!("{} {}", if from.open { "after" } else { "from" }, from.date);
    match *obstacle {
        Obstacle::NotEnabled { transition, arc } => {
            let (place, held) = (code(&net[arc.place].name), stepper.marking()[arc.place.index()]);
            let tokens = count(arc.weight.into(), "token");
            let need = match arc.kind {
                ArcKind::Inhibitor if arc.weight == 1 => "no token".into(),
                ArcKind::Inhibitor => format!("fewer than {tokens}"),
                _ => tokens,
            };
            format!("{} needs {need} in {place}, which holds {held}", name(transition))
        }
        Obstacle::NoPartner { transition } => {
            let sets = net.sets.iter().filter(|set| set.members.contains(&transition));
            let mut partners: Vec<_> = sets.flat_map(|set| &set.members).copied().collect();
            partners.retain(|&t| stepper.age(t).is_none());
            partners.sort_unstable();
            partners.dedup();
            match list(partners.into_iter().map(name), "or") {
                none if none.is_empty() => format!("{} has no partner", name(transition)),
                partners => format!("{} waits for {partners} to be enabled", name(transition)),
            }
        }
        Obstacle::TooEarly { transition, from } => {
            format!("{} is ready only {}", name(transition), since(from))
        }
        Obstacle::NotPermitted { transition, by, from } => {
            format!("{} permits {} only {}", name(by), name(transition), since(from))
        }
        Obstacle::Outranked { transition, by, from } => {
            format!("{} has priority over {} {}", name(by), name(transition), since(from))
        }
        Obstacle::Forbidden { transition, by, from } if by == transition => {
            format!("{} forbids itself {}", name(by), since(from))
        }
        Obstacle::Forbidden { transition, by, from } => {
            format!("{} forbids {} {}", name(by), name(transition), since(from))
        }
        Obstacle::Deadline { transition, at } => {
            let limit = if at.open { "before" } else { "at" };
            format!("the interval of {} ends {limit} {}", name(transition), at.date)
        }
        Obstacle::Past { now } => format!("the date is {now} already"),
        Obstacle::TokenOverflow(place) => {
            format!("{} would hold more than {MAX_TOKENS} tokens", code(&net[place].name))
        }
        Obstacle::DateOverflow => "the date is too large, or has too many digits".into(),
        _ => "the net does not allow it".into(),
    }
}
