//! The loop that grows cores until a question is decided: one for the abstraction, which gives proofs,
//! and one each for the subnet and the rota, which give runs.

use hashbrown::HashSet;

use super::components::{Components, Core};
use super::projection::{Colour, Fidelity, Focus, Projection};
use super::rota::Rotas;
use crate::budget::Meter;
use crate::{PlaceId, Stop, System};

/// The work that one attempt may take at first: a few hundredths of a second. It grows fourfold each
/// time that no core can go on without more.
const FIRST_EFFORT: u64 = 30_000_000;

/// A rota that has a run tends to show it at once, so one that does not grows instead of getting more
/// effort. It is given up once it has outgrown its effort so often.
const ROTA_TRIES: usize = 4;

/// What has come of asking the question of a projection.
pub(crate) enum Attempt {
    Decided,
    /// These places of the net may be what the projection lacks, the likeliest first.
    Suspects(Vec<PlaceId>),
}

struct Track {
    fidelity: Fidelity,
    core: Core,
    /// The effort that was not enough for this core.
    outgrown: u64,
}

/// Ends when an attempt decides, or when no core can grow or be explored within the budget. Only a
/// stop of `meter` itself is an error.
pub(crate) fn refine(
    system: &System,
    focus: &Focus<'_>,
    meter: &Meter,
    mut attempt: impl FnMut(&Projection, &Meter) -> Result<Attempt, Stop>,
) -> Result<(), Stop> {
    let components = Components::of(system, focus.faults, focus.places, meter);
    let core = first_core(system, focus, &components);
    let rotas = Rotas::of(system, focus, &components);
    let mut tracks: Vec<Track> = focus
        .fidelities
        .iter()
        .filter(|&&fidelity| fidelity != Fidelity::Rota || !rotas.is_empty())
        .map(|&fidelity| Track { fidelity, core: core.clone(), outgrown: 0 })
        .collect();
    let (mut effort, mut turn, mut earlier_suspects) = (FIRST_EFFORT, 0, Vec::new());
    let mut rota_tries = 0;
    while !tracks.is_empty() {
        if tracks.iter().all(|track| track.outgrown == effort) {
            effort = effort.saturating_mul(4);
        }
        turn %= tracks.len();
        let track = &mut tracks[turn];
        let goes_on = track.outgrown == effort || {
            meter.charge(1000 * (system.transitions.len() + system.sets.len()))?;
            let Some(mut projection) = Projection::new(system, &track.core, focus, track.fidelity)
            else {
                return Ok(());
            };
            if track.fidelity == Fidelity::Rota {
                rotas.impose(&mut projection);
            }
            // Nothing follows the whole net, so there is nothing to save effort for.
            let is_last = projection.is_whole(system) && track.fidelity != Fidelity::Rota;
            let limited = meter.with_effort(if is_last { u64::MAX } else { effort });
            match attempt(&projection, &limited) {
                Ok(Attempt::Decided) => return Ok(()),
                outcome if track.fidelity == Fidelity::Rota => {
                    meter.poll()?;
                    rota_tries += usize::from(outcome.is_err());
                    rota_tries < ROTA_TRIES && rotas.recruit(&mut track.core, &components)
                }
                Ok(Attempt::Suspects(suspects)) => {
                    let mut likely = (suspects.iter().chain(&earlier_suspects).copied())
                        .chain(neighbours(system, &projection, focus.colours));
                    let has_grown = likely.any(|place| components.add(&mut track.core, place));
                    drop(likely);
                    if !suspects.is_empty() {
                        earlier_suspects = suspects;
                    }
                    has_grown
                }
                Err(_) => {
                    meter.poll()?;
                    let closed = nearly_closed(system, &track.core, &components);
                    track.outgrown = if closed.is_some() { 0 } else { effort };
                    closed.map(|core| track.core = core).is_some() || limited.is_spent()
                }
            }
        };
        if goes_on {
            turn += 1;
        } else {
            tracks.remove(turn);
        }
    }
    Ok(())
}

/// The places that are asked about, and those whose tokens move when a transition that is asked about
/// fires.
fn first_core(system: &System, focus: &Focus<'_>, components: &Components<'_>) -> Core {
    let sets =
        system.sets.iter().filter(|set| set.members.iter().any(|t| focus.transitions.contains(t)));
    let arcs = sets.flat_map(|set| &set.members).flat_map(|&t| &system[t].arcs);
    let moved = arcs.filter(|arc| arc.kind.moves_tokens()).map(|arc| arc.place);
    let mut core = Core::empty(system);
    for place in focus.places.iter().copied().chain(moved) {
        components.add(&mut core, place);
    }
    core
}

/// The core with all that the transitions which move its tokens test, if that is only a little more. A
/// core that is too large anyway loses nothing by it, and regains the upper bounds that it lacked.
fn nearly_closed(system: &System, core: &Core, components: &Components<'_>) -> Option<Core> {
    let size = |core: &Core| core.is_kept.iter().filter(|&&is_kept| is_kept).count();
    let (mut closed, most) = (core.clone(), size(core) + size(core) / 4 + 1);
    loop {
        let before = size(&closed);
        for transition in &system.transitions {
            if transition.arcs.iter().any(|arc| closed.is_moved_by(arc)) {
                let tests = transition.arcs.iter().filter(|arc| arc.kind.is_test());
                tests.for_each(|arc| _ = components.add(&mut closed, arc.place));
            }
        }
        if size(&closed) == before || size(&closed) > most {
            return (size(core) + 1..=most).contains(&size(&closed)).then_some(closed);
        }
    }
}

/// The places that could bear on the core, the closest first: those that its own sets test, then those
/// of the sets that share a colour or a place with it, then those that it gives to.
fn neighbours(system: &System, projection: &Projection, colours: &[Colour]) -> Vec<PlaceId> {
    let is_own = |set: &crate::SetId| projection.is_own_set[set.index()];
    let own_colours: HashSet<u32> =
        system.set_ids().filter(is_own).filter_map(|set| colours[set.index()]).collect();
    let mut ranked = Vec::new();
    for set in system.set_ids() {
        let arcs = || system[set].members.iter().flat_map(|&t| &system[t].arcs);
        let rank = if is_own(&set) {
            0
        } else if colours[set.index()].is_some_and(|colour| own_colours.contains(&colour)) {
            1
        } else if arcs().any(|arc| projection.places[arc.place.index()].is_some()) {
            2
        } else {
            continue;
        };
        ranked.extend(arcs().map(|arc| (if arc.kind.is_test() { rank } else { 3 }, arc.place)));
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, place)| place).collect()
}
