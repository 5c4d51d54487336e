//! The files that a document names, as they come, go, and are reached through symbolic links.

use serde_json::{Value, json};

use super::full_client;
use crate::support::client::{Client, each, position, range};

const OBSERVED: &str = "#@ product lib/o.net never late\npl p (1)\ntr t : a [1,4] p -> p";
const OBSERVER: &str = "pl w (1)\ntr see : a w -> w\ntr late [5,w[ w?1 ->";

fn report(client: &mut Client, name: &str, kind: u8) {
    let changes = json!([{"uri": client.uri(name), "type": kind}]);
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
}

#[test]
fn a_file_of_formulas_follows_what_it_sources() {
    let mut client = Client::start(&[("a.ltl", "source more.ltl;\n")]);
    client.open("a.ltl");
    assert_eq!(client.codes("a.ltl"), ["unknown-file"]);
    client.folder.write("more.ltl", "[] p;\n");
    report(&mut client, "more.ltl", 1);
    assert_eq!(client.codes("a.ltl"), [""; 0]);
    std::fs::remove_file(client.folder.path("more.ltl")).unwrap();
    report(&mut client, "more.ltl", 3);
    assert_eq!(client.codes("a.ltl"), ["unknown-file"]);
    client.open_text("more.ltl", "[] p;\n");
    assert_eq!(client.codes("a.ltl"), [""; 0]);
}

#[test]
fn a_verdict_goes_with_the_folder_of_a_part_whether_or_not_the_client_says_so() {
    let mut client = Client::with(&[("a.net", OBSERVED), ("lib/o.net", OBSERVER)], full_client());
    let rename = |client: &mut Client, old, new| {
        client.received.clear();
        std::fs::rename(client.folder.path(old), client.folder.path(new)).unwrap();
    };
    client.open("a.net");
    client.take("tinalens/status", |status| status["state"] == "passed");
    rename(&mut client, "lib", "old");
    report(&mut client, "lib", 3);
    assert_eq!(client.codes("a.net"), ["unknown-file"]);
    client.take("tinalens/status", |status| status["state"] == "broken");

    rename(&mut client, "old", "lib");
    client.take("tinalens/status", |status| status["state"] == "passed");
    assert_eq!(client.codes("a.net"), [""; 0]);
}

#[test]
fn a_new_script_takes_back_the_warnings_of_the_part_that_it_completes() {
    let mut client = Client::start(&[("a.net", "pl spare\npl p (1)\ntr t p -> p")]);
    client.open("a.net");
    assert_eq!(client.codes("a.net"), ["unused-place"]);
    client.folder.write("whole.tpn", "source a.net\ntr give -> spare");
    report(&mut client, "whole.tpn", 1);
    assert_eq!(client.codes("a.net"), [""; 0]);
}

#[cfg(unix)]
mod links {
    use super::*;

    fn link(client: &Client, name: &str, target: &str) {
        std::os::unix::fs::symlink(target, client.folder.path(name)).unwrap();
    }

    /// Of the name at that place: the files that change, each with the lines of its edits.
    fn rename(client: &mut Client, name: &str, line: usize, column: usize) -> Value {
        let params = json!({"position": position(line, column), "newName": "b"});
        let edit = client.ask("rename", name, params);
        let folder = client.uri("a.net").replace("a.net", "");
        let files = edit["changes"].as_object().unwrap().iter().map(|(uri, edits)| {
            let lines =
                edits.as_array().unwrap().iter().map(|it| it["range"]["start"]["line"].clone());
            (uri.trim_start_matches(&folder), Value::from_iter(lines))
        });
        Value::from_iter(files)
    }

    #[test]
    fn a_buffer_is_its_file_under_any_name() {
        // Where the file is, the link with its target, and the name under which it is opened.
        for (file, (name, target), opened) in [
            ("real/o.net", ("lib", "real"), "real/o.net"),
            ("lib/o.net", ("other", "lib"), "other/o.net"),
            ("lib/o.net", ("alias.net", "lib/o.net"), "alias.net"),
        ] {
            let mut client = Client::start(&[("a.net", OBSERVED), (file, OBSERVER)]);
            link(&client, name, target);
            client.open("a.net");
            client.open(opened);
            client.edit(opened, range(2, 9, 10), "3");
            client.edit(opened, range(0, 0, 0), "# not saved\n");
            client.diagnostics_with("a.net", "observer-fires");

            let expected = json!({"a.net": [2], opened: [2]});
            assert_eq!(rename(&mut client, "a.net", 2, 7), expected);
            assert_eq!(rename(&mut client, opened, 2, 9), expected);
            assert_eq!(rename(&mut client, opened, 3, 4), json!({"a.net": [0], opened: [3]}));
            let links = client.ask("documentLink", "a.net", Value::Null);
            assert_eq!(each(&links, "/target"), [client.uri(opened)]);
            client.close(opened);
            client.diagnostics_until("a.net", |codes| codes.is_empty());
        }
    }

    #[test]
    fn formulas_get_the_verdicts_and_names_of_their_net() {
        let net = "#@ verify link.ltl\npl p (1)\ntr t p -> p";
        let mut client = Client::start(&[("a.net", net), ("real.ltl", "[] p;\n")]);
        link(&client, "link.ltl", "real.ltl");
        client.open("a.net");
        client.open("real.ltl");
        client.edit("real.ltl", range(0, 0, 0), "[] - p;\n");
        client.diagnostics_with("real.ltl", "assertion-fails");
        assert_eq!(
            rename(&mut client, "real.ltl", 1, 3),
            json!({"a.net": [1, 2, 2], "real.ltl": [0, 1]})
        );
    }

    #[test]
    fn no_file_is_edited_twice() {
        let mut client = Client::start(&[("a.net", OBSERVED), ("lib/o.net", OBSERVER)]);
        link(&client, "alias.net", "a.net");
        client.open("a.net");
        assert_eq!(rename(&mut client, "a.net", 2, 7), json!({"a.net": [2], "lib/o.net": [1]}));

        client.open("alias.net");
        client.edit("alias.net", range(0, 0, 0), "tr [\n");
        assert_eq!(client.codes("a.net"), [""; 0]);
        let mut params = client.document("a.net");
        (params["position"], params["newName"]) = (position(2, 7), "b".into());
        let id = client.send_request("textDocument/rename", params);
        assert!(client.answer(id)["error"]["message"].as_str().unwrap().contains("is open twice"));
    }
}
