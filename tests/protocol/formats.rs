//! Drawings, PNML, and files that are no net of ours.

use serde_json::{Value, json};

use super::{actions, click, full_client, lens_titles};
use crate::support::client::{Client, each, range};

const DRAWING: &str = "p 30 50 dirty 1 n\nt 90 50.5 wash 0 w n\ne dirty wash 1 n\nh laundry\n";
const PNML: &str = r#"<?xml version="1.0"?>
<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
<place id="dirty"><graphics><position x="30" y="50"/></graphics><initialMarking><text>1</text></initialMarking></place>
<transition id="wash"><graphics><position x="90" y="50.5"/></graphics></transition>
<arc id="a" source="dirty" target="wash"/>
</page></net></pnml>"#;

#[test]
fn drawings_and_pnml_get_findings_lenses_and_views() {
    for (name, text) in [("a.ndr", DRAWING), ("a.pnml", PNML)] {
        let mut client = Client::with(&[(name, text)], full_client());
        client.open(name);
        let found = client.diagnostics_with(name, "deadlock");
        assert_eq!(click(&mut client, name, "Compute state classes")["classes"], 2);
        let uri = client.uri(name);
        let run =
            client.request("tinalens/run", json!({"uri": uri, "run": found[0]["data"]["run"]}));
        assert_eq!(each(&run["steps"], "/faulty/0/location/uri"), [&uri]);
        let net = client.request("tinalens/net", json!({"uri": uri}));
        assert_eq!(each(&net["places"], "/name"), ["dirty"]);
        assert_eq!(net["transitions"][0]["position"], json!({"x": 90.0, "y": 50.5}), "{name}");
        let options = json!({"options": {"tabSize": 4, "insertSpaces": true}});
        assert_eq!(client.ask("formatting", name, options), json!([]));
    }
}

#[test]
fn the_file_of_another_tool_stays_quiet() {
    let netlist = "(export (version D)\n (design\n (source x)))\n";
    let mut client = Client::with(&[("a.net", netlist)], full_client());
    client.open("a.net");
    assert_eq!(client.codes("a.net"), [""; 0]);
    assert_eq!(client.take("tinalens/status", |_| true)["foreign"], true);
    assert_eq!((&*lens_titles(&mut client, "a.net"), actions(&mut client, 0)), ("", json!([])));

    client.edit("a.net", Value::Null, PNML);
    assert_eq!(client.codes("a.net"), ["not-a-net"]);
}

#[test]
fn the_components_of_a_script_are_grouped() {
    let files = [("s.tpn", "load c.net\ndup\nmerge 2\npl own"), ("c.net", "tr t p ->")];
    let mut client = Client::with(&files, full_client());
    client.open("s.tpn");
    let net = client.request("tinalens/net", json!({"uri": client.uri("s.tpn")}));
    assert_eq!(each(&net["places"], "/group"), ["c 1", "c 2", ""]);
}

#[test]
fn a_product_takes_the_net_that_its_directive_picks() {
    let second = "<net id='m'><place id='p' initialMarking='2'/><transition id='t'><label>a</label>\
        </transition><arc source='p' target='t'/></net></pnml>";
    let files =
        [("a.net", "#@ product b.pnml#m\ntr u : a"), ("b.pnml", &PNML.replace("</pnml>", second))];
    let mut client = Client::with(&files, full_client());
    client.open("a.net");
    assert_eq!(click(&mut client, "a.net", "Compute product graph")["classes"], 3);
}

#[test]
fn a_graph_is_not_exported_over_a_net() {
    let net = "pl p (1)\ntr t p ->\n";
    let mut client =
        Client::with(&[("a.net", net), ("a.txt", net), ("log.csv", "1,a")], full_client());
    client.open("a.net");
    let graph = click(&mut client, "a.net", "Compute state classes")["graph"].take();
    let mut targets = vec!["a.net", "a.txt"];
    #[cfg(unix)]
    for (target, link) in [("a.net", "a.dot"), ("log.csv", "b.dot")] {
        std::os::unix::fs::symlink(target, client.folder.path(link)).unwrap();
        targets.push(link);
    }
    for target in targets {
        let before = client.folder.read(target);
        let export = json!({"graph": graph, "format": "dot", "target": client.uri(target)});
        let id = client.send_request("tinalens/graphExport", export);
        assert_eq!(client.answer(id)["error"]["code"], -32803, "{target}");
        assert_eq!(client.folder.read(target), before);
    }
}

#[test]
fn the_other_reading_of_a_formula_is_no_quick_fix() {
    let mut client =
        Client::with(&[("a.net", "#@ assert p /\\ q \\/ t\ntr t -> p q")], full_client());
    client.open("a.net");
    let mut titles = |kind: &str| {
        let asked =
            json!({"range": range(0, 12, 12), "context": {"diagnostics": [], "only": [kind]}});
        let found = client.ask("codeAction", "a.net", asked);
        each(&found, "/title")
            .iter()
            .filter(|it| it.contains("meaning"))
            .map(|it| it.split(' ').next().unwrap().into())
            .collect::<Vec<String>>()
    };
    assert_eq!(["quickfix", "refactor"].map(&mut titles), [["Keep"], ["Change"]]);
}
