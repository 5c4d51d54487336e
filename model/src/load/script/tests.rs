use expect_test::{Expect, expect};

use crate::testing::{check_findings_in, load_files, summary};
use crate::write::system_to_net;

fn check(script: &str, expected: Expect) {
    let model =
        load_files([("s.tpn", script), ("sub/c.tpn", "source d.net"), ("sub/d.net", "pl d (1)")]);
    assert_eq!(model.net_error, None);
    expected.assert_eq(&system_to_net(model.system().unwrap(), &[]).unwrap());
}

#[test]
fn merge_numbers_the_nets_from_the_deepest() {
    check(
        "pl p (1)\ndup 2\npl p (1)\nload sub/c.tpn\nmerge 3",
        expect![[r#"
        pl {p.1} (1)
        pl {p.2} (2)
        pl {d.3} (1)
    "#]],
    );
}

#[test]
fn sync_fuses_every_choice_and_keeps_priorities() {
    check(
        "tr a : x [1,5] p -> q\ntr b : x q -> p\ntr c : y\npr a > c\nnew\ntr d : x ]2,9] r ->\nsync 2",
        expect![[r#"
            pl {p.1}
            pl {q.1}
            pl {r.2}
            tr {a.1|d.2} : x ]2,5] {p.1} {r.2} -> {q.1}
            tr {b.1|d.2} : x ]2,9] {q.1} {r.2} -> {p.1}
            tr {c.1} : y
            pr {a.1|d.2} > {c.1}
        "#]],
    );
}

#[test]
fn chain_fuses_places_and_sums_their_tokens() {
    check(
        "pl p : x (1) -> t\nnew\npl q : x (2) u ->\nchain 2\npl {p.1|q.2} (4)",
        expect![[r#"
        pl {p.1|q.2} : x (7)
        tr {t.1} {p.1|q.2} ->
        tr {u.2} -> {p.1|q.2}
    "#]],
    );
}

#[test]
fn ren_renames_at_once() {
    check(
        "tr a : x\ntr b : y\ntr c : z\npl p : x\nren y/x x/y /z",
        expect![[r#"
        pl p : y
        tr a : y
        tr b : x
        tr c
    "#]],
    );
}

#[test]
fn intersect_keeps_both_intervals_and_blocks_a_label_without_partner() {
    check(
        "tr a : x [1,2]\ntr b : y [0,3]\nnew\ntr c : x [2,4]\nintersect x y",
        expect![[r#"
        tr {a.1} : x [1,2]
        tr {b.1} : y [0,3]
        tr {c.2} : x [2,4]
        pxl {a.1} {c.2}
        # These never fire, as their partner is never enabled. They still bound time.
        #@ allow never-marked
        tr never nothing ->
        pxl {b.1} never
    "#]],
    );
}

#[test]
fn relations_follow_their_transitions() {
    check(
        "tr a : x\ntr b\npr a -o a b\nnew\ntr c : x\ntr d : x\nsync 2\nnew\npr f *- e\nintersect",
        expect![[r#"
            tr {b.1.1}
            tr {a.1|c.2.1} : x
            tr {a.1|d.2.1} : x
            tr {f.2}
            tr {e.2}
            pr {a.1|c.2.1} -o {b.1.1}
            pr {a.1|c.2.1} -o {a.1|c.2.1}
            pr {a.1|c.2.1} -o {a.1|d.2.1}
            pr {a.1|d.2.1} -o {b.1.1}
            pr {a.1|d.2.1} -o {a.1|c.2.1}
            pr {a.1|d.2.1} -o {a.1|d.2.1}
            pr {e.2} -* {f.2}
        "#]],
    );
}

#[test]
fn commands_say_why_they_fail() {
    check_findings_in(
        "s.tpn",
        expect![[r#"
            tr a : x [1,2]
            ren y/z
                  ^ unknown-label: The top net has no label `z`.
            dup
            sync 2
            ^^^^^^ sync-on-timed: `sync` intersects the intervals of the transitions labelled `x`, and fuses their clocks. For the runs that both nets allow, use `intersect`, and `convert --encode iptpn` to give that product to Tina.
            new
            intersect
            ^^^^^^^^^ no-common-label: The two nets share no label, so they only run side by side.
            merge 3
            ^^^^^^^ invalid-script: This needs 3 nets, but the stack holds 1 net.
        "#]],
    );
    check_findings_in(
        "s.tpn",
        expect![[r#"
            tr a : x [1,2]
            new
            tr b : x [3,4]
            sync 2
            ^^^^^^ empty-interval: The intervals fused in `{a.1|b.2}` have no date in common.
        "#]],
    );
    check_findings_in(
        "s.tpn",
        expect![[r#"
            source s.tpn
                   ^^^^^ invalid-script: `s.tpn` is already being run, so the script would never end.
        "#]],
    );
}

#[test]
fn an_error_in_a_component_shows_in_both_files() {
    let model =
        load_files([("s.tpn", "load c.net"), ("c.net", "pl p\npl q\ntr t [2,1]\n#@ fault f")]);
    expect![[r#"
        [
            "c.net:3:6 empty-interval: The interval [2,1] is empty: its lower bound is above its upper bound.",
            "s.tpn:1:6 broken-file: `c.net` has errors.",
            "s.tpn:1:6 ignored-directive: The directives of `c.net` do not apply here; repeat those you need.",
        ]
    "#]].assert_debug_eq(&summary(&model.findings));
}

#[test]
fn a_component_that_is_no_net_is_not_quoted() {
    let model = load_files([("s.tpn", "load keys"), ("keys", "secret=1\n")]);
    expect![[r#"
        [
            "s.tpn:1:6 broken-file: `keys` is not a net, or most of its lines have errors.",
        ]
    "#]]
    .assert_debug_eq(&summary(&model.findings));
}

#[test]
fn bombs_meet_a_limit() {
    let doubling = |line: &str| format!("tr a : x p -> q\ntr b : x\n{}", line.repeat(64));
    for script in [
        "dup 4000000000".to_string(),
        doubling("dup\nmerge 2\n"),
        doubling("dup\nsync 2\n"),
        doubling("dup\nintersect\n"),
        format!("tr {} : x\n{}", "a".repeat(60_000), "dup\nsync 2\n".repeat(64)),
        format!("pl p : x -> t\npl q : x\n{}", "dup\nchain 2\n".repeat(64)),
    ] {
        let error = load_files([("s.tpn", &script)]).net_error.unwrap();
        assert_eq!(error.code.as_str(), "limit-exceeded", "{error:?}");
    }
}

#[test]
fn scripts_that_run_each_other_end() {
    let error = |files| load_files(files).net_error.unwrap().message;
    let cycle = [("s.tpn", "source a.tpn"), ("a.tpn", "source b.tpn"), ("b.tpn", "source a.tpn")];
    assert_eq!(error(cycle), "`a.tpn` is already being run, so the script would never end.");
    let (outer, inner) = ("source a.tpn\n".repeat(5000), "source b.tpn\n".repeat(5000));
    assert!(error([("s.tpn", &outer), ("a.tpn", &inner), ("b.tpn", "")]).contains("limit"));
}
