//! The members of a firing set have one label or none and share no input, and no set holds another.

use hashbrown::HashMap;
use tinalens_checker::{ArcKind, FiringSet, Net, TransitionId};

use crate::builder::Builder;
use crate::words::code;
use crate::{Code, Finding};

/// The members and arcs that are looked at: a fraction of a second.
const MAX_WORK: usize = 20_000_000;

pub fn firing_sets(builder: &mut Builder) {
    let Builder { top, map, findings, .. } = builder;
    let sets = &top.net.sets;
    let mut largest_first: Vec<usize> = (0..sets.len()).collect();
    largest_first.sort_by_key(|&set| std::cmp::Reverse(sets[set].members.len()));
    let mut holders: HashMap<TransitionId, Vec<usize>> = HashMap::new();
    let mut work = 0;

    for same_size in largest_first.chunk_by(|&a, &b| sets[a].members.len() == sets[b].members.len())
    {
        for &index in same_size {
            let (set, site) = (&sets[index], map.locate(top.set_sites[index]));
            let larger = set.members.iter().map(|m| holders.get(m).map_or(&[][..], Vec::as_slice));
            let larger = larger.min_by_key(|larger| larger.len()).unwrap_or_default();
            work +=
                set.members.iter().map(|&m| larger.len() + top.net[m].arcs.len()).sum::<usize>();
            if work > MAX_WORK {
                let message = "The net has too many firing sets to check.";
                return findings.push(Finding::new(Code::LimitExceeded, site, message));
            }
            let holds_it = |&&other: &&usize| {
                set.members.iter().all(|member| sets[other].members.binary_search(member).is_ok())
            };
            if let Some(message) = conflict(set, &top.net) {
                findings.push(Finding::new(Code::InvalidFiringSet, site, message));
            } else if let Some(&other) = larger.iter().find(holds_it) {
                let removal = site.file.line_removal(site.span.start);
                findings.push(
                    Finding::new(
                        Code::InvalidFiringSet,
                        site,
                        "Another firing set contains this one.",
                    )
                    .with_related(map.locate(top.set_sites[other]), "the larger set")
                    .with_fix("Remove this line", vec![removal]),
                );
            }
        }
        for &index in same_size {
            sets[index].members.iter().for_each(|&m| holders.entry(m).or_default().push(index));
        }
    }
}

fn conflict(set: &FiringSet, net: &Net) -> Option<String> {
    let both = |a: TransitionId, b: TransitionId| {
        format!("{} and {} cannot fire together", code(&net[a].name), code(&net[b].name))
    };
    let mut labelled = set.members.iter().copied().filter(|&t| net[t].label.is_some());
    if let Some(first) = labelled.next()
        && let Some(other) = labelled.find(|&t| net[t].label != net[first].label)
    {
        return Some(format!("{}: their labels differ.", both(first, other)));
    }
    let mut takers = HashMap::new();
    let mut inputs =
        set.members.iter().flat_map(|&t| net[t].arcs_of(ArcKind::Input).map(move |a| (t, a.place)));
    inputs.find_map(|(t, place)| {
        let first = takers.insert(place, t)?;
        Some(format!("{}: both take from {}.", both(first, t), code(&net[place].name)))
    })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::check_findings;

    #[test]
    fn each_rule_is_named() {
        check_findings(expect![[r#"
            tr a : x p -> p
            tr b : y
            tr c p -> p
            pxl a b
            ^^^^^^^ invalid-firing-set: `a` and `b` cannot fire together: their labels differ.
            pxl a c
            ^^^^^^^ invalid-firing-set: `a` and `c` cannot fire together: both take from `p`.
            pxl b d e
            pxl e d
            ^^^^^^^ invalid-firing-set: Another firing set contains this one.
        "#]]);
    }
}
