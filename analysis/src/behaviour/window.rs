//! The ages at which a transition really fires, in words.

use tinalens_checker::behaviour::{Cutoff, Exploration};
use tinalens_checker::stepper::Hindrance;
use tinalens_checker::{Net, TransitionId};
use tinalens_model::words::{code, list, names};

/// How the real ages compare with the interval, if they are known.
pub(crate) fn window_sentence(
    transition: TransitionId,
    found: &Exploration,
    net: &Net,
) -> Option<String> {
    let window = found.windows.get(transition.index())?.as_ref()?;
    let (ages, declared) = (window.window.ages, net[transition].interval);
    let mut limits = Vec::new();
    if ages.lower != declared.lower {
        let before = if ages.lower.open { "at or before" } else { "before" };
        limits.push(format!("{before} age {}", ages.lower.value));
    }
    if let Some(upper) = ages.upper.filter(|_| ages.upper != declared.upper) {
        let after = if upper.open { "as late as" } else { "later than" };
        let causes = causes(transition, &window.cutoffs, found, net);
        let because = if causes.is_empty() { causes } else { format!(", because {causes}") };
        limits.push(format!("{after} age {}{because}", upper.value));
    }
    Some(match limits.is_empty() {
        true => "Nothing else in the net narrows its interval.".into(),
        false => format!("It really fires in `{ages}`: never {}.", limits.join(", and never ")),
    })
}

fn causes(own: TransitionId, cutoffs: &[Cutoff], found: &Exploration, net: &Net) -> String {
    let (mut firing, mut blocked, mut clauses) = (Vec::new(), Vec::new(), Vec::new());
    let dead = found.dead.as_deref().unwrap_or_default();
    for &cutoff in cutoffs {
        match cutoff {
            Cutoff::Deadline(t) if dead.binary_search_by_key(&t, |&(dead, _)| dead).is_ok() => {
                blocked.push(&net[t].name);
            }
            Cutoff::Deadline(t) => firing.push(&net[t].name),
            Cutoff::Rival(hindrance) => clauses.push(rival(own, hindrance, net)),
            _ => {}
        }
    }
    if !blocked.is_empty() {
        clauses.insert(0, format!("time cannot pass the upper bound of {}", names(blocked, "or")));
    }
    if !firing.is_empty() {
        clauses.insert(0, format!("{} must fire by then", names(firing, "or")));
    }
    list(clauses, "or")
}

/// Such as "`hi` has priority from age 2", where the age is that of `hi`.
fn rival(own: TransitionId, hindrance: Hindrance, net: &Net) -> String {
    let (rival, partner) = (&net[hindrance.cause()], code(&net[hindrance.member()].name));
    let does = match (hindrance, hindrance.member() == own) {
        (Hindrance::Outranked { .. }, true) => "has priority".into(),
        (Hindrance::Outranked { .. }, false) => format!("has priority over its partner {partner}"),
        (_, true) => "forbids it".into(),
        (_, false) => format!("forbids its partner {partner}"),
    };
    let lower = rival.interval.lower;
    format!(
        "{} {does} {} age {}",
        code(&rival.name),
        if lower.open { "after" } else { "from" },
        lower.value
    )
}
