//! Relations, and the way from a product to a net that Tina can read.

use serde_json::{Value, json};

use super::{click, full_client, lens_titles};
use crate::support::client::{Client, position, range};

#[test]
fn a_relation_has_a_hover_and_is_drawn() {
    let text = "tr a [1,2]\ntr b\ntr c\npr a -o b\npr c *- a";
    let mut client = Client::with(&[("a.net", text)], full_client());
    client.open("a.net");
    for (line, character, expected) in [
        (3, 6, "`b` cannot fire while `a` is ready"),
        (4, 6, "`c` cannot fire while `a` is enabled but not ready"),
        (1, 3, "It is forbidden by `a`."),
    ] {
        let hover = client.ask("hover", "a.net", json!({"position": position(line, character)}));
        assert!(hover["contents"]["value"].as_str().unwrap().contains(expected), "{hover}");
    }
    let net = client.request("tinalens/net", json!({"uri": client.uri("a.net")}));
    assert_eq!([&net["forbids"], &net["permits"]], [&json!([[0, 1]]), &json!([[0, 2]])]);
}

#[test]
fn the_lens_of_a_product_writes_its_encoding_and_overwrites_nothing() {
    let (net, other) =
        ("#@ product o.net\npl p (1)\ntr t : a [1,2] p -> p", "pl q (1)\ntr u : a [0,3] q -> q");
    let mut options = full_client();
    options["capabilities"]["window"]["showDocument"] = json!({"support": true});
    let mut client = Client::with(&[("a.net", net), ("o.net", other)], options);
    client.open("a.net");
    let expected =
        client.folder.run("convert a.net --product o.net --encode iptpn --to net").stdout;
    for name in ["a-product-iptpn.net", "a-product-iptpn-2.net"] {
        assert_eq!(click(&mut client, "a.net", "Encode the product"), Value::Null);
        assert_eq!(client.take("window/showDocument", |_| true)["uri"], client.uri(name));
        assert_eq!(client.folder.read(name), expected.as_bytes());
    }
}

#[test]
fn a_net_that_cannot_be_encoded_says_why() {
    let mut client = Client::start(&[("a.net", "pl p (2)\ntr t : a [1,2] p ->")]);
    client.open("a.net");
    let id = client.command("tinalens.encode", "a.net", json!({"encoding": "composable"}));
    assert!(client.answer(id)["error"]["message"].as_str().unwrap().contains("`p`"));
    assert!(!client.folder.path("a-composable.net").exists());
}

#[test]
fn the_hint_on_sync_leads_to_a_product_and_its_lens() {
    let part = "pl p (1)\ntr t : a [1,2] p -> p";
    let mut client = Client::start(&[("a.tpn", "load c.net\ndup\nsync 2"), ("c.net", part)]);
    client.open("a.tpn");
    assert!(!lens_titles(&mut client, "a.tpn").contains("Encode"));
    let hint = json!({"range": range(2, 0, 0), "context": {"diagnostics": []}});
    let edit = client.ask("codeAction", "a.tpn", hint)[0]["edit"]["changes"][client.uri("a.tpn")]
        [0]
    .take();
    client.edit("a.tpn", edit["range"].clone(), edit["newText"].as_str().unwrap());
    assert_eq!(client.codes("a.tpn"), [""; 0]);
    assert!(lens_titles(&mut client, "a.tpn").contains("Encode for Tina…"));
}
