//! No check passes in silence, and no message gives a false reason.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::Folder;

/// Two doors sound the same. With the first one broken, the second can pass for it.
const DOORS: &str = "#@ fault f\npl ok (1)\npl shut (1)\ntr fail : f ok ->\n\
                     tr front : creak [1,2] ok?1 shut -> shut\ntr back : creak [1,2] ok?-1 shut -> shut\n";

fn fault(folder: &Folder, arguments: &str) -> (i32, Value) {
    let answer = folder.run(&format!("{arguments} --format json"));
    (answer.code, answer.json()["faults"][0].clone())
}

#[test]
fn a_fault_that_hides_late_is_still_not_diagnosable() {
    let net = "#@ fault f\npl ok (1)\ntr beat : a [1,1] ->\ntr fail : f [210000,w[ ok ->";
    let (code, found) = fault(&Folder::with(&[("a.net", net)]), "diagnose a.net");
    assert_eq!((code, &found["verdict"]), (1, &json!("not-diagnosable")));
    expect![[r#"
        "The fault `f` is not diagnosable: after `fail` fires in a long run, the net can show `a` for ever at the same dates as a healthy run."
        ["`beat` fires 209,999 times","`fail` of the faulty run fires","for ever: `beat` fires"]
    "#]].assert_eq(&format!("{}\n{}\n", found["message"], found["outline"]));
}

#[test]
fn a_pattern_that_hides_a_label_is_named() {
    let folder = Folder::with(&[
        (
            "a.net",
            "#@ fault f\n#@ pattern p.net\npl ok (1)\ntr beat : x [2,2] ok?1 ->\ntr fail : f ok ->",
        ),
        ("p.net", "pl s (1)\ntr first : x s -> found\ntr more : x found?1 ->"),
    ]);
    let message = fault(&folder, "diagnose a.net").1["message"].to_string();
    assert!(message.contains("The pattern `p.net` makes `x` unobserved."), "{message}");
}

#[test]
fn a_pattern_with_relations_is_refused() {
    let folder = Folder::with(&[
        ("a.net", "#@ pattern p.net\ntr beat : x [2,2] ->"),
        ("p.net", "pl s (1)\ntr first : x s -> found\ntr more : x found?1 ->\npr first -o first"),
    ]);
    let answer = folder.run("diagnose a.net");
    assert!(answer.code == 2 && answer.stderr.contains("invalid-pattern"), "{answer:?}");
}

#[test]
fn a_shared_label_is_split_when_nothing_else_helps() {
    let folder = Folder::with(&[("a.net", DOORS)]);
    expect![[r#"
        Sensors on unobserved transitions are not enough, but giving `back` a label of its own makes the fault `f` diagnosable. One sensor is enough.

          observe back as seen_back
        [exit 1]
    "#]].assert_eq(&folder.run("sensors a.net").shown());
    let (_, found) = fault(&folder, "sensors a.net");
    assert_eq!((&found["observe"], found["relabel"].as_array().unwrap().len()), (&Value::Null, 1));
    let chosen = found["relabel"][0].as_str().unwrap();
    folder.write("b.net", format!("{DOORS}lb {chosen} own"));
    assert_eq!(fault(&folder, "diagnose b.net").1["delay"], 2);
}

#[test]
fn a_label_that_a_directive_relies_on_is_not_split() {
    for directive in ["product ear.net", "assert [] <> creak", "latency creak creak"] {
        let net = format!("#@ {directive}\n{DOORS}");
        let folder = Folder::with(&[("a.net", &net), ("ear.net", "tr hear : creak")]);
        let (code, found) = fault(&folder, "sensors a.net");
        assert_eq!((code, found.get("relabel")), (1, None), "{directive}");
        assert!(
            found["message"].to_string().contains("Splitting `creak` was not tried"),
            "{found}"
        );
    }
}
