//! A budget that runs out gives no verdict, and loses nothing that was learnt.

mod wide;

use std::io::Read;
use std::process::Stdio;

use expect_test::expect;

use crate::support::client::each;
use crate::support::process::measure;
use crate::support::{ENDLESS, Folder, binary, far_window, ranked_loops};

#[test]
fn each_budget_ends_with_inconclusive() {
    let folder = Folder::with(&[("a.net", ENDLESS)]);
    for budget in ["--max-classes 5000", "--max-memory 8", "--timeout 0.05"] {
        let graph = folder.run(&format!("graph a.net {budget} --format json"));
        assert_eq!((graph.code, &graph.json()["complete"]), (3, &false.into()), "{budget}");
        let verdict = folder.run(&format!("diagnose a.net {budget} --format json"));
        assert_eq!(
            (verdict.code, &verdict.json()["faults"][0]["verdict"]),
            (3, &"inconclusive".into()),
            "{budget}"
        );
        assert_eq!(folder.run(&format!("sensors a.net {budget}")).code, 3, "{budget}");
    }
    expect![[r#"
        note[inconclusive]: It is not known whether the fault `f` is diagnosable: the budget of classes ran out. `heap` keeps gaining tokens. Try giving that place a capacity.
          ┌─ a.net:1:1
          │
        1 │ #@ fault f
          │ ^^^^^^^^^^
        2 │ pl go (1)
        3 │ tr grow : a [1,1] go?1 heap?-2G -> heap
          │                        ---- this place may be unbounded

        note[inconclusive]: The net was explored only in part (5000 classes): the budget of classes ran out. `heap` keeps gaining tokens.
          ┌─ a.net:3:24
          │
        3 │ tr grow : a [1,1] go?1 heap?-2G -> heap
          │                        ^^^^

        a.net: no errors or warnings; f: inconclusive
        [exit 3]
    "#]].assert_eq(&folder.run("check a.net --max-classes 5000").shown());
}

#[test]
fn what_was_found_before_the_end_is_reported() {
    let folder = Folder::with(&[(
        "a.net",
        "pl go (1)\ntr grow go?1 heap?-2G -> heap\ntr halt go ->\ntr late heap*2G ->",
    )]);
    let found = folder.run("check a.net --max-classes 5000 --format json").json();
    assert_eq!(each(&found["files"][0]["diagnostics"], "/code"), ["deadlock", "inconclusive"]);
}

#[test]
fn a_large_net_gets_one_quiet_hint() {
    let switches: String = (0..20)
        .map(|n| format!("pl a{n} (1)\ntr u{n} a{n} -> b{n}\ntr d{n} b{n} -> a{n}\n"))
        .collect();
    let answer =
        Folder::with(&[("a.net", &switches)]).run("check a.net --max-classes 1000 --format json");
    assert_eq!(
        (answer.code, each(&answer.json()["files"][0]["diagnostics"], "/severity")),
        (0, vec!["hint"])
    );
}

#[test]
fn peak_memory_stays_near_the_budget() {
    let folder = Folder::with(&[("a.net", ENDLESS)]);
    for command in ["graph", "check"] {
        let run =
            measure(binary().arg(command).arg(folder.path("a.net")).args(["--max-memory", "100"]));
        assert!(
            run.code == Some(3) && run.peak_megabytes <= 120.0,
            "{command}: {} MB",
            run.peak_megabytes
        );
    }
}

#[test]
fn a_long_run_is_cut_in_the_table_and_one_beyond_the_budget_is_told_in_short() {
    let folder = Folder::with(&[
        ("lock.net", "pl p (3000)\ntr t [1,2] p ->"),
        ("fault.net", "#@ fault f\npl p (3000)\ntr t : a [1,2] p ->\ntr u : f p?-1 ->"),
        (
            "late.net",
            "#@ fault f within 0\npl p (3000)\npl ok (1)\ntr t : a [1,1] p ->\ntr u : f ok p?-1 -> q\ntr v : b [1,1] q?1 ->",
        ),
    ]);
    assert!(
        folder
            .run("check lock.net")
            .stdout
            .contains("(2919 more steps, which `--format json` lists)")
    );
    for (file, said) in [("fault", "[not-diagnosable]"), ("late", "[deadline-missed]")] {
        let run = folder.run(&format!("check {file}.net --max-memory 16"));
        let is_told = run.stdout.contains(said) && run.stdout.contains("`t` fires 3,000 times");
        assert!(run.code == 1 && is_told, "{run:?}");
    }
}

#[test]
fn tokens_that_overflow_are_named() {
    let answer = Folder::with(&[("a.net", "tr t -> p*2G")]).run("graph a.net");
    assert!(
        answer.code == 3 && answer.stderr.contains("`p` would hold more than 2147483647 tokens"),
        "{answer:?}"
    );
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let switches: String =
        (0..5).map(|n| format!("pl a{n} (1)\ntr u{n} [1,{}] a{n} -> a{n}\n", n + 2)).collect();
    let folder = Folder::with(&[("a.net", &switches)]);
    let [one, four] =
        [1, 4].map(|threads| folder.run(&format!("graph a.net --format aut --threads {threads}")));
    assert!(one.stdout.len() > 100_000 && one == four);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[("a.net", "pl p (100K)\ntr t p ->")]);
    let mut command = binary();
    command.arg("graph").arg(folder.path("a.net")).args(["--format", "text"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn what_is_proved_of_a_delay_is_said_and_settles_what_it_can() {
    // The early alarm stops working after two billion steps.
    let net = "pl ok (1)\ntr fail : f ok -> broken\ntr late : alarm [7,7] broken ->\n\
               tr soon : alarm [3,3] broken heap?-2G ->\ntr grow [1,1] heap?-2G -> heap";
    let folder = Folder::with(&[("a.net", net)]);
    let answer = folder.run("diagnose a.net --fault f --max-classes 2000 --format json");
    let found = &answer.json()["faults"][0];
    assert!(answer.code == 3 && found["verdict"] == "diagnosable" && found["delay"].is_null());
    assert!(found["delayAtLeast"] == 3 && found["delayAtMost"] == 7, "{found}");
    for (within, code) in [(2, 1), (5, 3), (7, 0)] {
        folder.write("a.net", format!("#@ fault f within {within}\n{net}"));
        let answer = folder.run("check a.net --max-classes 2000");
        assert_eq!(answer.code, code, "within {within}");
        assert!(answer.stdout.contains("f: diagnosable, with a delay between 3 and 7"));
    }
}

#[test]
fn a_hard_check_leaves_time_for_the_easy_ones_after_it() {
    let folder = Folder::with(&[("a.net", &format!("{ENDLESS}#@ assert [] (heap <= 1)\n"))]);
    let run = folder.run("check a.net --timeout 3");
    assert!(run.code == 1 && run.stdout.contains("assertion-fails"), "{run:?}");
}

#[test]
fn a_hard_formula_leaves_time_for_the_easy_ones_after_it() {
    let folder = Folder::with(&[("a.net", ENDLESS), ("a.ltl", "[] <> a; [] heap <= 1;")]);
    let answer = folder.run("verify a.net a.ltl --timeout 8 --format json");
    let holds = [0, 1].map(|index| answer.json()["formulas"][index]["holds"].as_bool());
    assert_eq!((holds, answer.code), ([None, Some(false)], 1));
}

#[test]
fn a_window_behind_many_classes_is_no_finding() {
    let answer = Folder::with(&[("a.net", &far_window(250_000))]).run("check a.net --format json");
    let found = answer.json()["files"][0]["diagnostics"].take();
    assert_eq!((answer.code, found), (0, serde_json::json!([])));
}

#[test]
fn the_time_limit_ends_a_graph_of_very_wide_classes() {
    let answer = Folder::with(&[("a.net", &ranked_loops(2000))]).run("graph a.net --timeout 1");
    assert_eq!(answer.code, 3, "{answer:?}");
    assert!((answer.stdout + &answer.stderr).contains("time"));
}
