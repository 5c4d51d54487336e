use tinalens_checker::*;

use crate::diagnosis::{KINDS, verify};
use crate::support::at_most;
use crate::support::discrete::{self, FOUND, Machine};
use crate::support::notation::{net, transition};
use crate::support::random::{self, CLOSED, Flavour, nets};

fn ask<'a>(pattern: &'a Net) -> Question<'a> {
    Question { fault: Fault::Pattern(pattern), hidden: &[], within: Some(1) }
}

#[test]
fn a_pattern_matches_integer_time() {
    // Two `f` with no `h` between them. The place `found` is left again, which must not matter.
    let lines = [
        "a:f none -> one",
        "b:h none -> none",
        "c:f one -> found",
        "d:h one -> none",
        "e:f found -> found",
        "g:h found -> none",
    ];
    let pattern = net("none", &lines);
    let monitor: fn(u8, &str) -> u8 = |state, label| match (state, label) {
        (0, "f") => 1,
        (_, "f") => FOUND,
        (_, "h") => 0,
        _ => state,
    };
    random::check(
        1200,
        nets(Flavour { labels: &["a", "b", "f", "f", "h"], ..CLOSED }),
        KINDS,
        |net| {
            let expected = discrete::diagnose(Machine::new(net), &pattern.labels(), monitor)?;
            Some(verify(
                net,
                &ask(&pattern),
                &diagnose(net, &ask(&pattern), &at_most(2_000_000)).unwrap(),
                expected,
                monitor,
            ))
        },
    );
}

#[test]
fn a_net_that_is_no_pattern_is_refused_with_the_reason() {
    let refusal = |pattern: &Net| match diagnose(
        &net("p", &["t:f p ->"]),
        &ask(pattern),
        &Control::default(),
    ) {
        Err(Error::Pattern(error)) => error,
        other => panic!("{other:?}"),
    };
    assert_eq!(refusal(&net("p", &["a:f p -> p"])), PatternError::NoFoundPlace);
    assert_eq!(refusal(&net("p", &["a:f [1,2] p -> found"])), PatternError::Timed(TransitionId(0)));
    assert_eq!(refusal(&net("p", &["a p -> found"])), PatternError::Unlabelled(TransitionId(0)));
    assert_eq!(
        refusal(&net("p", &["a:f p -> found"])),
        PatternError::CannotFollow { state: vec![0, 1], label: "f".into() }
    );
    let two_ways = net("p", &["a:f p -> found", "b:f p -> p"]);
    let transitions = vec![transition(&two_ways, "a"), transition(&two_ways, "b")];
    assert_eq!(
        refusal(&two_ways),
        PatternError::Ambiguous { state: vec![1, 0], label: "f".into(), transitions }
    );
    assert!(matches!(
        refusal(&net("p", &["a:f p -> p found"])),
        PatternError::TooLarge { growing: PlaceId(1), .. }
    ));
}
