use expect_test::expect;
use tinalens_checker::Control;
use tinalens_model::testing::load;

use super::*;
use crate::question::FaultQuestion;
use crate::trace::RunCopy;

const RACE: &str = "pl p (1)\ntr a : x ]1,2] p -> q\ntr late [3,4] p ->\ntr b [0,3[ q -> p\n\
                    tr low [1,w[ q ->\npr b > low";

fn start(text: &str) -> Stepper {
    Stepper::start(Arc::new(load(text)), GraphOf::Net).unwrap()
}

fn fire(stepper: &mut Stepper, name: &str, date: Option<&str>) -> Result<(), String> {
    stepper.fire(&[name.into()], date)
}

fn state(stepper: &Stepper) -> String {
    let choices = stepper.choices(&|_| ()).into_iter();
    let lines: String =
        choices.map(|choice| format!("{}: {}\n", choice.name, choice.text)).collect();
    format!("at {}\n{lines}{}\n", stepper.date(), stepper.outlook())
}

#[test]
fn each_choice_has_its_dates_or_its_reason() {
    let mut stepper = start(RACE);
    let mut told = state(&stepper);
    fire(&mut stepper, "a", Some("1,5")).unwrap();
    told += &state(&stepper);
    expect![[r#"
        at 0
        a: after 1, up to 2
        late: cannot fire: `late` is ready only from 3, but the interval of `a` ends at 2
        Time can pass until 2, the deadline of `a`.
        at 3/2
        b: from 3/2 until just before 9/2
        low: cannot fire: `b` has priority over `low` from 3/2
        Time cannot reach 9/2, the deadline of `b`.
    "#]]
    .assert_eq(&told);
}

#[test]
fn what_cannot_be_done_is_said_and_changes_nothing() {
    let mut stepper = start(RACE);
    let refusals = [
        fire(&mut stepper, "a", Some("1")),
        fire(&mut stepper, "a", Some("3")),
        fire(&mut stepper, "b", None),
        fire(&mut stepper, "c", None),
        stepper.wait("2.5"),
        stepper.wait("soon"),
    ];
    expect![[r#"
        `a` cannot fire at 1: `a` is ready only after 1.
        `a` cannot fire at 3: the interval of `a` ends at 2.
        `b` cannot fire: `b` needs 1 token in `q`, which holds 0.
        The net has no transition `c`.
        Time cannot pass until 5/2: the interval of `a` ends at 2.
        `soon` is not a number, such as `3`, `3.5` or `7/2`.
    "#]]
    .assert_eq(&refusals.map(|refusal| refusal.unwrap_err() + "\n").concat());
    assert_eq!(stepper.moves(), []);
}

#[test]
fn time_passes_from_event_to_event_and_goes_back() {
    let mut stepper = start("pl p (1)\ntr a [1,4] p ->\ntr b [2,w[ p ->");
    let mut dates = Vec::new();
    while stepper.wait_for_next_event().is_ok() {
        dates.push(stepper.date().to_string());
    }
    assert_eq!(dates, ["1", "2", "4"]);
    assert!(stepper.back() && stepper.moves().is_empty() && !stepper.back());
}

#[test]
fn after_an_edit_the_run_is_kept_as_far_as_it_plays() {
    let mut stepper = start(RACE);
    for name in ["a", "b", "a"] {
        fire(&mut stepper, name, None).unwrap();
    }
    stepper.wait("1/2").unwrap();
    let (moves, mut same) = (stepper.moves(), start(&format!("tr new z ->\n{RACE}")));
    same.replay(&moves);
    assert_eq!((same.moves(), same.note()), (moves.clone(), None));
    let mut edited = start(&RACE.replace("[0,3[", "[1,3["));
    edited.replay(&moves);
    assert_eq!(edited.moves(), moves[..1]);
    expect![
        "The run plays only in part: 1 of 4 moves. `b` cannot fire at 2: `b` is ready only from 3."
    ]
    .assert_eq(edited.note().unwrap());
}

#[test]
fn a_saved_run_loads_again() {
    let mut stepper = start(RACE);
    stepper.random(20, 7);
    let mut copy = start(RACE);
    copy.load_scenario(&stepper.scenario(), &Control::default()).unwrap();
    let fired = |stepper: &Stepper| stepper.moves().into_iter().map(|m| m.fire).collect::<Vec<_>>();
    assert_eq!((fired(&copy), copy.note()), (fired(&stepper), None));
    assert!(copy.load_scenario("b", &Control::default()).is_err() && copy.moves().len() == 20);
}

#[test]
fn both_runs_of_a_witness_play() {
    let model = Arc::new(load(include_str!("../../../samples/leaky-valve.net")));
    let outcome = FaultQuestion::bare("leak").diagnose(&model, &Control::default());
    let witness = outcome.reports(&model).remove(0).run.unwrap();
    for (copy, has_fault) in [(RunCopy::Faulty, true), (RunCopy::Healthy, false)] {
        let mut stepper = Stepper::start(Arc::clone(&model), witness.subject()).unwrap();
        stepper.replay(&witness.moves(copy));
        assert_eq!((stepper.note(), stepper.date()), (None, witness.steps.last().unwrap().date));
        assert_eq!(stepper.moves().iter().any(|step| step.fire == ["crack"]), has_fault);
    }
}
