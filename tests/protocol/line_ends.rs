//! No edit damages a text with a lone CR, however the client splits it into lines.

use serde_json::{Value, json};

use crate::support::client::{Client, plain_capabilities, position, range};

const CR_ONLY: &str = "pl p (1)\rtr t p -> q\rtr u q  -> p\rpl spare\r";
const STRAY_CR: &str = "pl p (1)\r\r\ntr t p -> q\r\ntr u q  -> p\r\npl spare\r\n";
const CR_IN_A_COMMENT: &str = "pl p (1)\ntr  t p -> q # one\rtwo\ntr u q  -> p\npl spare\n";

/// As Neovim does, a client that ends lines at LF only also turns CR in new text into LF.
fn edited(text: &str, edits: &Value, ends_at_cr: bool) -> String {
    let ends = text.char_indices().filter(|&(at, character)| {
        character == '\n' || ends_at_cr && character == '\r' && !text[at..].starts_with("\r\n")
    });
    let starts: Vec<usize> = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect();
    let offset = |at: &Value| match starts.get(at["line"].as_u64().unwrap() as usize) {
        Some(start) => text.len().min(start + at["character"].as_u64().unwrap() as usize),
        None => text.len(),
    };
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let new = edit["newText"].as_str().unwrap().replace("\r\n", "\n");
        let new = if ends_at_cr { new } else { new.replace('\r', "\n") };
        result.replace_range(offset(&edit["range"]["start"])..offset(&edit["range"]["end"]), &new);
    }
    result
}

/// The words of each line, as Tina reads them.
fn lines(text: &str) -> Vec<String> {
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' });
    let words = lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    words.filter(|line| !line.is_empty()).collect()
}

#[test]
fn formatting_renaming_and_fixes_change_only_what_they_should() {
    for (name, ends_at_cr) in [("Neovim", false), ("unknown", false), ("unknown", true)] {
        for text in [CR_ONLY, STRAY_CR, CR_IN_A_COMMENT] {
            let options =
                json!({"capabilities": plain_capabilities(), "clientInfo": {"name": name}});
            let mut client = Client::with(&[("a.net", text)], options);
            client.open("a.net");
            let (uri, before) = (client.uri("a.net"), lines(text));
            let after = |edits: &Value| lines(&edited(text, edits, ends_at_cr));

            let options = json!({"options": {"tabSize": 4, "insertSpaces": true}});
            let format = client.ask("formatting", "a.net", options);
            assert!(format[0].is_object());
            assert_eq!(after(&format), before, "{name} {text:?}");

            let rename = json!({"position": position(0, 3), "newName": "idle"});
            let renamed = after(&client.ask("rename", "a.net", rename)["changes"][&uri]);
            let expected: Vec<_> =
                before.iter().map(|line| format!("{line} ").replace(" p ", " idle ")).collect();
            assert_eq!(renamed, lines(&expected.join("\n")), "{name} {text:?}");

            let unused = client.diagnostics_until("a.net", |_| true);
            let unused = unused.as_array().unwrap().iter().find(|it| it["code"] == "unused-place");
            let at = json!({"range": unused.unwrap()["range"], "context": {"diagnostics": []}});
            let fixes = client.ask("codeAction", "a.net", at);
            let removal = fixes.as_array().unwrap().iter().find(|it| {
                it["diagnostics"][0]["code"] == "unused-place" && it["isPreferred"] == true
            });
            assert_eq!(
                after(&removal.unwrap()["edit"]["changes"][&uri]),
                before[..3],
                "{name} {text:?}"
            );
        }
    }
}

#[test]
fn typing_after_a_lone_cr_is_followed_in_neovim() {
    let options = json!({"capabilities": plain_capabilities(), "clientInfo": {"name": "Neovim"}});
    let mut client = Client::with(&[("a.net", STRAY_CR)], options);
    client.open("a.net");
    client.edit("a.net", range(1, 5, 5), "[2,1] ");
    let found = client.diagnostics_with("a.net", "empty-interval");
    assert!(found.as_array().unwrap().iter().any(|it| it["range"] == range(1, 5, 10)), "{found}");
}

#[test]
fn a_client_that_is_seen_to_count_otherwise_gets_no_edit() {
    let mut client = Client::start(&[("a.net", STRAY_CR)]);
    client.open("a.net");
    client.edit("a.net", range(1, 5, 5), "tr v");
    let mut params = client.document("a.net");
    params["options"] = json!({"tabSize": 4, "insertSpaces": true});
    let id = client.send_request("textDocument/formatting", params);
    assert!(client.answer(id)["error"]["message"].as_str().unwrap().contains("carriage return"));
}
