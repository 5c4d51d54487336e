//! Times the server's requests whose work grows with a run or with the number of requirements.

#[allow(dead_code, reason = "only a part of it serves here")]
#[path = "../support/mod.rs"]
mod support;

use std::time::Instant;

use serde_json::{Value, json};

use self::support::client::{Client, position};
use self::support::process::status;

const STEPS: usize = 150_000;
const ASSERTIONS: usize = 30_000;

fn main() {
    println!("| Request | Time | Peak memory so far |\n|---|---|---|");
    long_run();
    many_assertions();
}

fn open(text: &str) -> Client {
    let options = json!({"capabilities": {}, "initializationOptions": {"check.when": "manual"}});
    let mut client = Client::with(&[], options);
    client.open_text("a.net", text);
    client.codes("a.net");
    client
}

/// The time includes what this client takes to read the answer.
fn row(client: &mut Client, title: &str, ask: impl FnOnce(&mut Client) -> Value) -> Value {
    let start = Instant::now();
    let (answer, time) = (ask(client), start.elapsed());
    let peak =
        status(client.process.id(), "VmHWM").map(|kilobytes| format!("{} MB", kilobytes / 1024));
    assert!(!answer.is_null(), "{title}");
    println!("| {title} | {} ms | {} |", time.as_millis(), peak.unwrap_or_default());
    answer
}

fn long_run() {
    let client = &mut open(&format!(
        "#@ fault f\npl left ({STEPS})\ntr tick : a [1,1] left -> done\n\
         tr fail : f done*{STEPS} ->\ntr idle : b [1,1] left?-1 ->\n"
    ));
    let mut result = row(client, &format!("Diagnose, with a run of {STEPS} steps"), |client| {
        let id = client.command("tinalens.diagnose", "a.net", json!({}));
        client.result(id)
    });
    let whole = json!({"uri": client.uri("a.net"), "run": result["runs"][0]["run"].take()});
    for (title, from) in [("Its first page", 0), ("Its last page", STEPS - 100)] {
        let page = json!({"uri": whole["uri"], "run": whole["run"], "from": from, "limit": 200});
        row(client, title, |client| client.request("tinalens/run", page));
    }
    row(client, "All of it", |client| client.request("tinalens/run", whole));
}

fn many_assertions() {
    let assertions = (1..=ASSERTIONS).map(|n| format!("#@ assert [] (p <= {n})\n"));
    let client = &mut open(&format!("pl p (1)\ntr t p -> p\n{}", assertions.collect::<String>()));
    let rename = json!({"position": position(0, 3), "newName": "q"});
    row(client, &format!("Rename, in {ASSERTIONS} assertions"), |it| {
        it.ask("rename", "a.net", rename)
    });
    row(client, "Their lenses", |client| client.ask("codeLens", "a.net", Value::Null));
}
