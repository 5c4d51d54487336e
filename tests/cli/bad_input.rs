//! Files as people save them, and files made to do harm.

use expect_test::expect;

use crate::support::client::each;
use crate::support::{Folder, sample};

const NET: &str = "pl {début} (1)\ntr t : a [1,2] {début} -> q\ntr u q -> {début}\n";
const DRAWING: &str = "p 1 1 {début} 1 n\np 1 1 q 0 n\nt 1 1 t n 1 2 n a n\nt 1 1 u 0 w n\n\
    e {début} t 1 n\ne t q 1 n\ne q u 1 n\ne u {début} 1 n\n";

fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.chars().map(|character| character as u8).collect(),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_net_in_every_format() {
    let folder = Folder::with(&[("clean.net", NET), ("load.tpn", "load {le réseau.net}")]);
    let expected = folder.run("convert clean.net --to net").stdout;
    let pnml = folder.run("convert clean.net --to pnml").stdout;
    for (name, text) in [("a.net", NET), ("a.tpn", NET), ("a.ndr", DRAWING), ("a.pnml", &pnml)] {
        for form in saved_forms(text) {
            folder.write(name, &form);
            assert_eq!(
                folder.run(&format!("convert {name} --to net")).shown(),
                format!("{expected}[exit 0]\n"),
                "{form:?}"
            );
        }
    }
    folder.write("user.net", "#@ product {le réseau.net} never u\ntr t : a");
    for form in saved_forms(NET) {
        folder.write("le réseau.net", &form);
        assert_eq!(folder.run("convert load.tpn --to net").stdout, expected);
        assert!(folder.run("check user.net").stdout.contains("observer fires"));
    }
}

#[test]
fn what_people_type_gives_the_same_verdict_and_a_warning() {
    let typed = sample("late-reply.net")
        .replace("tr ", "TR\u{a0}")
        .replace("->", "→")
        .replace(",2]", ";2]")
        + "pl idle # start";
    let found = Folder::with(&[("a.net", &typed)]).run("check a.net");
    assert!(
        found.code == 0
            && found.stdout.contains("[not-tina]")
            && found.stdout.contains("diagnosable within 8")
    );
}

