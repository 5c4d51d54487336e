//! Files from Tina's programs and from other editors, and files for Tina's programs.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::Folder;

fn verdicts(folder: &Folder, arguments: &str) -> Vec<Value> {
    let answer = folder.run(&format!("verify {arguments} --format json")).json();
    answer["formulas"].as_array().unwrap().iter().map(|formula| formula["holds"].clone()).collect()
}

#[test]
fn a_graph_for_selt_has_divergence_and_every_name() {
    let folder = Folder::with(&[
        ("wait.net", "pl p (1)\ntr t p -> q\ntr u [1,2] q ->"),
        ("safe.net", "pl p (1)\ntr t [1,2] p -> q\ntr bad p*2 -> alarm"),
        ("slow.net", "pl div (1)\ntr t [1,w[ div ->\ntr u [5,w[ div*2 ->"),
    ]);
    let graph = |name| folder.run(&format!("graph {name}.net --format kaut")).stdout;
    expect![[r#"
        des(0,6,3)
        (0,"S.`p` S.`div`",0)
        (0,"",0)
        (0,"E.`t`",1)
        (1,"S.`q`",1)
        (1,"E.`u`",2)
        (2,"S.``",2)
        des(0,5,3)
        (0,"S.`p`",0)
        (0,"E.`t`",1)
        (1,"S.`q`",1)
        (2,"S.`alarm`",2)
        (2,"E.`bad`",2)
        des(0,6,3)
        (0,"S.`div`",0)
        (0,"",0)
        (0,"E.`t`",1)
        (1,"S.``",1)
        (2,"S.``",2)
        (2,"E.`u`",2)
    "#]]
    .assert_eq(&["wait", "safe", "slow"].map(graph).concat());
}

#[test]
fn the_files_that_selt_takes_are_read() {
    let folder = Folder::with(&[
        ("a.net", "pl p (1)\ntr t p -> q\ntr u [1,2] q -> r"),
        ("sub/library.ltl", "op stops = <> dead; // as a number below"),
        ("sub/all.ltl", "source \"sub/library.ltl\";\nstops \\/ [] div;"),
        (
            "sums.ltl",
            "dead = 0;\n[] (dead = r);\n[] (div + q + dead = 1);\n[] (2 * div <= 1);\nsub = 0;",
        ),
        ("two.ltl", "p; q;"),
    ]);
    assert_eq!(verdicts(&folder, "a.net sub/all.ltl"), [true]);
    assert_eq!(verdicts(&folder, "a.net sums.ltl"), [true, true, true, false, true]);
    assert_eq!(verdicts(&folder, "a.net two.ltl"), [true, false]);
    assert!(folder.run("verify a.net two.ltl").stderr.contains("warning[not-tina]"));
    // A slip in a flag is not skipped as a remark.
    assert_eq!(folder.run_with(&["verify", "a.net", "-f", "p; qq"]).code, 2);
    assert_eq!(folder.run_with(&["verify", "a.net", "-f", "op f = p; f"]).stderr, "");
}

#[test]
fn a_counter_example_of_selt_is_played_on_a_product() {
    let folder = Folder::with(&[
        ("a.net", "pl p (3)\ntr t : a [1,1] p -> q"),
        ("b.net", "pl r (1)\ntr v : a r -> r"),
        ("rows.scn", "{t.1} {v.2} {t.1} {v.2} \n# accepting all\n"),
        ("members.scn", "{t.1} {v.2} {t.1}"),
        ("dated.scn", "{t.1}@1 {v.2}@1"),
    ]);
    let date = |name| {
        folder.run(&format!("play a.net {name}.scn --product b.net --format json")).json()["date"]
            .take()
    };
    assert_eq!(["rows", "members", "dated"].map(date), ["2", "3", "2"]);
}

#[test]
fn one_net_of_several_is_picked_wherever_a_file_is_named() {
    let net = |id: &str, tokens| {
        format!(
            "<net id='{id}'><name><text>{id} tank</text></name><place id='p'><initialMarking>{tokens}\
             </initialMarking></place><transition id='t'><label>a</label></transition>\
             <arc source='p' target='t'/></net>"
        )
    };
    let folder = Folder::with(&[
        ("n.pnml", &format!("<pnml>{}{}</pnml>", net("small", 1), net("large", 3))),
        ("both.tpn", "load n.pnml#small\nload n.pnml#large\nmerge 2"),
        ("a.net", "#@ product n.pnml#small\n#@ product n.pnml\ntr u : a"),
    ]);
    let classes =
        |name| folder.run_with(&["graph", name, "--format", "json"]).json()["classes"].take();
    let names = ["n.pnml#small", "n.pnml#large", "n.pnml#large tank", "n.pnml#1", "both.tpn"];
    assert_eq!(names.map(classes), [2, 4, 4, 2, 8]);
    let first = |name: &str| {
        let mut found = folder.run(&format!("check {name} --syntax-only --format json")).json();
        found["files"][0]["diagnostics"][0].take()
    };
    expect![[r#"
        [
            String("The file holds 2 nets. Pick `small` (`small tank`) or `large` (`large tank`) on the command line, in a script or in a directive, as in `n.pnml#small`."),
            String("`huge` names no single net of the file. Pick `small` (`small tank`) or `large` (`large tank`) on the command line, in a script or in a directive, as in `n.pnml#small`."),
        ]
    "#]].assert_debug_eq(&["n.pnml", "n.pnml#huge"].map(|name| first(name)["message"].take()));
    let unpicked = first("a.net");
    assert_eq!((&unpicked["code"], &unpicked["line"]), (&json!("broken-file"), &json!(2)));
}
