//! Files of formulas, as people keep them.

use tinalens::model::Encoding;

use crate::support::Folder;

const NET: &str =
    "#@ verify specs/all.ltl\npl idle (1)\ntr go idle -> busy\ntr stop busy -> idle\n";

#[test]
fn a_file_is_read_in_any_encoding_with_the_files_beside_it() {
    let text = "# Règles\r\nverb false;\r\nsource common.ltl;\r\nassert safe busy \"oui\" \"non\";\r\n[] <> idle";
    for encoding in
        [Encoding::Utf8, Encoding::Utf8Marked, Encoding::Utf16 { big_endian: false, marked: true }]
    {
        let folder =
            Folder::with(&[("a.net", NET), ("specs/common.ltl", "op safe p =\n  [] (p <= 1);\n")]);
        folder.write("specs/all.ltl", encoding.encode(text));
        assert_eq!(folder.findings("a.net"), [""; 0]);
    }
}

#[test]
fn an_error_shows_in_its_own_file_and_on_the_directive() {
    let folder = Folder::with(&[("a.net", NET), ("specs/all.ltl", "<> busy;\n<> bsuy;\n")]);
    let run = folder.run("check --syntax-only a.net");
    let shown = run.shown();
    assert!(shown.contains("all.ltl:2:4") && shown.contains("a.net:1:11"), "{shown}");
    assert!(run.code == 1 && shown.contains("Did you mean `busy`?"), "{shown}");
}
