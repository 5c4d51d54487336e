use std::sync::Arc;

use expect_test::expect;

use tinalens_checker::{Date, Ending, SetId, TimedRun};

use super::{Scenario, Step, read, set_name, write};
use crate::Source;
use crate::testing::{load, summary};

const NET: &str = "tr go : ask\ntr {a\\} b}\npxl x y\npxl x z";

fn steps(text: &str) -> (Vec<String>, Scenario) {
    let net = load(NET).net;
    let scenario = read(&Arc::new(Source::new(None, text.into())), &net);
    let date = |step: &Step| step.date.map(|date| format!(" {date}")).unwrap_or_default();
    (scenario.steps.iter().map(|step| set_name(&net, step.set) + &date(step)).collect(), scenario)
}

#[test]
fn the_three_forms_are_read() {
    assert_eq!(steps("go {a\\} b}\r\n\n # why\n{x|y} z").0, ["go", "a} b", "x|y", "x|z"]);
    assert_eq!(steps("go@1.5\tgo@0.25 # why").0, ["go 3/2", "go 7/4"]);
    assert_eq!(steps("go$1.5 {go}$2").0, ["go 3/2", "go 2"]);
    assert_eq!(steps("go \n# loop accepting\ngo").1.loop_from, Some(1));
}

#[test]
fn selt_writes_the_members_of_a_set_in_a_row_and_braces_for_an_idle_step() {
    let (fired, scenario) = steps("x y {} go \r\n# loop accepting\r\n{z} {x} {} \r\n");
    assert_eq!(fired, ["x|y", "go", "x|z"]);
    assert_eq!((scenario.loop_from, scenario.steps[0].location.text()), (Some(2), "x y"));
    assert_eq!(steps("y {} z z").0, ["x|y", "x|z", "x|z"]);
    assert!(steps("x y x").1.error.is_some());
}

#[test]
fn an_error_names_its_place_and_keeps_the_steps_before_it() {
    let texts = ["go og", "go ask", "go x", "go go@1", "go@1 go@-1", "go$2 go$1", "go @1", "go {a"];
    let errors = texts.map(|text| {
        let (steps, scenario) = steps(text);
        assert_eq!(steps.len(), 1);
        summary(scenario.error.as_slice()).concat()
    });
    expect![[r#"
        this file:1:4 unknown-node: The net has no transition `og`. Did you mean `go`?
        this file:1:4 unknown-node: `ask` is a label; a run names transitions, such as `go`.
        this file:1:4 unknown-node: `x` fires in several sets; name a whole one, such as `{x|y}`.
        this file:1:4 syntax: All the steps need the form of the first, `go`.
        this file:1:6 syntax: `-1` is negative, and time starts at 0.
        this file:1:6 syntax: This date is before that of the step before. A delay is written with `@`.
        this file:1:4 syntax: A step is written `t`, `t@delay` or `t$date`, with no space in it.
        this file:1:4 syntax: A step is written `t`, `t@delay` or `t$date`, with no space in it."#]].assert_eq(&errors.join("\n"));
}

fn run(dates: &[(i128, i128)], ending: Ending) -> TimedRun {
    let step =
        |&(above, below)| tinalens_checker::Step { date: Date::new(above, below), set: SetId(0) };
    TimedRun::new(dates.iter().map(step).collect(), ending)
}

#[test]
fn what_is_written_is_read_back() {
    let text = write(&load(NET).net, &run(&[(1, 2), (2, 1)], Ending::WaitsUntil(Date::from(5))));
    assert_eq!(text, "go@0.5\ngo@1.5\n# wait until 5\n");
    assert_eq!(steps(&text).1.until, Some(Date::from(5)));
    let text = write(&load(NET).net, &run(&[(1, 1), (2, 1)], Ending::Repeats { from: 1 }));
    assert_eq!(steps(&text).1.loop_from, Some(1));
}

#[test]
fn rounding_keeps_every_comparison_with_a_whole_number() {
    for close in [(10_001, 30_000), (10i128.pow(20) + 1, 3 * 10i128.pow(20))] {
        let run = run(&[(0, 1), (1, 3), close, (2, 3), (1, 1), (4, 3), (7, 2)], Ending::Ends);
        // As Tina reads it.
        let read = steps(&write(&load(NET).net, &run).replace("# exactly", "#")).1.steps;
        let region = |delay: Date| (delay.floor(), delay.ceil());
        assert_eq!(read.len(), run.steps.len());
        for (a, b) in (0..read.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let rounded = read[a].date.unwrap() - read[b].date.unwrap();
            assert_eq!(region(rounded), region(run.steps[a].date - run.steps[b].date));
        }
    }
}

#[test]
fn a_comment_keeps_an_exact_date_until_the_step_is_edited() {
    let run = run(&[(1, 2), (29, 6)], Ending::WaitsUntil(Date::new(16, 3)));
    let text = write(&load(NET).net, &run);
    expect![[r#"
        # The dates are rounded to decimals, which leaves the run valid.
        go@0.5
        # exactly at 29/6
        go@4.333
        # exactly at 16/3
        # wait until 5.333
    "#]]
    .assert_eq(&text);
    for text in [text.clone(), text.replace('\n', "\r\n")] {
        assert_eq!(steps(&text).0, ["go 1/2", "go 29/6"]);
        assert_eq!(steps(&text).1.until, Some(Date::new(16, 3)));
    }
    assert_eq!(steps(&text.replace("go@0.5", "go@0.25")).0, ["go 1/4", "go 4583/1000"]);
}
