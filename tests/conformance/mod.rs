//! Real nets with known answers. They are not part of the project: `TINALENS_NETS` names their
//! folder, and `cargo test -- --ignored` runs these tests.

mod contest;
mod plants;

use std::collections::HashMap;
use std::path::PathBuf;

use serde_json::{Value, json};
use tinalens::model::{Disk, Files, Model};
use tinalens_checker::{Control, Fault, Question, Verdict, diagnose};

use crate::oracles::simulator::{Claim, replay_witness};
use crate::support::{Folder, Run, read_table, run_in};

fn nets(folder: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("TINALENS_NETS").expect("TINALENS_NETS names the nets"))
        .join(folder)
}

fn run(folder: &str, arguments: &str) -> Run {
    run_in(&nets(folder), arguments, b"")
}

fn rows(folder: &str, table: &str) -> Vec<HashMap<String, String>> {
    read_table(&nets(folder).join(table))
}

fn assert_counts(found: &Value, row: &HashMap<String, String>, fields: &[&str]) {
    for &field in fields.iter().filter(|&&field| !row[field].is_empty()) {
        assert_eq!(found[field].to_string(), row[field], "{field} of {row:?}");
    }
}

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn the_graphs_of_the_paper() {
    for row in rows("paper", "graphs.tsv") {
        let found = run("paper", &format!("graph {} --format json", row["arguments"])).json();
        assert_counts(&found, &row, &["classes", "edges"]);
        assert_eq!(found["complete"], true);
    }
}

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn strong_classes() {
    for (net, classes, edges) in [
        ("jdeds", 28, 45),
        ("train3", 5051, 13027),
        ("train4", 16841, 45717),
        ("wodes", 3704, 9275),
        ("wodes232", 24024, 104228),
    ] {
        let found = run("paper", &format!("graph {net}.net --strong --format json")).json();
        assert_eq!((&found["classes"], &found["edges"]), (&json!(classes), &json!(edges)), "{net}");
    }
}

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn verdicts_delays_and_witnesses() {
    for folder in ["paper", "cases"] {
        for row in rows(folder, "verdicts.tsv") {
            let (file, fault) = (&row["file"], &row["fault"]);
            let answer = run(folder, &format!("diagnose {file} --fault {fault} --format json"));
            let found = &answer.json()["faults"][0];
            assert_eq!(found["verdict"], row["verdict"], "{file}");
            assert_eq!(found["delay"].to_string().trim_matches('"'), row["delay"], "{file}");
            assert_eq!(answer.code, i32::from(row["verdict"] != "diagnosable"), "{file}");
            if let Some(has_cycle) = row.get("twin_cycle") {
                let test = run(folder, &format!("twina -diag -fault={fault} {file}"));
                assert_eq!(test.code, i32::from(has_cycle == "yes"), "{file}");
                assert_eq!(test.stderr.contains("differs"), test.code != answer.code, "{file}");
            }
            if answer.code == 1 {
                let net = Model::load(Disk.read(&nets(folder).join(file)).unwrap(), &Disk).net;
                let question = Question { fault: Fault::Label(fault), hidden: &[], within: None };
                let Verdict::NotDiagnosable(witness) =
                    diagnose(&net, &question, &Control::default()).unwrap().verdict
                else {
                    panic!("{file} has a witness");
                };
                let unseen = [fault.into()];
                replay_witness(
                    &*net,
                    &witness,
                    &unseen,
                    |fired| fired.contains(&unseen[0]),
                    Claim::Hidden,
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn patterns() {
    for (net, verdict, delay) in [
        ("transport", "not-diagnosable", json!("unbounded")),
        ("transport_bigger", "not-diagnosable", json!("unbounded")),
        ("transport_timed", "diagnosable", json!(6)),
    ] {
        let found =
            run("paper", &format!("diagnose {net}.net --pattern omega.net --format json")).json();
        assert_eq!(
            (&found["faults"][0]["verdict"], &found["faults"][0]["delay"]),
            (&json!(verdict), &delay),
            "{net}"
        );
    }
}

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn public_files_load_count_and_convert() {
    let scratch = Folder::with(&[]);
    for row in rows("public", "expected.tsv") {
        let file = &row["file"];
        assert_eq!(run("public", &format!("check --syntax-only {file}")).code, 0, "{file}");
        let budget = if row["classes"].is_empty() { 2_000 } else { 100_000 };
        let graph = |file: &str| format!("graph {file} --format json --max-classes {budget}");
        let answer = run("public", &graph(file));
        let converted = run("public", &format!("convert {file} --to net")).stdout;
        if row["uses"] == "stopwatch-or-reset" {
            assert!(
                answer.code == 2 && answer.stderr.contains("unsupported"),
                "{file}: {answer:?}"
            );
            let count =
                |keyword| converted.lines().filter(|line| line.starts_with(keyword)).count();
            assert_counts(
                &json!({"places": count("pl "), "transitions": count("tr ")}),
                &row,
                &["places", "transitions"],
            );
            continue;
        }
        assert_counts(
            &answer.json(),
            &row,
            &["places", "transitions", "classes", "edges", "markings"],
        );
        scratch.write("a.net", converted);
        scratch.write("a.pnml", run("public", &format!("convert {file} --to pnml")).stdout);
        for copy in ["a.net", "a.pnml"] {
            assert_eq!(scratch.run(&graph(copy)).json(), answer.json(), "{file} as {copy}");
        }
    }
}

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn pnml_and_twina() {
    for (net, classes, edges) in [("abp", 16, 22), ("ifip", 12, 29), ("ifip_t", 12, 29)] {
        let found =
            run("public/tina/pnml_examples", &format!("graph {net}.pnml --format json")).json();
        assert_eq!((&found["classes"], &found["edges"]), (&json!(classes), &json!(edges)), "{net}");
    }
    let summary = run("paper", "twina transport.tpn").stdout;
    assert_eq!(
        summary.lines().next(),
        Some("904 classe(s), 820 marking(s), 142 domain(s), 1947 transition(s)")
    );
}

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn splitting_labels_mends_the_crossing_of_the_paper() {
    let found = &run("paper", "sensors train3.net --fault F1 --format json").json()["faults"][0];
    assert_eq!((&found["observe"], &found["relabel"]), (&Value::Null, &json!(["D.2|D2.3", "R.3"])));
    let net = std::fs::read_to_string(nets("paper").join("train3.net")).unwrap();
    let mended = Folder::with(&[("a.net", &format!("{net}\nlb {{D.2|D2.3}} x\nlb {{R.3}} y\n"))]);
    assert_eq!(
        mended.run("diagnose a.net --fault F1 --format json").json()["faults"][0]["delay"],
        2
    );
}
