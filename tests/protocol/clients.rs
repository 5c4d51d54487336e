//! What clients declare, how they spell things, and the log.

use std::io::{BufRead, Write};

use serde_json::{Value, json};

use crate::support::client::{Client, each, position, range};

/// What the server declares in its answer to `initialize`.
fn capabilities(params: Value) -> Value {
    let mut server = crate::support::binary();
    let body = json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": params});
    let (reader, mut writer) = std::io::pipe().unwrap();
    let mut child =
        server.arg("lsp").stdin(reader).stdout(std::process::Stdio::piped()).spawn().unwrap();
    write!(writer, "Content-Length: {}\r\n\r\n{body}", body.to_string().len()).unwrap();
    let mut output = std::io::BufReader::new(child.stdout.take().unwrap());
    output.read_line(&mut String::new()).unwrap();
    let mut answers = serde_json::Deserializer::from_reader(output).into_iter::<Value>();
    let mut answer = answers.next().unwrap().unwrap();
    drop(writer);
    child.wait().unwrap();
    answer["result"]["capabilities"].take()
}

#[test]
fn values_that_we_do_not_know_do_not_fail_initialize() {
    let answer = capabilities(json!({
        "trace": "compact", "rootUri": "no uri", "processId": -1, "locale": 3,
        "capabilities": {
            "general": {"positionEncodings": ["utf-7", "utf-8"]},
            "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "shrug"}},
            "textDocument": {
                "foldingRange": {"foldingRangeKind": {"valueSet": ["comment", "custom"]}},
                "hover": {"contentFormat": ["asciidoc"]},
            },
        },
    }));
    assert_eq!(answer["positionEncoding"], "utf-8");
}

#[test]
fn options_go_only_to_clients_that_opt_in() {
    let plain = capabilities(json!({"capabilities": {}}));
    assert_eq!([&plain["renameProvider"], &plain["codeActionProvider"]], [true, true]);
    let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
    let rich = capabilities(json!({"capabilities": {"textDocument": {
        "rename": {"prepareSupport": true}, "codeAction": literals,
    }}}));
    assert_eq!(rich["renameProvider"], json!({"prepareProvider": true}));
    assert!(each(&rich["codeActionProvider"]["codeActionKinds"], "").contains(&"quickfix"));
}

#[test]
fn a_hover_has_the_first_format_of_the_client_that_we_know() {
    for (formats, expected) in [
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["asciidoc", "markdown", "plaintext"]), "markdown"),
    ] {
        let hover = json!({"textDocument": {"hover": {"contentFormat": formats}}});
        let mut client = Client::with(&[("a.net", "tr t")], json!({"capabilities": hover}));
        client.open("a.net");
        let hover = client.ask("hover", "a.net", json!({"position": position(0, 3)}));
        assert_eq!(hover["contents"]["kind"], expected);
    }
}

#[test]
fn a_buffer_without_a_name_keeps_its_uri() {
    let mut client = Client::start(&[]);
    client.open_text("file://", "tr t [2,1] p ->\n#@ product o.net");
    assert_eq!(client.codes("file://"), ["empty-interval", "unknown-file"]);
    assert_eq!(client.published.len(), 1);
    let edit = client.ask("rename", "file://", json!({"position": position(0, 3), "newName": "u"}));
    assert_eq!(edit["changes"]["file://"][0]["range"], range(0, 3, 4));
}

#[test]
fn the_uri_of_a_closed_component_keeps_its_case() {
    let part = "pl p (1)\ntr quick [0,1] p -> p\ntr slow [2,3] p -> p";
    let mut client = Client::start(&[("S.tpn", "load Lib/Part.net"), ("Lib/Part.net", part)]);
    client.open("S.tpn");
    client.diagnostics_with("Lib/Part.net", "dead-transition");
}

#[test]
fn the_name_that_is_typed_is_the_first_completion() {
    let mut client = Client::start(&[("a.net", "tr t0 p10 -> p1")]);
    client.open("a.net");
    let found = client.ask("completion", "a.net", json!({"position": position(0, 15)}));
    assert_eq!(each(&found["items"], "/textEdit/newText"), ["p1", "p10"]);
    assert_eq!(found["items"][0]["preselect"], true);
}

#[test]
fn the_log_is_kept_and_is_sent_on_request() {
    let mut client = Client::start(&[("a.net", "pl p (1)\ntr t p ->")]);
    client.open("a.net");
    client.diagnostics_with("a.net", "deadlock");
    let log = client.request("tinalens/log", json!({}));
    let lines = each(&log["lines"], "");
    assert!(lines[0].starts_with("tinalens "), "{log}");
    assert!(lines.iter().any(|line| line.contains("Exploring the net") && line.contains("a.net")));
    assert!(client.received.iter().all(|message| message["method"] != "window/logMessage"));

    client.notify("workspace/didChangeConfiguration", json!({"settings": {"log": "debug"}}));
    client.ask("hover", "a.net", json!({"position": position(0, 3)}));
    client.take("window/logMessage", |line| {
        line["message"].as_str().unwrap().contains("textDocument/hover")
    });
}
