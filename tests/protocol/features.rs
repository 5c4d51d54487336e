//! Each feature reaches the client, with positions in its units. Their logic is tested beside them.

use expect_test::expect;
use serde_json::{Value, json};

use super::full_client;
use crate::support::client::{Client, each, position, range};

const TEXT: &str = "#@ fault f\npl {😀} (1)\ntr t : f [1,9] {😀} -> q\ntr  u [2,2] {😀} ->\n";

#[test]
fn every_request_on_one_small_net() {
    let mut client = Client::with(&[("a.net", TEXT)], full_client());
    client.open("a.net");
    client.diagnostics_with("a.net", "deadlock");
    let at = |line, character| json!({"position": position(line, character)});
    let all = json!({"range": {"start": position(0, 0), "end": position(9, 0)}, "options": {"tabSize": 4, "insertSpaces": true}});
    let requests = [
        ("hover", at(2, 11)),
        ("completion", at(2, 17)),
        ("signatureHelp", at(2, 10)),
        ("definition", at(2, 16)),
        (
            "references",
            json!({"position": position(1, 4), "context": {"includeDeclaration": false}}),
        ),
        ("documentHighlight", at(2, 7)),
        ("prepareRename", at(1, 4)),
        ("rename", json!({"position": position(2, 23), "newName": "the end"})),
        ("foldingRange", Value::Null),
        ("selectionRange", json!({"positions": [position(3, 8)]})),
        ("semanticTokens/full", Value::Null),
        ("semanticTokens/range", json!({"range": range(2, 20, 24)})),
        ("inlayHint", all.clone()),
        ("formatting", all.clone()),
        ("rangeFormatting", json!({"range": range(1, 0, 1), "options": all["options"]})),
    ];
    let uri = client.uri("a.net");
    let answers = requests.map(|(method, params)| {
        let answer = client.ask(method, "a.net", params).to_string().replace(&uri, "URI");
        format!(
            "{method}: {}\n",
            answer.replace("\"character\":", "").replace("\"line\":", "").replace('"', "")
        )
    });
    expect![[r#"
        hover: {contents:{kind:markdown,value:```tina-net\ntr t : f [1,9] {😀} -> q\n```\n\n`t` has a deadline: time cannot pass its upper bound, so by then it fires or is disabled.\n\n- Earliest: 1 time unit after it is enabled (closed: 1 is included)\n- Latest: 9 time units after it is enabled (closed: 9 is included)\n\nIts clock starts when `{😀}` is marked, and starts again each time it fires. Firing `u` can reset it, by disabling it even for an instant.\n\nIt really fires in `[1,2]`: never later than age 2, because `u` must fire by then.},range:{end:{14,2},start:{9,2}}}
        completion: {isIncomplete:false,items:[{detail:place,filterText:{😀},kind:6,label:😀,preselect:true,sortText: ,textEdit:{newText:{😀},range:{end:{19,2},start:{15,2}}}},{detail:place,filterText:{q},kind:6,label:q,textEdit:{newText:q,range:{end:{19,2},start:{15,2}}}}]}
        signatureHelp: {activeParameter:2,activeSignature:0,signatures:[{documentation:Declares a transition. Its interval is `[0,w[` unless one is given. An arc is `p`, `p*3`, or, on the left, `p?2` (read) or `p?-2` (inhibitor).,label:tr NAME [: LABEL] [INTERVAL] [INPUTS -> OUTPUTS],parameters:[{label:NAME},{label:LABEL},{label:INTERVAL},{label:INPUTS},{label:OUTPUTS}]}]}
        definition: {range:{end:{7,1},start:{3,1}},uri:URI}
        references: [{range:{end:{19,2},start:{15,2}},uri:URI},{range:{end:{16,3},start:{12,3}},uri:URI}]
        documentHighlight: [{kind:2,range:{end:{10,0},start:{9,0}}},{kind:3,range:{end:{8,2},start:{7,2}}}]
        prepareRename: {placeholder:😀,range:{end:{7,1},start:{3,1}}}
        rename: {documentChanges:[{edits:[{newText:{the end},range:{end:{24,2},start:{23,2}}}],textDocument:{uri:URI,version:1}}]}
        foldingRange: [{endLine:3,startLine:0}]
        selectionRange: [{parent:{parent:{parent:{parent:{range:{end:{0,4},start:{0,0}}},range:{end:{19,3},start:{0,0}}},range:{end:{19,3},start:{0,3}}},range:{end:{11,3},start:{6,3}}},range:{end:{8,3},start:{7,3}}}]
        semanticTokens/full: {data:[0,9,1,2,1,1,3,4,0,0,1,3,1,1,0,0,4,1,2,1,0,8,4,0,0,0,8,1,0,0,1,4,1,1,0,0,8,4,0,0]}
        semanticTokens/range: {data:[2,23,1,0,0]}
        inlayHint: [{label:≤ 1,paddingLeft:true,position:{7,1},tooltip:It never holds more than 1 token.},{label:fault,paddingLeft:true,position:{8,2}},{label:fires in [1,2],paddingLeft:true,position:{14,2},tooltip:It really fires in `[1,2]`: never later than age 2, because `u` must fire by then.}]
        formatting: [{newText:tr u [2,2] {😀} ->,range:{end:{19,3},start:{0,3}}}]
        rangeFormatting: []
    "#]].assert_eq(&answers.concat());
    assert_eq!(
        each(&client.ask("documentSymbol", "a.net", Value::Null), "/name"),
        ["😀", "t", "f", "q", "u"]
    );
}

#[test]
fn rename_and_symbols_reach_files_that_are_not_open() {
    let files = [("lib/o.net", "tr see : a"), ("plant.net", "#@ product lib/o.net\r\ntr {sé} : a")];
    let mut client = Client::start(&files);
    let folders = json!({"added": [{"uri": client.uri(""), "name": "nets"}], "removed": []});
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": folders}));
    client.open("lib/o.net");
    let edit =
        client.ask("rename", "lib/o.net", json!({"position": position(0, 9), "newName": "b"}));
    assert_eq!(
        edit["changes"][client.uri("plant.net")],
        json!([{"range": range(1, 10, 11), "newText": "b"}])
    );
    assert_eq!(
        each(&client.request("workspace/symbol", json!({"query": "S"})), "/name"),
        ["see", "sé"]
    );
}

#[test]
fn rename_does_not_reach_into_a_closed_file_that_is_not_utf_8() {
    let mut client = Client::start(&[("a.net", "#@ product o.net\ntr t : a")]);
    client.folder.write("o.net", b"tr {caf\xE9} : a");
    client.open("a.net");
    let mut params = client.document("a.net");
    (params["position"], params["newName"]) = (position(1, 7), "b".into());
    let id = client.send_request("textDocument/rename", params.clone());
    assert_eq!(
        client.answer(id)["error"]["message"],
        "o.net is not UTF-8. Open it, and try again."
    );
    client.open_text("o.net", "tr {café} : a");
    assert_eq!(
        client.request("textDocument/rename", params)["changes"].as_object().unwrap().len(),
        2
    );
}
