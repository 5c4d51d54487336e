//! Formulas, latencies and invariants, in a net and in an `.ltl` file.

use serde_json::{Value, json};

use super::{click, full_client, lens_titles};
use crate::support::client::{Client, each, position, range};

const NET: &str = "pl idle (1)\ntr ask [0,2] idle -> busy\ntr reply [1,7] busy -> idle\n";

fn at(line: usize, character: usize) -> Value {
    json!({"position": position(line, character)})
}

fn hover(client: &mut Client, name: &str, line: usize, character: usize) -> String {
    let hover = client.ask("hover", name, at(line, character));
    hover["contents"]["value"].as_str().unwrap_or_default().into()
}

fn renamed(client: &mut Client, name: &str, mut params: Value, new: &str) -> Value {
    (params["textDocument"], params["newName"]) = (json!({"uri": client.uri(name)}), new.into());
    let id = client.send_request("textDocument/rename", params);
    client.answer(id)
}

#[test]
fn each_requirement_has_a_lens_with_its_answer_and_its_runs() {
    let text = format!("{NET}#@ assert [] (busy <= 1)\n#@ assert [] idle\n#@ latency ask reply\n");
    let mut client = Client::with(&[("a.net", &text)], full_client());
    client.open("a.net");
    let latency = click(&mut client, "a.net", "Measure latency");
    assert_eq!([&latency["latencies"][0]["min"], &latency["latencies"][0]["max"]], [1, 7]);
    let longest = json!({"uri": client.uri("a.net"), "run": latency["runs"][1]["run"]});
    let run = client.request("tinalens/run", longest);
    assert_eq!(each(&run["steps"], "/faulty/0/name"), ["ask", "reply"]);

    let last = click(&mut client, "a.net", "Verify");
    assert_eq!(each(&last["formulas"], "/formula"), ["[] idle"]);
    let id = client.command("tinalens.verify", "a.net", json!({}));
    let all = client.result(id);
    assert_eq!([&all["formulas"][0]["holds"], &all["formulas"][1]["holds"]], [true, false]);
    assert_eq!(all["details"][0], "holds: [] (busy <= 1)");
    let titles = lens_titles(&mut client, "a.net");
    for title in ["Verify · holds", "Verify · fails", "Measure latency · between 1 and 7"] {
        assert!(titles.lines().any(|found| found == title), "{titles}");
    }
    assert_eq!(titles.matches("Show ").count(), 3, "{titles}");
}

#[test]
fn a_formula_is_read_out_and_follows_a_renaming() {
    let text = format!("{NET}#@ assert [] (busy => <> idle)\n");
    let mut client = Client::start(&[("a.net", &text)]);
    client.open("a.net");
    let (on_operator, on_name) =
        (hover(&mut client, "a.net", 3, 23), hover(&mut client, "a.net", 3, 15));
    assert!(
        on_operator.starts_with("In every run") && on_operator.contains("Eventually"),
        "{on_operator}"
    );
    assert!(on_name.contains("In every run") && on_name.contains("The place `busy`"), "{on_name}");
    let edits =
        &renamed(&mut client, "a.net", at(3, 15), "dead")["result"]["changes"][client.uri("a.net")];
    assert_eq!(each(edits, "/newText"), ["dead", "dead", "{dead}"]);
}

#[test]
fn a_renaming_that_would_change_a_requirement_is_refused() {
    let text = format!("{NET}tr other : go idle -> idle\n#@ assert [] <> go\n");
    let mut client = Client::start(&[("a.net", &text)]);
    client.open("a.net");
    let answer = renamed(&mut client, "a.net", at(1, 4), "go");
    assert!(answer["error"].is_object(), "{answer}");
}

#[test]
fn a_file_of_formulas_takes_its_names_and_verdicts_from_the_net() {
    let (net, formulas) = (format!("{NET}#@ verify a.ltl\n"), "[] (busy <= 1);\n[] idle;\n");
    let mut client = Client::with(&[("a.net", &net), ("a.ltl", formulas)], full_client());
    client.open_text("a.ltl", "[] (busy <= ;\n");
    assert_eq!(client.codes("a.ltl"), ["syntax"]);
    client.edit("a.ltl", Value::Null, formulas);
    assert_eq!(client.codes("a.ltl"), [""; 0]);

    client.open("a.net");
    let found = client.diagnostics_with("a.ltl", "assertion-fails");
    assert_eq!(found[0]["range"], range(1, 0, 7));
    let lens = client.ask("codeLens", "a.ltl", Value::Null)[0]["command"].take();
    let run = client.request("tinalens/run", lens["arguments"][0].clone());
    assert_eq!(each(&run["steps"], "/faulty/0/name"), ["ask"]);
    assert!(hover(&mut client, "a.ltl", 1, 4).contains("The place `idle`"));
    let definition = client.ask("definition", "a.ltl", at(1, 4));
    assert_eq!(definition, json!({"uri": client.uri("a.net"), "range": range(0, 3, 7)}));
    let completions = client.ask("completion", "a.ltl", at(0, 6));
    assert_eq!(each(&completions["items"], "/label"), ["busy"]);
    let tokens = client.ask("semanticTokens/full", "a.ltl", Value::Null);
    assert_eq!(tokens["data"], json!([0, 4, 4, 0, 0, 1, 3, 4, 0, 0]));
    let edit = renamed(&mut client, "a.ltl", at(1, 4), "U")["result"].take();
    assert_eq!(each(&edit["documentChanges"], "/edits/0/newText"), ["U", "{U}"]);

    client.edit("a.ltl", range(1, 3, 7), "idel");
    assert_eq!(client.codes("a.ltl"), ["unknown-node"]);
    client.close("a.net");
    assert_eq!(client.codes("a.ltl"), [""; 0]);
}

#[test]
fn conservation_laws_are_in_the_hover_of_a_place_and_behind_a_lens() {
    let mut client = Client::with(&[("a.net", NET)], full_client());
    client.open("a.net");
    // The first hover does not wait long for them, and the machine may be busy.
    let has_law = (0..600).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        hover(&mut client, "a.net", 0, 4).contains("`idle + busy = 1`")
    });
    assert!(has_law, "{}", hover(&mut client, "a.net", 0, 4));
    let listed = click(&mut client, "a.net", "List invariants");
    assert!(each(&listed["details"], "").iter().any(|line| line.contains("idle + busy = 1")));

    let mut plain = Client::start(&[("a.net", NET)]);
    plain.open("a.net");
    click(&mut plain, "a.net", "List invariants");
    assert_eq!(
        plain.take("window/showMessage", |_| true)["message"],
        "1 place invariant, 1 transition invariant; idle + busy = 1; ask + reply"
    );
}

#[test]
fn a_place_has_its_bound_even_where_the_graph_is_infinite() {
    let mut client = Client::start(&[("a.net", &NET.replace("-> idle", "-> idle done"))]);
    client.open("a.net");
    client.diagnostics_with("a.net", "unbounded-place");
    assert!(hover(&mut client, "a.net", 0, 4).contains("It never holds more than 1 token."));
}
