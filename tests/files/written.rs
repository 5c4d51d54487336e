//! What is written suits the programs that read it, and reads back as it was.

use crate::support::Folder;

#[test]
fn every_arc_relation_and_directive_survives_pnml() {
    let net = "#@ assert [] (p <= 1 /\\ <> a)\n#@ latency a u within 3\nan n 1 {a <note>}\n\
        pl p (1)\npl q\ntr t : a [1,2] p q?-1 q!2 q!-3 q** -> q\ntr u\ntr o\npr t > u\npr t -o t\n\
        pr t o- o\npr u -* t\n";
    let folder = Folder::with(&[("a.net", net)]);
    folder.write("b.pnml", folder.run("convert a.net --to pnml").stdout);
    assert_eq!(folder.as_net("b.pnml"), net);
    assert_eq!(folder.findings("b.pnml"), [""; 0]);
}

#[test]
fn our_section_of_pnml_holds_only_elements_and_its_old_form_is_read() {
    let net = "#@ fault f\nan n 1 hello\ntr t : f\n";
    let folder = Folder::with(&[("a.net", net)]);
    let xml = folder.run("convert a.net --to pnml").stdout;
    assert!(
        xml.contains("version=\"1\"><lines><![CDATA[")
            && xml.contains("]]></lines></toolspecific>")
    );
    folder.write("old.pnml", xml.replace("<lines>", "").replace("</lines>", ""));
    assert_eq!(folder.as_net("old.pnml"), net);
}

#[test]
fn a_label_of_aut_has_no_quote_backquote_or_escape() {
    let folder = Folder::with(&[("a.net", "pl p (1)\ntr {a\"b`c\\\\d} p -> p")]);
    assert_eq!(folder.run("graph a.net --format aut").stdout, "des(0,1,1)\n(0,\"a'b'c\\d\",0)\n");
}

#[test]
fn no_string_of_dot_is_too_long_for_graphviz() {
    let name = "é&".repeat(9_000);
    let folder = Folder::with(&[("a.net", &format!("pl {{{name}}} (1) t -> t"))]);
    for command in ["convert a.net --to dot", "graph a.net --format dot"] {
        let dot = folder.run(command).stdout;
        assert!(dot.split('"').all(|string| string.len() < 16_000));
        assert!(dot.replace("\" + \"", "").contains(&name.replace('&', "&amp;")));
    }
}

#[test]
fn relations_are_drawn() {
    let dot =
        Folder::with(&[("a.net", "pr a -o b\npr b -* a")]).run("convert a.net --to dot").stdout;
    assert!(dot.contains("label=forbids") && dot.contains("label=permits"), "{dot}");
}
