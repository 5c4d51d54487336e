//! Looks for a counter-example to any formula, and picks one that is easy to read.

use super::counterexample::{Path, Tail};
use super::fairness::Fairness;
use super::kripke::{INITIAL, Kripke, StepId};
use super::normal_form::{Ltl, NormalForm};
use super::product::{Edge, End, KeepsPromises, KeepsPromisesInTime, Product};
use super::propositions::Propositions;
use super::report::{Count, Halt};
use super::{fair_cycle, zeno};
use crate::Stop;
use crate::effort::{FIRST_LOOK_FOR_LASSO, SHORT_LASSO, WIDEST_LOOK_FOR_LASSO};
use crate::search::{Acceptance, Fragment, Lasso, Reach, SccSearch, TransitionSystem};

pub(super) fn search(
    kripke: &mut Kripke,
    form: NormalForm,
    propositions: &mut Propositions,
    count: &mut Count,
) -> Result<Option<Path>, Halt> {
    let Some(fairness) = Fairness::of(&form) else {
        return by_automaton(kripke, form, propositions, count);
    };
    // A fair cycle tells one way to meet the conditions, and the automaton of that way is small.
    let Some(narrowed) = fair_cycle::search(kripke, &fairness, propositions, count)? else {
        return Ok(None);
    };
    let path = by_automaton(kripke, narrowed, propositions, &mut Count::up_to(count.most))?;
    Ok(Some(path.expect("the run that was found meets the narrowed formula")))
}

fn by_automaton(
    kripke: &mut Kripke,
    form: NormalForm,
    propositions: &mut Propositions,
    count: &mut Count,
) -> Result<Option<Path>, Halt> {
    let has_cycles = form.has(|node| matches!(node, Ltl::Release(..)));
    let counts_steps = propositions.reads_events() || form.counts_steps();
    let mut product = Product::new(kripke, form, propositions, count.most);
    product.may_pause = counts_steps;
    let found = if has_cycles {
        depth_first(&mut product, KeepsPromises, &mut count.needed)
    } else {
        breadth_first(&mut product, &mut count.needed)
    };
    let path = found.and_then(|lasso| lasso.map(|lasso| read(&mut product, lasso)).transpose());
    let path = path.map_err(|stop| product.explain(stop))?;
    Ok(path.map(|path| most_natural(&mut product, path)))
}

/// For a formula whose counter-examples all have a last step that matters. It finds a shortest one.
fn breadth_first(
    product: &mut Product<'_>,
    classes: &mut u64,
) -> Result<Option<Lasso<Edge>>, Stop> {
    let mut search = Reach::from_initial(product)?;
    let found = search.run(product, |visit| Ok(visit.system.end().map(|_| visit.id)));
    *classes = search.tree().len().into();
    Ok(found?.map(|id| Lasso { prefix: search.tree().edges(id), cycle: Vec::new() }))
}

fn depth_first<'a, A: Acceptance<Product<'a>>>(
    product: &mut Product<'a>,
    acceptance: A,
    classes: &mut u64,
) -> Result<Option<Lasso<Edge>>, Stop> {
    let initial = product.initial_state()?;
    if let Some((lasso, states)) = look(product, &acceptance, FIRST_LOOK_FOR_LASSO)? {
        *classes = states.into();
        return Ok(Some(lasso));
    }
    let mut search = SccSearch::new(product, acceptance);
    let is_found = search.start_from(product, &initial);
    *classes = search.len().into();
    if !is_found? {
        return Ok(None);
    }
    let fragment = search.fragment(product, &initial, FIRST_LOOK_FOR_LASSO)?;
    let lasso = fragment.lasso(product, &search.acceptance, folded)?;
    let mut best = lasso.expect("the open states hold an accepting lasso");
    // The verdict is known, so a stop from here on only leaves the lasso longer.
    let mut weight = FIRST_LOOK_FOR_LASSO;
    while best.len() > SHORT_LASSO && weight < WIDEST_LOOK_FOR_LASSO {
        weight *= 6;
        let Ok(fragment) = search.fragment(product, &initial, weight) else { break };
        let shorter = fragment.lasso(product, &search.acceptance, folded).ok().flatten();
        best = shorter.filter(|lasso| lasso.len() < best.len()).unwrap_or(best);
    }
    Ok(Some(best))
}

