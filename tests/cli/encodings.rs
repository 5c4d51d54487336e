//! What goes to Tina's tools: encoded nets, and graphs with their markings.

use expect_test::expect;

use crate::support::{Folder, sample};

#[test]
fn an_encoded_net_gives_the_same_delay() {
    let folder = Folder::with(&[("a.net", &sample("late-reply.net"))]);
    for (encoding, format) in [("iptpn", "net"), ("iptpn", "pnml"), ("composable", "net")] {
        let written =
            folder.run(&format!("convert a.net --encode {encoding} --to {format}")).stdout;
        folder.write(&format!("b.{format}"), written);
        let found = folder.run(&format!("diagnose b.{format} --format json")).json();
        assert_eq!(found["faults"][0]["delay"], 8, "{encoding} as {format}");
    }
}

#[test]
fn an_encoded_twin_has_no_firing_set() {
    let folder = Folder::with(&[("a.net", &sample("late-reply.net"))]);
    let written = folder.run("convert a.net --twin cache_lost --encode iptpn --to net");
    assert!(written.stdout.contains(" -* ") && !written.stdout.contains("pxl"), "{written:?}");
    assert_eq!(folder.run("twina -twin -fault=cache_lost -iptpn a.net"), written);
    assert_eq!(folder.run("convert a.net --twin cache_lost --encode composable --to pnml").code, 0);
}

#[test]
fn what_an_encoding_cannot_carry_is_named() {
    let folder = Folder::with(&[
        ("open.net", "pl p (1)\ntr t : a [1,2[ p ->"),
        ("unsafe.net", "pl p (1)\ntr t : a [1,2] p -> q*2"),
        (
            "long.net",
            "tr t : a [1,1] -> r\ntr u : b [900,900] r?-2 -> q\ntr v [0,0] q ->\ntr w [0,0] r ->",
        ),
    ]);
    let convert = |net| {
        folder
            .run(&format!("convert {net}.net --encode composable --to net --max-classes 50"))
            .shown()
    };
    expect![[r#"
        error[unsupported]: The net cannot be written as a composable net: `t` has the interval [1,2[, which is open on the right.
          ┌─ open.net:2:10
          │
        2 │ tr t : a [1,2[ p ->
          │          ^^^^^

        [exit 2]
        error[unsupported]: The net cannot be written as a composable net: `q` can hold 2 tokens, so the net is not safe.
          ┌─ unsafe.net:2:21
          │
        2 │ tr t : a [1,2] p -> q*2
          │                     ^

        [exit 2]
        inconclusive: It is not known whether the net is safe, which the encoding needs: the budget of classes ran out.
        [exit 3]
    "#]].assert_eq(&["open", "unsafe", "long"].map(convert).concat());
}

#[test]
fn a_graph_with_markings_is_in_the_form_of_ktzio() {
    let folder =
        Folder::with(&[("a.net", "pl p (2)\ntr t p*2 -> {a\"b} r\ntr {c`\\\\d} {a\"b} r ->")]);
    let graph = folder.run("graph a.net --format kaut");
    expect![[r#"
        des(0,5,3)
        (0,"S.`p`*2",0)
        (0,"E.`t`",1)
        (1,"S.`a'b` S.`r`",1)
        (1,"E.`c'\d`",2)
        (2,"S.``",2)
        [exit 0]
        des(0,2,3)
        (0,"t",1)
        (1,"c'\d",2)
    "#]]
    .assert_eq(&(graph.shown() + &folder.run("graph a.net --format aut").stdout));
    assert_eq!(folder.run("twina -kaut a.net"), graph);
}

#[test]
fn no_string_of_a_graph_is_too_long_for_graphviz() {
    let places: String = (0..4000).map(|n| format!("pl place_{n} (1)\n")).collect();
    let dot = Folder::with(&[("a.net", &places)]).run("graph a.net --format dot").stdout;
    assert!(dot.len() > 40_000 && dot.split('"').all(|piece| piece.len() < 16_000));
}
