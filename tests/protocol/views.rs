//! What a client that draws is given.

use expect_test::expect;
use serde_json::{Value, json};

use super::full_client;
use crate::support::client::{Client, each, range};
use crate::support::sample;

#[test]
fn a_graph_is_served_in_pages_searched_and_exported() {
    let mut client =
        Client::with(&[("a.net", "#@ fault f\npl p (5000)\ntr t : f [1,2] p ->")], full_client());
    client.open("a.net");
    let lens = client.ask("codeLens", "a.net", Value::Null)[2]["command"].take();
    assert_eq!(
        (&lens["command"], &lens["arguments"][0]),
        (&json!("tinalens.client.run"), &json!("tinalens.diagnose"))
    );
    let id = client.command("tinalens.stateClasses", "a.net", json!({}));
    let graph = client.result(id)["graph"].take();

    let first = client.request("tinalens/graphPage", json!({"graph": graph}));
    assert_eq!(each(&first["nodes"], "/status").len(), 4);
    assert_eq!(
        client.request("tinalens/graphSearch", json!({"graph": graph, "query": "deadlock"}))["ids"],
        json!([5000])
    );
    client.edit("a.net", range(0, 0, 0), "\n");
    let last = json!({"graph": graph, "ids": [5000], "radius": 1});
    let page = client.request("tinalens/graphPage", last.clone()).to_string();
    expect![[r#"{"edges":[{"from":4999,"label":"f","to":5000,"transitions":[{"location":{"range":{"end":{"character":4,"line":3},"start":{"character":3,"line":3}},"uri":"URI"},"name":"t"}]}],"lacksMarks":false,"nodes":[{"domain":[],"id":5000,"initial":false,"marking":[],"more":false,"onlyAfterFault":true,"partlyLocked":false,"postFault":true,"status":"deadlock","traits":["deadlock","after fault"],"unexplored":false},{"domain":["1 <= t <= 2"],"id":4999,"initial":false,"marking":[{"place":"p","tokens":1}],"more":false,"onlyAfterFault":true,"partlyLocked":false,"postFault":true,"status":"live","traits":["after fault"],"unexplored":false}],"stale":false,"summary":{"classes":5001,"complete":true,"dead":1,"edges":5000,"markings":5001,"places":1,"transitions":1},"title":"State classes of a.net"}"#]].assert_eq(&page.replace(&client.uri("a.net"), "URI"));

    client.request(
        "tinalens/graphExport",
        json!({"graph": graph, "format": "aut", "target": client.uri("a.aut")}),
    );
    assert_eq!(
        client.folder.read("a.aut"),
        client.folder.run("graph a.net --format aut").stdout.as_bytes()
    );
    client.edit("a.net", range(2, 6, 7), "6");
    let stale = client.request("tinalens/graphPage", last.clone());
    assert_eq!(
        (&stale["stale"], &stale["edges"][0]["transitions"][0]["location"]),
        (&json!(true), &Value::Null)
    );
    client.request("tinalens/graphClose", json!({"graph": graph}));
    let id = client.send_request("tinalens/graphPage", last);
    assert_eq!(
        client.answer(id)["error"]["message"],
        "The graph is no longer in memory. Compute it again."
    );
}

#[test]
fn a_run_is_served_until_the_net_changes() {
    let mut client = Client::with(&[("a.net", &sample("leaky-valve.net"))], full_client());
    client.open("a.net");
    let found = client.diagnostics_with("a.net", "not-diagnosable");
    let status = client.take("tinalens/status", |status| status["state"] == "failed");
    assert_eq!(status["text"], "leak: not diagnosable");
    let asked = json!({"uri": client.uri("a.net"), "run": found[0]["data"]["run"]});
    let run = client.request("tinalens/run", asked.clone());
    assert_eq!(each(&run["steps"], "/faulty/0/name"), ["crack", "open", "top_up", "fill_late"]);
    assert_eq!(each(&run["steps"][0]["healthyMarking"], "/place"), ["empty", "sealed"]);
    assert_eq!((&run["faultStep"], &run["cycleStart"]), (&json!(0), &json!(1)));

    client.edit("a.net", range(6, 10, 11), "2");
    assert_eq!(client.request("tinalens/run", asked), Value::Null);
    client.take("tinalens/status", |later| {
        later["generation"].as_u64() > status["generation"].as_u64()
    });
    assert_eq!(
        client.request("tinalens/net", json!({"uri": client.uri("a.net")}))["places"][0]["tokens"],
        2
    );
}

/// The traits of each class of the graph of `a.net`, and the classes that each query finds.
fn traits_and_finds(text: &str, queries: &[&str]) -> String {
    let mut client = Client::with(&[("a.net", text)], full_client());
    client.open("a.net");
    let id = client.command("tinalens.stateClasses", "a.net", json!({}));
    let graph = client.result(id)["graph"].take();
    let page = client.request("tinalens/graphPage", json!({"graph": graph}));
    let mut told = String::new();
    for node in page["nodes"].as_array().unwrap() {
        let [id, status, only, partly] =
            ["id", "status", "onlyAfterFault", "partlyLocked"].map(|key| &node[key]);
        told += &format!("{id} {status} {only} {partly} {}\n", node["traits"]);
    }
    for query in queries {
        let found = client.request("tinalens/graphSearch", json!({"graph": graph, "query": query}));
        told += &format!("{query}: {}\n", found["ids"]);
    }
    told
}

#[test]
fn only_what_needs_a_fault_is_marked_so_and_the_search_takes_what_the_view_prints() {
    let net = "#@ fault f\npl p (1)\ntr work p -> q\ntr rest q -> p\ntr fail : f p -> r*2\ntr mend r*2 -> p";
    expect![[r#"
        0 "live" false false ["initial"]
        1 "live" false false []
        2 "live" true false ["after fault"]
        r*2: [2]
        r*3: []
        only after fault: [2]
    "#]]
    .assert_eq(&traits_and_finds(net, &["r*2", "r*3", "only after fault"]));
}

#[test]
fn a_class_that_is_partly_locked_is_told_from_one_that_is_wholly() {
    let net = |interval| {
        format!(
            "pl p (1)\npl q (1)\ntr wait [0,3] p -> r\ntr a [0,1] r ->\ntr b {interval} q ->\npxl a b"
        )
    };
    expect![[r#"
        0 "live" false false ["initial"]
        1 "live" false true ["partly timelocked"]
        2 "deadlock" false false ["deadlock"]
        timelock: [1]
    "#]]
    .assert_eq(&traits_and_finds(&net("[2,3]"), &["timelock"]));
    expect![[r#"
        0 "live" false false ["initial"]
        1 "timelock" false false ["timelock"]
        timelock: [1]
    "#]]
    .assert_eq(&traits_and_finds(&net("[5,6]"), &["timelock"]));
}