/// A lasso near the initial state, and the number of states that were looked at.
fn look<'a, A: Acceptance<Product<'a>>>(
    product: &mut Product<'a>,
    acceptance: &A,
    weight: usize,
) -> Result<Option<(Lasso<Edge>, u32)>, Stop> {
    let initial = product.initial_state()?;
    let Some(fragment) = Fragment::look(product, &initial, weight)? else { return Ok(None) };
    Ok(fragment.lasso(product, acceptance, folded)?.map(|lasso| (lasso, fragment.len())))
}

/// Prefers a run nearby that does not pause and is not Zeno, as a user may dismiss one that is.
fn most_natural(product: &mut Product<'_>, path: Path) -> Path {
    let is_zeno = |path: &Path| matches!(path.tail, Tail::Cycle { is_zeno: true, .. });
    if path.pauses.is_empty() && !is_zeno(&path) {
        return path;
    }
    (product.may_pause, product.needs_facts) = (false, true);
    let mut found = look(product, &KeepsPromisesInTime, WIDEST_LOOK_FOR_LASSO);
    if matches!(found, Ok(None)) && !path.pauses.is_empty() {
        found = look(product, &KeepsPromises, WIDEST_LOOK_FOR_LASSO);
    }
    found.ok().flatten().and_then(|(lasso, _)| read(product, lasso).ok()).unwrap_or(path)
}

/// The shortest lasso with the same steps for ever. The automaton often needs more laps, or a longer
/// prefix, than the net does.
fn folded(Lasso { mut prefix, mut cycle }: Lasso<Edge>) -> Lasso<Edge> {
    let repeats_after = |&period: &usize| {
        cycle.len().is_multiple_of(period)
            && cycle.iter().zip(&cycle[period..]).all(|(a, b)| a.step == b.step)
    };
    if let Some(period) = (1..=cycle.len()).find(repeats_after) {
        cycle.truncate(period);
        let laps = prefix.iter().rev().zip(cycle.iter().rev().cycle());
        let shared = laps.take_while(|(a, b)| a.step == b.step).count();
        prefix.truncate(prefix.len() - shared);
        cycle.rotate_right(shared % period);
    }
    Lasso { prefix, cycle }
}

/// What a lasso of the product does in the net.
fn read(product: &mut Product<'_>, lasso: Lasso<Edge>) -> Result<Path, Stop> {
    let end = match lasso.cycle[..] {
        [] => product.end_after(lasso.prefix.last().copied())?,
        _ => None,
    };
    let kripke = &mut *product.kripke;
    let Lasso { mut prefix, mut cycle } = lasso.map(|edge| edge.step);
    let class = prefix.last().map_or(INITIAL, |&step| kripke.step(step).target);
    let is_idle = |step: &StepId| kripke.step(*step).set().is_none();
    // The cycle starts with a firing, so that a pause before it belongs to the prefix.
    let idling = cycle.iter().take_while(|step| is_idle(step)).count();
    prefix.extend(&cycle[..idling]);
    cycle.rotate_left(idling);
    let ends_idling = prefix.last().is_some_and(is_idle);
    let from = prefix.iter().filter(|step| !is_idle(step)).count();
    let tail = if !cycle.iter().all(is_idle) {
        Tail::Cycle { from, is_zeno: zeno::is_zeno(kripke, class, &cycle)? }
    } else if end == Some(End::Settled) && !ends_idling {
        Tail::Any
    } else {
        kripke.prepare(class)?;
        Tail::resting(&kripke.space, kripke.class(class))
    };

    prefix.extend(cycle);
    let mut path = Path { sets: Vec::new(), pauses: Vec::new(), tail };
    for step in prefix {
        match kripke.step(step).set() {
            Some(set) => path.sets.push(set),
            None => path.pauses.push(path.sets.len()),
        }
    }
    if !matches!(tail, Tail::Cycle { .. }) {
        path.pauses.retain(|&position| position < path.sets.len());
    }
    Ok(path)
}
