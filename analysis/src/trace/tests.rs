use serde_json::{Value, json};
use tinalens_checker::Control;
use tinalens_model::testing::load;

use crate::question::FaultQuestion;

fn witness(net: &str) -> Value {
    let model = load(net);
    let outcome = FaultQuestion::bare("f").diagnose(&model, &Control::default());
    json!(outcome.reports(&model).remove(0).run.unwrap().view(&|_| ()))
}

#[test]
fn a_loop_gives_its_period() {
    let view = witness("pl ok (1)\ntr fail : f [1,w[ ok ->\ntr beat : a [3,3] ->");
    assert_eq!((&view["ending"], &view["period"]), (&json!("repeats"), &json!("3")));
    assert_eq!(view["loopText"], "Repeats for ever, every 3.");
}

#[test]
fn equal_silent_steps_share_a_row() {
    let view = witness(
        "pl ok (1)\npl p (1)\ntr fail : f ok ->\ntr hum [1,1] p -> q\ntr beat : a [1,1] q -> p",
    );
    let steps = view["steps"].as_array().unwrap().iter();
    let hums: Vec<_> = steps.filter(|step| step.to_string().contains("hum")).collect();
    assert!(
        !hums.is_empty() && hums.iter().all(|step| step["faulty"] == step["healthy"]),
        "{view}"
    );
    let fault = &view["steps"][view["faultStep"].as_u64().unwrap() as usize];
    assert_eq!(fault["faulty"][0]["name"], "fail");
}

#[test]
fn a_wait_is_told_at_the_end() {
    let view = witness("pl ok (1)\ntr fail : f ok ->");
    assert_eq!((&view["ending"], &view["period"]), (&json!("waits"), &Value::Null));
    assert_eq!(view["endText"], "Both runs then wait for ever.");
}
