//! A file means what it means to Tina 3.7.0, or gets a warning.

use crate::support::Folder;

/// Reads the first of the files, and expects this net and findings that start with these texts.
fn check(files: &[(&str, &str)], net: &str, expected: &[&str]) {
    let (folder, file) = (Folder::with(files), files[0].0);
    assert_eq!(folder.as_net(file), net, "{files:?}");
    let findings = folder.findings(file);
    let fits = |(found, start): (&String, &&str)| found.starts_with(start);
    assert!(
        findings.len() == expected.len() && findings.iter().zip(expected).all(fits),
        "{findings:?}"
    );
}

const RING: &str = "pl a (1)\npl b\ntr go a -> b\ntr back b -> a\n";

#[test]
fn a_cr_is_a_space_unless_the_file_has_no_lf() {
    check(&[("a.net", "pl a (1)\ntr go a\r-> b\ntr back\rb -> a\n")], RING, &[]);
    check(&[("a.net", "pl a (1)\r\r\ntr go a -> b\r\ntr back b -> a\r\n")], RING, &[]);
    check(&[("a.net", "pl a (1)\rtr go a -> b\rtr back b -> a\r")], RING, &["not-tina"]);
    check(&[("a.net", "# off\rtr hidden\ntr t\n")], "tr t\n", &["stray-character"]);
}

#[test]
fn formatting_keeps_every_line_and_every_odd_byte() {
    for (untidy, tidy) in [
        (&b"pl a  (1)\rtr go  a -> a\r"[..], &b"pl a (1)\rtr go a -> a\r"[..]),
        (b"pl a (1)\r\r\ntr go  a\r-> a\r\n", b"pl a (1)\r\ntr go a -> a\r\n"),
        (
            b"tr  {\xC3\xA9t\xC3\xA9 \x92\xE2\x80\x99}\n",
            b"tr {\xC3\xA9t\xC3\xA9 \x92\xE2\x80\x99}\n",
        ),
    ] {
        let folder = Folder::with(&[]);
        folder.write("a.net", untidy);
        assert_eq!(folder.run("fmt a.net").code, 0);
        assert_eq!(folder.read("a.net"), tidy);
    }
}

#[test]
fn only_lb_clears_a_label() {
    let text = "tr t : a\ntr t : {}\ntr u : a\nlb u {}\npl p : b\npl p : {}\n";
    check(&[("a.net", text)], "pl p : b\ntr t : a\ntr u\n", &[]);
}

#[test]
fn the_first_line_wins_in_a_drawing_and_lines_add_up_in_a_script() {
    let drawing = ("a.ndr", "p 1 1 p 1 n\np 2 2 p 2 n\nt 1 1 t 1 5 n\nt 1 1 t 2 7 n\ne t p 1 n\n");
    check(&[drawing], "pl p (1)\ntr t [1,5] -> p\n", &["repeated-declaration"; 2]);
    check(&[("s.tpn", "load a.ndr"), drawing], "pl p (3)\ntr t [2,5] -> p\n", &[]);
}

#[test]
fn a_lower_case_suffix_is_told_apart_from_what_tina_reads() {
    let warning = "not-tina: Tina reads this as `p*2` and a place `k`";
    check(&[("a.net", "tr t -> p*2k")], "pl p\ntr t -> p*2000\n", &[warning]);
    check(&[("a.net", "tr t -> p*2q")], "pl p\npl q\ntr t -> p*2 q\n", &[]);
}

#[test]
fn what_tina_takes_loads_without_a_warning() {
    let reset = "p 1 1 p 1 n\nt 3 3 t 0 w n\ne p t ** n\nh n normal #ffffff\n";
    check(&[("a.ndr", reset)], "net n\npl p (1)\ntr t p** ->\n", &[]);
    check(&[("s.tpn", "tr t : x\nren a/x b/x")], "tr t : b\n", &[]);
    check(&[("a.net", "tr a\npr a >")], "tr a\n", &[]);
    check(&[("s.tpn", "tr a\nsync 0\ntr b\nmerge 2")], "tr {a.1}\ntr {b.2}\n", &[]);
    check(&[("s.tpn", "load c.net"), ("c.net", "tr a\ndup\nmerge 2")], "tr {a.1}\ntr {a.2}\n", &[]);
}

#[test]
fn what_tina_refuses_loads_with_a_warning() {
    check(&[("s.tpn", "load {a b.net}"), ("a b.net", "tr t")], "tr t\n", &["not-tina"]);
    check(&[("a.net", "tr t p? -2 ->")], "pl p\ntr t p?-2 ->\n", &["not-tina"]);
}

#[test]
fn no_fix_writes_braces_in_the_path_of_a_script() {
    for line in ["load ab.net", "load a b.net", "load {a b.net}"] {
        let folder = Folder::with(&[("s.tpn", line), ("a b.net", "tr t")]);
        let source = tinalens::model::Source::new(Some(folder.path("s.tpn")), line.into());
        let findings = tinalens::model::Model::load(source, &tinalens::model::Disk).findings;
        assert!(findings.len() == 1 && findings[0].fixes.is_empty(), "{findings:?}");
    }
}

#[test]
fn a_part_is_not_blamed_for_a_place_that_its_script_marks() {
    let part = ("client.net", "pl idle (1)\ntr ask idle -> request\ntr hear reply -> idle\n");
    assert!(Folder::with(&[part]).findings("client.net")[0].starts_with("never-marked"));
    let whole = ("whole.tpn", "source client.net\ntr answer request -> reply\n");
    for file in ["client.net", "./client.net"] {
        assert_eq!(Folder::with(&[part, whole]).findings(file), [""; 0]);
    }
}

#[test]
fn the_net_of_another_tool_is_named() {
    for (file, text, tool) in [
        ("a.net", "|0|\n|\nf 0 1 0 1 0 0 0\nidle 1 1.0 1.0 1.2 1.2 0\n", "GreatSPN"),
        ("a.tpn", "place \"idle\" init 1;\ntrans \"go\"\n  in \"idle\";\n", "Woflan"),
    ] {
        let findings = Folder::with(&[(file, text)]).findings(file);
        assert!(
            matches!(&findings[..], [one] if one.starts_with("not-a-net") && one.contains(tool))
        );
    }
}

#[test]
fn relations_are_read_in_every_format() {
    let net = "tr a\ntr b\npr a -o b\npr b -* a\n";
    check(&[("a.net", "tr a\npr b o- a\npr a *- b\npr a -o b")], net, &[]);
    check(&[("a.ndr", "t 1 1 a 0 w n\nt 2 2 b 0 w n\ne a b o n\ne b a * n\n")], net, &[]);
    check(&[("s.tpn", "source c.net"), ("c.net", net)], net, &[]);
}