#[test]
#[cfg(unix)]
fn a_directive_may_name_only_an_ordinary_net() {
    let names = ["folder", "pipe", "/dev/zero", "blob", "passwords", "huge"];
    let text: String = names.iter().map(|name| format!("#@ product {name}\n")).collect();
    let folder = Folder::with(&[
        ("a.net", &text),
        ("folder/x", ""),
        ("blob", "\0\x01"),
        ("passwords", "root:hunter2\n"),
    ]);
    assert!(
        std::process::Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success()
    );
    std::fs::File::create(folder.path("huge")).unwrap().set_len(1 << 30).unwrap();
    let found = folder.run("check a.net --format json").json();
    expect![[r#"
        Cannot read `folder`: it is a folder.
        Cannot read `pipe`: it is a pipe or a device, not an ordinary file.
        Cannot read `/dev/zero`: it is a pipe or a device, not an ordinary file.
        Cannot read `blob`: it is a binary file, not text.
        `passwords` is not a net, or most of its lines have errors.
        Cannot read `huge`: it is larger than the limit of 32 MB."#]]
    .assert_eq(&each(&found["files"][0]["diagnostics"], "/message").join("\n"));
    assert!(!folder.run("check a.net").shown().contains("hunter2"));
}

/// Under a cap of 1 GB and a minute of processor time, which an unoptimised build needs.
#[test]
#[cfg(target_os = "linux")]
fn past_each_limit_the_refusal_is_clear() {
    let nested: Vec<_> =
        (0..40).map(|n| (format!("{n}.tpn"), format!("source {}.tpn", n + 1))).collect();
    let many = |line: &dyn Fn(usize) -> String, count| (0..count).map(line).collect::<String>();
    let files = [
        ("name.net", format!("pl {}", "p".repeat(70_000))),
        ("line.net", format!("tr t {}->", "p ".repeat(2_200_000))),
        ("lines.net", "\n".repeat(1_000_001)),
        (
            "priorities.net",
            format!(
                "pr {}> {}",
                many(&|n| format!("a{n} "), 1001),
                many(&|n| format!("b{n} "), 1001)
            ),
        ),
        ("dup.tpn", "pl p\ndup 4000000000".into()),
        ("merge.tpn", "pl p\n".to_string() + &"dup 9\nmerge 10\n".repeat(12)),
        ("sets.tpn", many(&|n| format!("tr t{n} : a\n"), 1001) + "dup\nintersect"),
        ("deep.pnml", "<pnml>".repeat(100_000)),
    ];
    let folder = Folder::with(&[]);
    nested.iter().for_each(|(name, text)| folder.write(name, text));
    files.iter().for_each(|(name, text)| folder.write(name, text));
    let mut said = String::new();
    for name in files.iter().map(|(name, _)| *name).chain(["0.tpn"]) {
        let mut capped = std::process::Command::new("sh");
        capped.args(["-c", r#"ulimit -v 1000000; ulimit -t 60; exec "$0" graph "$1""#]);
        let output = capped
            .arg(crate::support::binary().get_program())
            .arg(folder.path(name))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{name}");
        said += &format!(
            "{name}: {}\n",
            String::from_utf8_lossy(&output.stderr).lines().next().unwrap()
        );
    }
    expect![[r#"
        name.net: error[limit-exceeded]: This name is longer than the limit of 65536 bytes.
        line.net: error[limit-exceeded]: This line is longer than the limit of 4 MB.
        lines.net: error[limit-exceeded]: The file is past the limit of 32 MB or 1000000 lines.
        priorities.net: error[limit-exceeded]: The net has more than 1000000 pairs of priorities.
        dup.tpn: error[limit-exceeded]: The script makes more than the limit of 500000 nodes.
        merge.tpn: error[limit-exceeded]: The script makes more than the limit of 500000 nodes.
        sets.tpn: error[limit-exceeded]: The product has more than 1000000 firing sets.
        deep.pnml: error[limit-exceeded]: The XML nests deeper than 100 elements.
        0.tpn: error[limit-exceeded]: Scripts nest deeper than the limit of 32.
    "#]]
    .assert_eq(&said);
}

#[test]
fn a_name_stays_text_in_every_output() {
    let name = "\"\\\\`<b>&amp;]]\u{1b}[2J";
    let folder = Folder::with(&[(
        "a.net",
        &format!("pl {{p{name}}} (1)\ntr {{{name}}} : {{{name}}} {{p{name}}} ->"),
    )]);
    let commands = [
        "graph a.net --format aut",
        "graph a.net --format dot",
        "convert a.net --to dot",
        "convert a.net --to pnml",
        "check a.net",
    ];
    let printed = commands.map(|command| folder.run(command).shown()).concat();
    assert!(!printed.contains('\u{1b}'));
    expect![[r#"
        des(0,1,2)
        (0,"'\'<b>&amp;]] [2J",1)
        [exit 0]
        digraph "State classes of a.net" {
          node [shape=box, style=rounded];
          0 [label="0\np\"\\`<b>&amp;amp;]]\\u{1b}[2J", peripheries=2];
          0 -> 1 [label="\"\\`<b>&amp;amp;]]\\u{1b}[2J : \"\\`<b>&amp;amp;]]\\u{1b}[2J"];
          1 [label="1\n(deadlock)", shape=octagon];
        }
        [exit 0]
        digraph "net" {
          p0 [shape=ellipse, label="p\"\\`<b>&amp;amp;]]\\u{1b}[2J\n(1)"];
          t0 [shape=box, label="\"\\`<b>&amp;amp;]]\\u{1b}[2J : \"\\`<b>&amp;amp;]]\\u{1b}[2J"];
          p0 -> t0 [arrowhead=normal];
        }
        [exit 0]
        error: PNML cannot hold the control character in ``{p"\\`<b>&amp;]]\u{1b}[2J}``
        [exit 2]
        note[deadlock]: The net can deadlock: nothing is enabled after a run of 1 step that ends with ``{"\\`<b>&amp;]]\u{1b}[2J}`` at 0.
          ┌─ a.net:2:4
          │
        2 │ tr {"\\`<b>&amp;]]�[2J} : {"\\`<b>&amp;]]�[2J} {p"\\`<b>&amp;]]�[2J} ->
          │    ^^^^^^^^^^^^^^^^^^^

          date  label                      fires
             0  {"\\`<b>&amp;]]\u{1b}[2J}  {"\\`<b>&amp;]]\u{1b}[2J}
                (nothing is enabled any more)

        a.net: no errors or warnings
        [exit 0]
    "#]].assert_eq(&printed);
    let found = folder.run("check a.net --format json").json();
    assert_eq!(
        found["files"][0]["diagnostics"][0]["run"]["prefix"][0]["fired"][0],
        name.replace(r"\\", r"\")
    );
}
