//! Long runs, whole and in pages.

use serde_json::{Value, json};

use super::full_client;
use crate::support::client::{Client, each};
use crate::support::process::status;

/// The fault comes after so many ticks, and nothing tells of it.
fn open_long_witness(ticks: usize, bystanders: usize) -> (Client, Value) {
    let mut net = format!(
        "#@ fault f\npl left ({ticks})\ntr tick : a [1,1] left -> done\n\
         tr fail : f done*{ticks} ->\ntr idle : b [1,1] left?-1 ->\n"
    );
    net.extend((0..bystanders).map(|n| format!("pl bystander{n} (1)\n")));
    let mut options = full_client();
    options["initializationOptions"] = json!({"check": {"when": "manual", "maxMemory": 16}});
    let mut client = Client::with(&[("a.net", &net)], options);
    client.open("a.net");
    let id = client.command("tinalens.diagnose", "a.net", json!({}));
    let run = json!({"uri": client.uri("a.net"), "run": client.result(id)["runs"][0]["run"]});
    (client, run)
}

fn page(client: &mut Client, run: &Value, from: u64, limit: u64) -> Value {
    let params = json!({"uri": run["uri"], "run": run["run"], "from": from, "limit": limit});
    client.request("tinalens/run", params)
}

#[test]
fn the_pages_of_a_run_are_the_whole_run() {
    let (client, run) = &mut open_long_witness(250, 0);
    let whole = client.request("tinalens/run", run.clone());
    let steps = whole["steps"].as_array().unwrap();
    assert!(steps.len() > 250 && whole["total"] == steps.len() && whole["outline"][0].is_string());
    for from in [0, 100, 200, 251] {
        let page = page(client, run, from as u64, 100);
        assert_eq!(page["steps"], json!(steps[from..steps.len().min(from + 100)]));
        for field in ["total", "initial", "faultStep", "cycleStart", "period", "outline"] {
            assert_eq!(page[field], whole[field], "{field}");
        }
        let moves = |side| steps[..from].iter().filter(|step| step[side] != json!([])).count();
        let (date, markings) =
            steps[..from].last().map_or((json!("0"), whole["initial"].clone()), |last| {
                let markings =
                    json!({"faulty": last["faultyMarking"], "healthy": last["healthyMarking"]});
                (last["date"].clone(), markings)
            });
        let before = json!({"date": date, "markings": markings, "faultyMoves": moves("faulty"), "healthyMoves": moves("healthy")});
        assert_eq!((&page["first"], &page["before"]), (&json!(from), &before));
    }
    let past_the_end = page(client, run, u64::MAX, u64::MAX);
    assert_eq!((&past_the_end["first"], &past_the_end["steps"]), (&whole["total"], &json!([])));
}

#[test]
fn a_whole_run_is_sent_without_being_held() {
    let (client, run) = &mut open_long_witness(2_000, 50);
    let peak = |client: &Client| status(client.process.id(), "VmHWM");
    let Some(before) = peak(client) else {
        return println!("SKIPPED: the memory of a long run, which is read from /proc");
    };
    let whole = client.request("tinalens/run", run.clone());
    let (kilobytes, grown) =
        (whole.to_string().len() as u64 / 1024, peak(client).unwrap() - before);
    assert!(
        whole["total"].as_u64() > Some(2_000) && grown < kilobytes,
        "{grown} of {kilobytes} kB"
    );
}

#[test]
fn the_stepper_lists_only_the_last_steps_if_it_is_asked_to() {
    let (client, run) = &mut open_long_witness(250, 0);
    let open = json!({"kind": "open", "run": run["run"]});
    let opened = json!({"uri": run["uri"], "listed": 2, "action": open});
    let mut request = client.request("tinalens/step", opened)["request"].take();
    request["action"] = json!({"kind": "goTo", "position": 200});
    let state = client.request("tinalens/step", request);
    assert_eq!(
        (each(&state["steps"], "/date"), &state["earlier"]),
        (vec!["199", "200"], &json!(198))
    );
}
