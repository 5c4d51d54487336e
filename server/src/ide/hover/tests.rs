use expect_test::{Expect, expect};

use crate::testing::{checked, cursor, load_files};

fn check(marked: &str, expected: Expect) {
    let (text, offset) = cursor(marked);
    let model = load_files([("a.net", &text), ("o.net", "tr alarm : a [0,4]")]);
    let actual = super::hover(&model, &checked(&model), offset).map_or("none".into(), |hover| {
        let lines =
            [text[hover.span].to_string()].into_iter().chain(hover.code).chain(hover.paragraphs);
        lines.map(|line| line + "\n").collect::<String>()
    });
    expected.assert_eq(&actual);
}

#[test]
fn an_interval_with_its_rivals_and_its_real_window() {
    check(
        "pl wait (1)\ntr reply ]1,$09] wait off?-1 ->\ntr timeout [3,3] wait ->\ntr jam x -> off",
        expect![[r#"
            ]1,9]
            tr reply ]1,9] wait off?-1 ->
            `reply` has a deadline: time cannot pass its upper bound, so by then it fires or is disabled.
            - Earliest: more than 1 time unit after it is enabled (open: 1 is excluded)
            - Latest: 9 time units after it is enabled (closed: 9 is included)
            Its clock starts when `wait` is marked and `off` is empty, and starts again each time it fires. Firing `timeout` or `jam` can reset it, by disabling it even for an instant.
            It really fires in `]1,3]`: never later than age 3, because `timeout` must fire by then.
        "#]],
    );
}

#[test]
fn urgent_exact_and_endless_intervals() {
    check(
        "tr t $0[0,0]",
        expect![[r#"
        [0,0]
        tr t [0,0]
        `t` is urgent: it fires at once, as no time can pass while it is enabled.
        - Earliest: as soon as it is enabled (closed: 0 is included)
        - Latest: 0 time units after it is enabled (closed: 0 is included)
        Its clock starts at date 0, as it is always enabled, and starts again each time it fires. No other transition can reset it.
        Nothing else in the net narrows its interval.
    "#]],
    );
    check(
        "tr t [2,2]$0 p*2 ->",
        expect![[r#"
        [2,2]
        tr t [2,2] p*2 ->
        `t` fires exactly 2 time units after it is enabled, unless it is disabled first.
        - Earliest: 2 time units after it is enabled (closed: 2 is included)
        - Latest: 2 time units after it is enabled (closed: 2 is included)
        Its clock starts when `p` has 2 tokens, and starts again each time it fires. No other transition can reset it.
        `t` never fires: `p` never holds 2 tokens.
    "#]],
    );
    check(
        "tr t [2,w$0[",
        expect![[r#"
        [2,w[
        tr t [2,w[
        `t` has no deadline: it may wait for ever.
        - Earliest: 2 time units after it is enabled (closed: 2 is included)
        - Latest: no upper bound (`w` is infinity)
        Its clock starts at date 0, as it is always enabled, and starts again each time it fires. No other transition can reset it.
        Nothing else in the net narrows its interval.
    "#]],
    );
}

#[test]
fn a_transition_declared_twice_shows_the_merged_interval() {
    check(
        "tr t [1,$05]\ntr t [2,7[",
        expect![[r#"
        [1,5]
        tr t [2,5]
        It is given 2 intervals, which are intersected: `[1,5]` merges into `[2,5]`.
        `t` has a deadline: time cannot pass its upper bound, so by then it fires or is disabled.
        - Earliest: 2 time units after it is enabled (closed: 2 is included)
        - Latest: 5 time units after it is enabled (closed: 5 is included)
        Its clock starts at date 0, as it is always enabled, and starts again each time it fires. No other transition can reset it.
        Nothing else in the net narrows its interval.
    "#]],
    );
}

#[test]
fn a_transition_without_interval_explains_the_default() {
    check(
        "tr t$0 : a\npr t > u\npxl t v",
        expect![[r#"
        t
        tr t : a
        It has no interval, so it has the default, `[0,w[`. `t` is unconstrained: once enabled, it may fire at any time, or never.
        - Earliest: as soon as it is enabled (closed: 0 is included)
        - Latest: no upper bound (`w` is infinity)
        Nothing else in the net narrows its interval.
        It is in a firing set with `v`.
        It has priority over `u`.
    "#]],
    );
}

#[test]
fn places_and_arcs() {
    check(
        "pl p$0 (2)\ntr t p -> q\ntr u p?1 q -> p",
        expect![[r#"
        p
        pl p (2)
        The place `p` starts with 2 tokens. It never holds more than 2 tokens.
        - Filled by `u`
        - Emptied by `t`
        - Tested by `u`
    "#]],
    );
    check(
        "tr t p?-$02 -> p",
        expect![[r#"
        p?-2
        pl p
        Inhibitor arc: `t` needs fewer than 2 tokens in `p`.
        The place `p` starts empty. It never holds more than 2 tokens.
        - Filled by `t`
        - Tested by `t`
    "#]],
    );
    check(
        "pl p t*$02 ->",
        expect![[r#"
            t*2
            tr t -> p*2
            Output arc: `t` puts 2 tokens in `p`.
            It has no interval, so it has the default, `[0,w[`. `t` is unconstrained: once enabled, it may fire at any time, or never.
            - Earliest: as soon as it is enabled (closed: 0 is included)
            - Latest: no upper bound (`w` is infinity)
            Nothing else in the net narrows its interval.
        "#]],
    );
}

#[test]
fn labels() {
    check(
        "#@ product o.net\ntr t : a$0\ntr u : a",
        expect![[r#"
        a
        The label `a` is observed. It is on `t` and `u`.
        It is synchronised with `o.net`.
    "#]],
    );
    check(
        "#@ fault $0f\ntr t : f",
        expect![[r#"
        f
        The label `f` is a fault, and so is not observed. It is on `t`.
    "#]],
    );
}

#[test]
fn keywords_and_directives() {
    check(
        "p$0xl a b",
        expect![[r#"
        pxl
        pxl TRANSITION...
        Makes the transitions fire together, at one instant. They have one label or none, and share no input place.
    "#]],
    );
    check(
        "#@ fa$0ult f\npl p (1)\ntr t : f p -> q\ntr u : a [1,2] q -> q",
        expect![[r#"
            fault
            #@ fault LABEL... [within N]
            Each label is a fault that cannot be observed. On save, tinalens checks that what is observed always reveals it, and how soon.
            The fault `f` is diagnosable within 2. The proof rests on the whole net. It was decided by the method `whole-twin`.
        "#]],
    );
    check(
        "#@ product o.$0net never alarm\ntr t : a",
        expect![[r#"
            o.net
            #@ product FILE [never TRANSITION...]
            The product with another net, on their common labels. On save, it is searched for a timelock or a Zeno trap: a state from which time cannot go on.
            `o.net` has 0 places and 1 transition, and shares `a`.
            Result: observer fires. It was decided by the method `whole-graph`.
        "#]],
    );
    check(
        "#@ allow dead$0lock",
        expect![[r#"
        deadlock
        `deadlock`: The net can reach a marking that enables nothing.
    "#]],
    );
    check("tr t # a $0comment", expect!["none"]);
}

#[test]
fn markup_in_a_name_stays_in_a_code_span() {
    check(
        "pl {`<b>[x](y)$0} (1)",
        expect![[r#"
        {`<b>[x](y)}
        pl {`<b>[x](y)} (1)
        The place ``{`<b>[x](y)}`` starts with 1 token.
    "#]],
    );
}
