//! `tinalens monitor`

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::process::measure;
use crate::support::{ENDLESS, Folder, binary, sample};

fn late_reply() -> Folder {
    Folder::with(&[("a.net", &sample("late-reply.net"))])
}

fn monitor(folder: &Folder, log: &str, flags: &str) -> (i32, Value) {
    folder.write("log.csv", log);
    let answer = folder.run(&format!("monitor a.net log.csv --format json {flags}"));
    (answer.code, answer.json())
}

#[test]
fn a_fault_is_absent_possible_or_certain() {
    let folder = late_reply();
    for (log, flags, code, state, since) in [
        ("2,ask\n3,reply", "", 0, "possible", None),
        ("2,ask\n3,reply\n5,ask\n6,reply", "--until 5.5", 0, "possible", None),
        ("2,ask", "--until 4", 0, "possible", None),
        ("2,ask", "--until 4.5", 1, "certain", Some("4")),
        ("date;label\n2,5;ask\n\n7;reply\n", "", 1, "certain", Some("9/2")),
        ("", "", 0, "possible", None),
    ] {
        let (exit, found) = monitor(&folder, log, flags);
        let fault = &found["faults"][0];
        assert_eq!((exit, &found["consistent"]), (code, &json!(true)), "{log} {flags}");
        assert_eq!(
            (fault["state"].as_str(), fault["since"].as_str()),
            (Some(state), since),
            "{log}"
        );
    }
    folder.write("a.net", "#@ fault f\npl p (1)\ntr fail : f [3,w[ p ->\ntr beat : a [1,1] p -> p");
    assert_eq!(
        monitor(&folder, "1,a", "").1["faults"][0],
        json!({"fault": "f", "state": "absent"})
    );
}

#[test]
fn a_log_that_no_run_fits_gets_its_line_and_what_could_have_come() {
    let folder = late_reply();
    let (code, found) = monitor(&folder, "date,label\n2,ask\n5,reply", "");
    assert_eq!((code, &found["consistent"], &found["line"]), (1, &json!(false), &json!(3)));
    assert_eq!(found["expected"], json!([{"label": "reply", "dates": ["[3,4]", "[6,7]"]}]));
    let mut told = folder.run("monitor a.net log.csv").shown();
    folder.write("log.csv", "2,ask");
    told += &folder.run("monitor a.net log.csv --until 9").shown();
    expect![[r#"
        At 0, the fault `cache_lost` is possible.
        log.csv:3: No run shows `reply` at 5. What could have come is `reply` from 3 to 4 or from 6 to 7.

        This run fits the log up to 2.
          date  label       fires
             0  cache_lost  crash    <- the fault
             2  ask         request

        log.csv: inconsistent after 1 observation up to 2; cache_lost: possible until then
        [exit 1]
        At 0, the fault `cache_lost` is possible.
        log.csv: No run stays silent until 9: the silence must end by 7. What could have come is `reply` from 3 to 4 or from 6 to 7.

        This run fits the log up to 2.
          date  label       fires
             0  cache_lost  crash    <- the fault
             2  ask         request

        log.csv: inconsistent after 1 observation up to 2; cache_lost: possible until then
        [exit 1]
    "#]].assert_eq(&told);
}

#[test]
fn a_log_that_cannot_be_read_is_refused_at_its_line() {
    let folder = late_reply();
    let refusal = |log: &str| {
        folder.write("log.csv", log);
        folder.run("monitor a.net log.csv --format json").shown()
    };
    let logs = ["3,ask\n2,reply", "2,ask\n3,rply", "2,ask\n3,cache_lost"];
    let calls = ["monitor a.net none.csv", "monitor - -"].map(|call| folder.run(call).shown());
    expect![[r#"
        error: log.csv:2: The date 2 is before 3, that of line 1; dates cannot go backwards.
        [exit 2]
        error: log.csv:2: No transition has the label `rply`. Did you mean `reply`?
        [exit 2]
        error: log.csv:2: `cache_lost` is not observed, so a log cannot show it: it is hidden, or stands for a fault.
        [exit 2]
        error: cannot read none.csv: there is no such file
        [exit 2]
        error: standard input can be read only once
        [exit 2]
    "#]].assert_eq(&(logs.map(refusal).concat() + &calls.concat()));
}

#[test]
fn patterns_and_flags_count_as_in_diagnosis() {
    let folder = Folder::with(&[
        ("a.net", &sample("conveyor.net")),
        ("parts/two-slips.net", &sample("parts/two-slips.net")),
    ]);
    let (code, found) = monitor(&folder, "2,item\n6,alarm", "");
    assert_eq!((code, &found["faults"][0]["state"]), (1, &json!("certain")));
    let (_, found) = monitor(&late_reply(), "9,reply", "--fault cache_lost --hide ask");
    assert_eq!(found["faults"][0]["since"], "8");
}

#[test]
fn a_budget_that_runs_out_gives_no_state() {
    let folder = Folder::with(&[("a.net", &format!("{ENDLESS}tr spin -> dust"))]);
    let (code, found) = monitor(&folder, "1,a", "--max-classes 200");
    assert_eq!((code, &found["consistent"]), (3, &Value::Null));
    assert_eq!(found["faults"][0]["state"], Value::Null);
}

#[test]
fn a_change_is_printed_before_the_next_line_arrives() {
    let folder = late_reply();
    let mut command = binary();
    command.arg("monitor").arg(folder.path("a.net")).arg("-");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut log = child.stdin.take().unwrap();
    log.write_all(b"2,ask\n6,reply\n").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line == "After 4, the fault `cache_lost` is certain."));
    drop(log);
    assert!(lines.last().unwrap().ends_with("cache_lost: certain since 4"));
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn memory_stays_flat_on_a_long_log() {
    let folder = late_reply();
    let peak = |laps: u64| {
        let lap = |lap| format!("{},ask\n{},reply\n", 3 * lap + 2, 3 * lap + 3);
        folder.write("log.csv", (0..laps).map(lap).collect::<String>());
        let run =
            measure(binary().arg("monitor").args(["a.net", "log.csv"].map(|f| folder.path(f))));
        assert_eq!(run.code, Some(0));
        run.peak_megabytes
    };
    let (short, long) = (peak(15_000), peak(60_000));
    assert!(long < short + 8.0, "{short} MB, then {long} MB");
}

#[test]
fn a_first_line_that_does_not_fit_leaves_the_state_at_the_start() {
    let folder = late_reply();
    folder.write("a.csv", "7,ask\n");
    let found = folder.run("monitor a.net a.csv --format json").json();
    assert_eq!(
        (&found["consistent"], &found["faults"][0]["state"]),
        (&json!(false), &json!("possible"))
    );
}
