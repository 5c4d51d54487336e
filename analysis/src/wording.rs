//! The phrases that several kinds of finding share.

use tinalens_checker::portfolio::Range;
use tinalens_checker::stepper::Dates;
use tinalens_checker::{Date, Net, Outline, Reason, SetId, Stretch};
use tinalens_model::words::{code, list, stop_reason};

/// The most stretches of an outline that are told, and the most steps of each.
const MAX_STRETCHES: usize = 8;
const MAX_TURN: usize = 6;
/// The most characters of a formula that a sentence quotes.
const MAX_QUOTED: usize = 60;

/// Why something is not known of `net`, as a clause.
pub(crate) fn reason(reason: Reason, net: &Net) -> String {
    match reason {
        Reason::Stopped(stop) => stop_reason(stop, net),
        Reason::Unbounded(place) => {
            format!("{} is unbounded, so the classes never end", code(&net[place].name))
        }
        _ => "the checker reached a limit of its own, which no budget raises".into(),
    }
}

/// "between 3 and 7", "at least 3", "exactly 4". That a time is at least 0 is no news.
pub(crate) fn bounds(at_least: Option<u64>, at_most: Option<u64>) -> Option<String> {
    match (at_least, at_most) {
        (Some(least), Some(most)) if least == most => Some(format!("exactly {most}")),
        (Some(least @ 1..), Some(most)) => Some(format!("between {least} and {most}")),
        (Some(least @ 1..), None) => Some(format!("at least {least}")),
        (_, most) => most.map(|most| format!("at most {most}")),
    }
}

/// The end of a progress message, such as ", delay at least 9", or nothing.
pub fn bounds_so_far(range: Range) -> String {
    bounds(range.at_least, range.at_most).map(|it| format!(", delay {it}")).unwrap_or_default()
}

/// The sentence that names the methods of an answer, with a space before it, or nothing.
pub(crate) fn credit(methods: &[&str]) -> String {
    let names = list(methods.iter().map(|name| format!("`{name}`")), "and");
    match methods.len() {
        0 => String::new(),
        1 => format!(" It was decided by the method {names}."),
        _ => format!(" It was decided by the methods {names}."),
    }
}

/// "at 3", "from 1 to 2", "after 1 and before 2".
pub(crate) fn dates(dates: &Dates, spell: impl Fn(Date) -> String) -> String {
    let (from, open) = (spell(dates.from.date), dates.from.open);
    match (dates.only(), open, dates.to.map(|to| (spell(to.date), to.open))) {
        (Some(_), ..) => format!("at {from}"),
        (_, false, None) => format!("from {from} on"),
        (_, true, None) => format!("after {from}"),
        (_, false, Some((to, false))) => format!("from {from} to {to}"),
        (_, false, Some((to, true))) => format!("from {from} until just before {to}"),
        (_, true, Some((to, false))) => format!("after {from}, up to {to}"),
        (_, true, Some((to, true))) => format!("after {from} and before {to}"),
    }
}

/// The start of a text that may be too long to quote.
pub(crate) fn cut(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text.into(),
    }
}

/// "250,000".
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A long run in a few clauses, such as "`tick` fires 250,000 times". `name` spells a step.
pub(crate) fn outline(outline: &Outline, name: impl Fn(SetId) -> String) -> Vec<String> {
    let (once, repeated) =
        outline.stretches.split_at(outline.cycle_from.unwrap_or(outline.stretches.len()));
    let mut clauses = abridged(once, &name);
    if !repeated.is_empty() {
        clauses.push(format!("for ever: {}", abridged(repeated, &name).join(", then ")));
    }
    clauses
}

/// The first and the last stretches. Those between them are only counted.
fn abridged(stretches: &[Stretch], name: &impl Fn(SetId) -> String) -> Vec<String> {
    let told = |stretches: &[Stretch]| stretches.iter().map(|s| stretch(s, name)).collect();
    if stretches.len() <= MAX_STRETCHES + 1 {
        return told(stretches);
    }
    let (first, rest) = stretches.split_at(MAX_STRETCHES / 2);
    let (middle, last) = rest.split_at(rest.len() - MAX_STRETCHES / 2);
    let steps = middle.iter().map(|stretch| stretch.sets.len() as u64 * stretch.times).sum();
    [told(first), vec![format!("{} more steps follow", grouped(steps))], told(last)].concat()
}

fn stretch(Stretch { sets, times, .. }: &Stretch, name: &impl Fn(SetId) -> String) -> String {
    let turn = match sets[..] {
        [only] => format!("{} fires", name(only)),
        [first, .., last] if sets.len() > MAX_TURN => {
            let steps = grouped(sets.len() as u64);
            format!("{steps} steps fire, from {} to {}", name(first), name(last))
        }
        _ => {
            let names: Vec<String> = sets.iter().map(|&set| name(set)).collect();
            format!("{} fire in turn", names.join(", "))
        }
    };
    match (times, sets.len()) {
        (1, _) => turn,
        (_, 1) => format!("{turn} {} times", grouped(*times)),
        _ => format!("{turn}, {} times over", grouped(*times)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn told(prefix: &[u32], cycle: &[u32]) -> String {
        let sets = |word: &[u32]| word.iter().copied().map(SetId).collect::<Vec<_>>();
        outline(&Outline::new(&sets(prefix), &sets(cycle)), |set| format!("t{}", set.0)).join("; ")
    }

    #[test]
    fn a_long_run_is_told_in_short() {
        assert_eq!(
            told(&[vec![0; 250_000], vec![1], [2, 3].repeat(1_005)].concat(), &[4]),
            "t0 fires 250,000 times; t1 fires; t2, t3 fire in turn, 1,005 times over; \
             for ever: t4 fires"
        );
        let distinct: Vec<u32> = (0..5000).collect();
        assert_eq!(told(&distinct, &[]), "5,000 steps fire, from t0 to t4999");
        let many: Vec<u32> = (0..100).flat_map(|set| [set; 3]).collect();
        assert!(told(&many, &[]).contains("t3 fires 3 times; 276 more steps follow; t96 fires"));
    }
}
