use std::sync::Arc;

use expect_test::{Expect, expect};
use tinalens_grammar::apply_edits;

use crate::testing::{cursor, load_files};

/// The first file has the cursor.
fn check<const N: usize>(mut files: [(&str, &str); N], new: &str, expected: Expect) {
    let (text, offset) = cursor(files[0].1);
    let mut files = std::array::from_fn::<_, N, _>(|index| std::mem::take(&mut files[index]));
    files[0].1 = &text;
    let nearby = files.map(|(path, _)| path.into());
    let actual = match super::rename(&Arc::new(load_files(files)), offset, new, &files, &nearby) {
        Ok(changes) => (changes.iter())
            .map(|change| {
                format!(
                    "-- {}\n{}\n",
                    change.file.name(),
                    apply_edits(&change.file.text, &change.edits)
                )
            })
            .collect(),
        Err(refusal) => refusal,
    };
    expected.assert_eq(&actual);
}

const PLANT: &str = "#@ product o.net never alarm\n#@ hide a\ntr t : a";
const OBSERVER: &str = "tr alarm : a\ntr other : b";

#[test]
fn braces_are_added_and_do_not_make_another_name() {
    check(
        [("a.net", "tr t : p p$0 -> {p}*2\npl p (1)")],
        "my place",
        expect![[r#"
        -- a.net
        tr t : p {my place} -> {my place}*2
        pl {my place} (1)
    "#]],
    );
}

#[test]
fn a_label_is_renamed_on_both_sides_of_a_product() {
    let elsewhere = ("z.net", "tr t : a");
    check(
        [("a.net", &format!("{PLANT}$0")), ("o.net", OBSERVER), elsewhere],
        "c",
        expect![[r#"
        -- a.net
        #@ product o.net never alarm
        #@ hide c
        tr t : c
        -- o.net
        tr alarm : c
        tr other : b
    "#]],
    );
    check(
        [("o.net", "tr alarm : $0a"), ("a.net", PLANT), elsewhere],
        "c",
        expect![[r#"
        -- o.net
        tr alarm : c
        -- a.net
        #@ product o.net never alarm
        #@ hide c
        tr t : c
    "#]],
    );
}

#[test]
fn a_transition_is_renamed_after_never() {
    check(
        [("o.net", "tr $0alarm : a"), ("a.net", PLANT)],
        "bell",
        expect![[r#"
        -- o.net
        tr bell : a
        -- a.net
        #@ product o.net never bell
        #@ hide a
        tr t : a
    "#]],
    );
    check(
        [("a.net", "#@ product o.net never $0alarm"), ("o.net", OBSERVER)],
        "bell",
        expect![[r#"
        -- a.net
        #@ product o.net never bell
        -- o.net
        tr bell : a
        tr other : b
    "#]],
    );
}

#[test]
fn a_script_follows_its_component() {
    check(
        [("c.net", "tr t : a p$0 ->"), ("s.tpn", "load c.net\npl p (1)\nload c.net\nmerge 2")],
        "q",
        expect![[r#"
            -- c.net
            tr t : a q ->
            -- s.tpn
            load c.net
            pl q (1)
            load c.net
            merge 2
        "#]],
    );
}

#[test]
fn what_would_change_the_net_is_refused() {
    check([("a.net", "tr t p$0 -> q")], "{t}", expect!["`t` is already a transition in a.net."]);
    check(
        [("a.net", &format!("{PLANT}$0")), ("o.net", OBSERVER)],
        "b",
        expect!["`b` is already a label in o.net."],
    );
    check(
        [("a.net", "tr t p$0 ->\npl p (1")],
        "q",
        expect!["Line 2 of a.net has an error; mend it first."],
    );
    check(
        [("s.tpn", "pl p$0\nmerge\npl {p.1} (1)")],
        "q",
        expect!["Renaming `p` would change the net of s.tpn."],
    );
    check([("a.net", "pl p$0")], " ", expect!["A name is one line of text, and cannot be empty."]);
}

#[test]
fn a_name_is_spelt_for_each_line_that_it_is_on() {
    check(
        [("a.net", "#@ assert p\npl p$0\n#@ assert [] (p => <> p)\ntr t p ->\n#@ assert p")],
        "dead",
        expect![[r#"
            -- a.net
            #@ assert {dead}
            pl dead
            #@ assert [] ({dead} => <> {dead})
            tr t dead ->
            #@ assert {dead}
        "#]],
    );
}
