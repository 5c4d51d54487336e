//! Random edits leave the same state as opening the final text, and no request fails anywhere.

use std::cell::RefCell;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::oracles::random::check;
use crate::support::client::{Client, position};

const PIECES: [&str; 35] = [
    "tr t : a [1,2] p -> q\n",
    "pl p (1)\r\n",
    "#@ fault a\n",
    "#@ product o.net never u\n",
    "pr t > u\r",
    "pxl t u\n",
    "load o.net\n",
    "dup\nsync 2\n",
    "lb t b\n",
    "pr t -o u\n",
    "#@ assert [] (p => <> E.t)\n",
    "#@ latency t a within 3\n",
    "#@ verify a.ltl\n",
    "[] p;",
    "-",
    "\"",
    "t 1 1 v n 0 w n a n\n",
    "\n",
    "\r",
    "\r\n",
    " ",
    "😀",
    "é",
    "\u{2028}",
    "{",
    "}",
    "[",
    "]",
    "p",
    "tr ",
    "->",
    "#",
    ":",
    "?-1",
    "3",
];
const AT_A_POSITION: [&str; 8] = [
    "hover",
    "completion",
    "signatureHelp",
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "codeAction",
];
const ON_THE_DOCUMENT: [&str; 7] = [
    "semanticTokens/full",
    "documentSymbol",
    "foldingRange",
    "codeLens",
    "documentLink",
    "formatting",
    "inlayHint",
];

/// Every offset where a cursor can stand, with its position.
fn cursors(text: &str, encoding: &str) -> Vec<(usize, Value)> {
    let (mut line, mut column, mut cursors) = (0, 0, Vec::new());
    for (offset, character) in text.char_indices() {
        if character == '\n' && text[..offset].ends_with('\r') {
            continue;
        }
        cursors.push((offset, position(line, column)));
        (line, column) = match (character, encoding) {
            ('\n' | '\r', _) => (line + 1, 0),
            (_, "utf-8") => (line, column + character.len_utf8()),
            (_, "utf-16") => (line, column + character.len_utf16()),
            _ => (line, column + 1),
        };
    }
    cursors.push((text.len(), position(line, column)));
    cursors
}

/// What any request may need.
fn params(at: &Value) -> Value {
    json!({
        "position": at, "positions": [at], "range": {"start": position(0, 0), "end": at}, "newName": "n",
        "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false},
        "options": {"tabSize": 4, "insertSpaces": true},
    })
}

fn state(client: &mut Client, name: &str) -> Vec<Value> {
    let mut state =
        ON_THE_DOCUMENT.map(|method| client.ask(method, name, params(&position(9999, 0)))).to_vec();
    state.push(client.published[&client.uri(name)]["diagnostics"].clone());
    state
}

fn edit_at_random(encoding: &str) {
    let options = json!({"capabilities": {"general": {"positionEncodings": [encoding]}}, "initializationOptions": {"check.when": "manual"}});
    let files = [("o.net", "tr u : a [0,3] r -> r\npl r (1)"), ("a.ltl", "[] p;")];
    let client = RefCell::new(Client::with(&files, options));
    client.borrow_mut().open_text("verifier.net", "#@ verify a.ltl\ntr t : a p -> q");
    let edits = prop::collection::vec((any::<Index>(), 0..4usize, select(PIECES.to_vec())), 1..25);
    // The padding puts the edits on the border between two chunks of parsed lines.
    check(
        40,
        (edits, select(vec!["a.net", "a.net", "a.tpn", "a.ndr", "a.ltl"]), select(vec![0, 126])),
        &["short", "long"],
        |(edits, name, padding)| {
            let client = &mut *client.borrow_mut();
            let mut text = "\n".repeat(*padding) + &PIECES[..3].concat();
            client.open_text(name, &text);
            for (start, length, typed) in edits {
                let cursors = cursors(&text, encoding).split_off(*padding);
                let start = start.index(cursors.len());
                let (from, to) =
                    (&cursors[start], &cursors[(start + length).min(cursors.len() - 1)]);
                client.edit(name, json!({"start": from.1, "end": to.1}), typed);
                text.replace_range(from.0..to.0, typed);
                client.codes(name);
            }
            let edited = state(client, name);
            for (_, at) in cursors(&text, encoding).split_off(*padding).iter().step_by(3) {
                AT_A_POSITION
                    .iter()
                    .chain(&["selectionRange"])
                    .for_each(|method| _ = client.ask(method, name, params(at)));
                let mut rename = params(at);
                rename["textDocument"] = json!({"uri": client.uri(name)});
                let id = client.send_request("textDocument/rename", rename);
                assert_ne!(client.answer(id)["error"]["code"], -32603, "{text:?}");
            }
            client.close(name);
            client.open_text(name, &text);
            assert_eq!(state(client, name), edited, "{text:?}");
            assert!(!client.codes(name).contains(&"internal-error".into()), "{text:?}");
            client.close(name);
            Some(if *padding == 0 { "short" } else { "long" })
        },
    );
}

#[test]
fn in_utf_8() {
    edit_at_random("utf-8");
}

#[test]
fn in_utf_16() {
    edit_at_random("utf-16");
}

#[test]
fn in_utf_32() {
    edit_at_random("utf-32");
}
