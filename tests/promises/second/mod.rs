//! The second release: relations, formulas, latencies, scenarios and logs.

mod program;

use serde_json::{Value, json};

use super::keeps;
use crate::support::client::Client;

/// Puts in what `record` describes: a URI for "@/NAME", and a part of a result for "@3/graph".
fn fill_in(value: &mut Value, client: &Client, results: &[Value]) {
    match value {
        Value::Object(fields) => fields.values_mut().for_each(|it| fill_in(it, client, results)),
        Value::Array(items) => items.iter_mut().for_each(|it| fill_in(it, client, results)),
        Value::String(text) => match text.strip_prefix('@').and_then(|rest| rest.split_once('/')) {
            Some(("", name)) => *value = client.uri(name).into(),
            Some((index, part)) => {
                let result = &results[index.parse::<usize>().unwrap()];
                *value = result.pointer(&format!("/{part}")).unwrap().clone();
            }
            None => {}
        },
        _ => {}
    }
}

#[test]
fn every_recorded_request_gets_its_answer() {
    let files = [
        ("lift.net", include_str!("stored/lift.net")),
        ("lift.ltl", include_str!("stored/lift.ltl")),
        ("parts/words.ltl", include_str!("stored/parts/words.ltl")),
        ("worn.csv", include_str!("stored/worn.csv")),
    ];
    let parse = |text| serde_json::from_str::<Value>(text).unwrap();
    let mut client = Client::with(&files, parse(include_str!("../initialize.json")));
    client.open("lift.net");
    let (requests, responses) = (include_str!("requests.jsonl"), include_str!("responses.jsonl"));
    assert_eq!(requests.lines().count(), responses.lines().count());
    let mut results = Vec::new();
    for (request, old) in requests.lines().zip(responses.lines()) {
        let mut both = json!([parse(request), parse(old)]);
        fill_in(&mut both, &client, &results);
        let id =
            client.send_request(both[0]["method"].as_str().unwrap(), both[0]["params"].clone());
        let mut new = client.answer(id);
        assert!(keeps(&both[1], &new), "{request}\nwas {old}\nis  {new}");
        assert_eq!(both[1]["error"]["code"], new["error"]["code"]);
        results.push(new["result"].take());
    }
    assert!(client.folder.path("lift-iptpn.net").exists());
}
