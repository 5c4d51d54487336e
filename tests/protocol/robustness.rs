//! The server outlives a bad client, and ends with a good one.

use std::io::Write;

use serde_json::{Value, json};

use super::full_client;
use crate::support::ENDLESS;
use crate::support::client::{Client, position, range};

#[test]
fn bad_frames_and_bad_requests_cost_only_themselves() {
    let mut client = Client::start(&[]);
    client.input.as_mut().unwrap().write_all(b"Content-Length: many\r\n\r\n").unwrap();
    for body in [&b"{"[..], b"[]", b"7", b"\xFF\xFE", br#"{"jsonrpc":"2.0","id":77,"result":1}"#] {
        client.send_frame(body);
    }
    let open = r#"{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":
        {"uri":"untitled:a","languageId":"tina-net","version":1,"text":"tr {\ud83d} [2,1]"}}}"#;
    client.send_frame(open.as_bytes());
    assert_eq!(client.codes("untitled:a"), ["empty-interval"]);

    for (method, params, code) in [
        ("tinalens/dance", json!({}), -32601),
        ("$/dance", json!({}), -32601),
        ("textDocument/hover", json!(3), -32602),
    ] {
        let id = client.send_request(method, params);
        assert_eq!(client.answer(id)["error"]["code"], code, "{method}");
    }
    client.edit("untitled:never-opened", range(0, 0, 1), "x");
    client.save("untitled:never-opened");
    client.close("untitled:never-opened");
    assert_eq!(
        client.ask("hover", "untitled:never-opened", json!({"position": position(0, 0)})),
        Value::Null
    );
    let past_the_end =
        client.ask("hover", "untitled:a", json!({"position": {"line": 1e12, "character": -4}}));
    assert_eq!(past_the_end["range"], range(0, 7, 12));
    client.edit("untitled:a", json!({"start": position(99, 99), "end": position(0, 6)}), "");
    assert_eq!(client.codes("untitled:a"), [""; 0]);
}

#[test]
fn files_may_vanish_during_a_check() {
    let text = format!("{ENDLESS}#@ product o.net");
    let mut client = Client::with(&[("a.net", &text), ("o.net", "tr t : a")], full_client());
    client.open("a.net");
    client.take("$/progress", |progress| progress["value"]["kind"] == "begin");
    std::fs::remove_dir_all(client.folder.path("")).unwrap();
    client.save("a.net");
    assert_eq!(client.codes("a.net"), ["unknown-file"]);
}

#[test]
fn it_exits_when_told_to_even_during_a_check() {
    for (says_shutdown, code) in [(true, 0), (false, 1)] {
        let mut client = Client::with(&[("a.net", ENDLESS)], full_client());
        client.open("a.net");
        if says_shutdown {
            client.request("shutdown", Value::Null);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.process.wait().unwrap().code(), Some(code));
    }
}

#[test]
fn it_exits_when_its_input_closes_or_its_client_dies() {
    let mut orphan = Client::start(&[]);
    orphan.input = None;
    assert_eq!(orphan.process.wait().unwrap().code(), Some(1));

    // Any process will do for the editor.
    let editor = Client::start(&[]);
    let mut client =
        Client::with(&[], json!({"capabilities": {}, "processId": editor.process.id()}));
    drop(editor);
    assert_eq!(client.process.wait().unwrap().code(), Some(1));
}
