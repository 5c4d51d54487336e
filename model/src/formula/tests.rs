use expect_test::expect;
use tinalens_checker::temporal::{Atom, Binary, FormulaBuilder, Unary};
use tinalens_checker::{PlaceId, TransitionId};
use tinalens_grammar::apply_edits;

use super::{Formulas, Reader, event};
use crate::testing::{check_findings_beside, check_fix, load, load_files, summary};
use crate::{Code, DirectiveKind, Files, Source};

const NET: &str = "pl idle : rest (1)\ntr go : ask idle -> busy\ntr redo : ask busy -> busy\ntr stop busy -> idle\n";

fn read_beside(text: &str, files: &dyn Files) -> Formulas {
    let model = load(NET);
    let mut reader = Reader::new(&model.net, files);
    reader.read(Source::new(Some("a.ltl".into()), text.into()));
    reader.finish()
}

fn findings(text: &str) -> String {
    summary(&read_beside(text, &[]).findings).join("\n")
}

fn errors(text: &str) -> String {
    let mut findings = read_beside(text, &[]).findings;
    findings.retain(|finding| finding.is_error());
    summary(&findings).join("\n")
}

#[test]
fn places_labels_and_operators_become_terms() {
    let mut terms = FormulaBuilder::default();
    let ask = terms.atom(Atom::Fires(vec![TransitionId(0), TransitionId(1)]));
    let (busy, two) = (terms.atom(Atom::Tokens(PlaceId(1))), terms.atom(Atom::Integer(2)));
    let few = terms.binary(Binary::Less, busy, two).unwrap();
    let implication = terms.binary(Binary::Implies, ask, few).unwrap();
    let root = terms.unary(Unary::Always, implication).unwrap();

    let read = read_beside("[] (ask => # why\n  busy < 2);", &[]);
    let [requirement] = &read.requirements[..] else { panic!("{read:?}") };
    assert_eq!(requirement.formula, Some(terms.finish(root)));
    assert_eq!(requirement.text, "[] (ask => busy < 2)");
    assert_eq!(requirement.premise(implication).unwrap().text(), "ask");
}

#[test]
fn a_definition_means_its_expansion() {
    let library = [("lib.ltl", "infix y follows x = [] (x => <> y);\nprefix twice x = 2 * x;")];
    for (defined, expanded) in [
        ("source lib.ltl; stop follows go", "[] (go => <> stop)"),
        ("source \"lib.ltl\"; twice busy <= 1", "2 * busy <= 1"),
        ("op g = busy; op g = g + 1; g = 3", "busy + 1 = 3"),
        ("op f idle = idle U busy; f stop", "stop U busy"),
        ("op busy = F; forget busy; busy", "S.busy"),
        ("op one = busy; op f x = x /\\ one; op one = idle; f one", "idle /\\ busy"),
        ("busy W stop", "stop V (busy \\/ stop)"),
        ("rest", "0 + idle"),
    ] {
        let read = read_beside(&format!("{defined}; {expanded};").replace("; ", ";\n"), &library);
        assert_eq!(read.findings, []);
        let [left, right] = &read.requirements[..] else { panic!("{read:?}") };
        assert!(left.formula.is_some() && left.formula == right.formula, "{defined}");
    }
}

#[test]
fn directives_say_what_is_wrong_and_leave_the_net_whole() {
    let files =
        [("all.ltl", "<> idle;\n<> idel;"), ("none.ltl", "op a = T;"), ("keys", "a secret")];
    check_findings_beside(
        files,
        expect![[r#"
            #@ assert [] (bsuy <= 1)
                          ^^^^ unknown-node: The net has no place, transition or label `bsuy`. Did you mean `busy`?
            #@ assert S.go \/ E.idle
                        ^^ unknown-node: `go` is a transition, and this needs a place.
                                ^^^^ unknown-node: `idle` is a place, and this needs a transition or label of transitions.
            #@ assert (<> busy) + 1 = 2
                      ^^^^^^^^^ syntax: `+` needs a number, but `(<> busy)` is true or false.
            #@ assert busy <= 1.5
                              ^^^ syntax: `1.5` is not a whole number.
            #@ assert idle /\ busy \/ go
                      ^^^^^^^^^^^^^^^^^^ ambiguous-formula: As in `selt`, `\/` binds tighter than `/\` here, so this reads `idle /\ (busy \/ go)`.
                                      ^^ ambiguous-formula: `go` is the transition here, but it is also a label of transitions.
            #@ assert <> dead /\ <> go /\ <> 7
                         ^^^^ ambiguous-formula: As in `selt`, `dead` is the constant here, not the place of that name.
                                    ^^ ambiguous-formula: `go` is the transition here, but it is also a label of transitions.
                                             ^ ambiguous-formula: As in `selt`, `7` is the constant here, not the place of that name.
            #@ assert idle; busy
                          ^ syntax: Only one formula can stand here.
            #@ latency ask stpo within 3
                           ^^^^ unknown-node: The net has no transition or label of transitions `stpo`. Did you mean `stop`?
            #@ latency idle go
                       ^^^^ unknown-node: `idle` is a place, and this needs a transition or label of transitions.
                            ^^ ambiguous-formula: `go` is the label here, which the transition of that name does not have.
            #@ verify al.ltl
                      ^^^^^^ unknown-file: Cannot read `al.ltl`: there is no such file. Did you mean `all.ltl`?
            #@ verify none.ltl
                      ^^^^^^^^ broken-file: `none.ltl` holds no formula to check.
            #@ verify keys
                      ^^^^ broken-file: `keys` has errors, or holds no formulas. To see them, give it the ending `.ltl`.
            pl idle (1)
            tr go : ask idle -> busy dead 7
            tr stop : go busy -> idle
        "#]],
    );
    let model = load_files([("a.net", "#@ verify all.ltl\npl idle (1) -> t"), files[0]]);
    expect![[r#"
        [
            "a.net:1:11 broken-file: `all.ltl` has errors.",
            "all.ltl:2:4 unknown-node: The net has no place, transition or label `idel`. Did you mean `idle`?",
        ]
    "#]].assert_debug_eq(&summary(&model.findings));
    let DirectiveKind::Verify { requirements, is_whole: false, .. } = &model.directives[0].kind
    else {
        panic!("{:?}", model.directives);
    };
    assert_eq!(requirements.iter().map(|r| r.formula.is_some()).collect::<Vec<_>>(), [true, false]);
    assert!(
        model.system().is_some()
            && model.dependencies == [files[0].0].map(std::path::PathBuf::from)
    );
    check_fix("#@ assert <> bsuy\ntr t -> busy", "#@ assert <> busy\ntr t -> busy");
    check_fix("#@ assert <> a\ntr a\ntr b : a", "#@ assert <> E.a\ntr a\ntr b : a");
}

#[test]
fn quit_ends_the_reading_with_or_without_a_semicolon() {
    for text in ["idle;\nquit; what follows", "idle;\nquit\nwhat follows", "idle;\nquit"] {
        let read = read_beside(text, &[]);
        assert_eq!((read.requirements.len(), read.findings), (1, vec![]), "{text}");
    }
}

#[test]
fn what_follows_a_semicolon_on_its_line_is_a_command_or_is_skipped() {
    let read = |text: &str| {
        let read = read_beside(text, &[]);
        let formulas: Vec<_> = read.requirements.iter().map(|r| r.text.as_str()).collect();
        let codes: Vec<_> = read.findings.iter().map(|f| f.code.as_str()).collect();
        format!("{text:?}: {formulas:?} {codes:?}\n")
    };
    let texts = [
        "idle; // the first\nbusy;",
        "idle; /* a; b */\r\nbusy; (* last *)",
        "idle; -- it's {so\nbusy; % \"",
        "idle; # busy;\nbusy;",
        "idle; busy;",
        "idle;; -- busy",
        "idle; busy\n  \\/ idle;",
        "op f = idle; f;",
        "idle; at the start\nbusy;",
        "idle; bsuy",
        "idle; bsuy;",
        "idle; [] (busy;",
    ];
    expect![[r#"
        "idle; // the first\nbusy;": ["idle", "busy"] []
        "idle; /* a; b */\r\nbusy; (* last *)": ["idle", "busy"] []
        "idle; -- it's {so\nbusy; % \"": ["idle", "busy"] []
        "idle; # busy;\nbusy;": ["idle", "busy"] []
        "idle; busy;": ["idle", "busy"] ["not-tina"]
        "idle;; -- busy": ["idle", "-- busy"] ["not-tina"]
        "idle; busy\n  \\/ idle;": ["idle", "busy \\/ idle"] ["not-tina"]
        "op f = idle; f;": ["f"] ["not-tina"]
        "idle; at the start\nbusy;": ["idle", "busy"] ["ambiguous-formula"]
        "idle; bsuy": ["idle"] ["ambiguous-formula"]
        "idle; bsuy;": ["idle", "bsuy"] ["not-tina", "unknown-node"]
        "idle; [] (busy;": ["idle", "[] (busy"] ["not-tina", "syntax"]
    "#]]
    .assert_eq(&texts.map(read).concat());
}

#[test]
fn a_source_is_sought_beside_its_file_and_then_in_the_working_folder() {
    let model = load(NET);
    let read = |files: &dyn Files| {
        let mut reader = Reader::new(&model.net, files);
        reader.read(Source::new(Some("sub/a.ltl".into()), "source \"sub/b.ltl\";".into()));
        reader.finish()
    };
    let (near, far) = (("sub/sub/b.ltl", "idle;"), ("sub/b.ltl", "busy;"));
    assert_eq!(read(&[near, far]).requirements[0].text, "idle");
    let found = read(&[far]);
    assert_eq!((found.requirements[0].text.as_str(), found.findings), ("busy", vec![]));
    assert_eq!(found.dependencies, [near.0, far.0].map(std::path::PathBuf::from));
    assert_eq!(read(&[]).findings[0].code, Code::UnknownFile);
    let looping = read(&[("sub/b.ltl", "source sub/b.ltl;")]);
    assert!(looping.findings[0].is_error());
    let directive = load_files([("sub/a.net", "#@ verify sub/b.ltl\npl busy (1) -> t"), far]);
    assert_eq!(directive.findings[0].code, Code::UnknownFile);
}

#[test]
fn a_grouping_that_selt_refuses_is_reported() {
    expect![[r#"
        a.ltl:1:1 not-tina: `selt` refuses `[]` before a comparison that has no parentheses; here this reads `[] (idle = 1) => busy = 1`.
        a.ltl:2:1 not-tina: `selt` refuses `<>` before a comparison that has no parentheses; here this reads `<> (busy + idle)`."#]].assert_eq(&findings("[] idle = 1 => busy = 1;\n<> busy + idle;\n[] (idle = 1);"));
    let net = "\npl p (1) -> t";
    assert_eq!(load(&format!("#@ assert [] p <= 1{net}")).findings, []);
    check_fix(
        &format!("#@ assert [] p = 1 => p = 0{net}"),
        &format!("#@ assert [] (p = 1) => p = 0{net}"),
    );
}

#[test]
fn a_quick_fix_keeps_the_formula_and_every_other_edit_says_that_it_does_not() {
    let net = load("pl dead\npl 7\npl p\ntr a\ntr b : a\ntr c").net;
    let read = |text: &str| {
        let mut reader = Reader::new(&net, &[]);
        reader.read(Source::new(Some("a.ltl".into()), text.into()));
        reader.finish()
    };
    for text in [
        "b /\\ c \\/ p",
        "b => c U p",
        "- p <= 2",
        "[] ~p",
        "<> dead",
        "<> 7",
        "<> a",
        "[] p = 1 => p = 0",
        "b; c",
    ] {
        let formulas = |read: Formulas| read.requirements.into_iter().map(|r| r.formula.unwrap());
        let fixes: Vec<_> = read(text).findings.into_iter().flat_map(|f| f.fixes).collect();
        assert!(!fixes.is_empty(), "{text}");
        for fix in fixes {
            let is_same = formulas(read(&apply_edits(text, &fix.edits))).eq(formulas(read(text)));
            assert_eq!(is_same, !fix.changes_meaning(), "{text}: {}", fix.title);
        }
    }
    for text in ["Gbusy", "GFbusy", "busy'"] {
        let finding = &read_beside(text, &[]).findings[0];
        assert!(finding.fixes.is_empty() && finding.message.ends_with(" busy`."), "{finding:?}");
    }
}

#[test]
fn a_broken_line_may_be_what_declares_a_name() {
    let model = load("#@ assert <> p\n#@ latency t u\npl p (");
    assert_eq!(model.findings.len(), 1);
    assert_eq!(model.directives[0].requirements()[0].formula, None);
}

#[test]
fn names_in_requirements_are_occurrences() {
    let text =
        "#@ assert [] (S.p => <> a)\n#@ verify all.ltl\ntr t : a p -> p\n#@ latency t a\npl p (1)";
    let model = load_files([("a.net", text), ("all.ltl", "op f t = t; f p")]);
    let spelt: Vec<&str> = model.map.occurrences().map(|o| &text[o.span]).collect();
    assert_eq!(spelt, ["p", "a", "t", "a", "p", "p", "t", "a", "p"]);
    for occurrence in model.map.occurrences() {
        assert_eq!(model.map.occurrence_at(occurrence.span.start).unwrap().span, occurrence.span);
    }
    let uses = model.map.occurrences_of(model.map.place_symbols(PlaceId(0))[0]);
    assert_eq!(format!("{:?}", model.map.location(uses[4])), "all.ltl:1:15");
}

#[test]
fn a_copy_goes_by_its_plain_name_if_it_is_the_only_one() {
    let model = load_files([(
        "a.tpn",
        "#@ assert q /\\ p.1 /\\ p\npl p (1) -> t\ndup\ntr t -> q\nmerge 2",
    )]);
    assert_eq!(
        summary(&model.findings),
        ["a.tpn:1:23 unknown-node: `p` could be `{p.1}` or `{p.2}`."]
    );
    assert_eq!(event(&load(NET).net, "ask"), Ok(vec![TransitionId(0), TransitionId(1)]));
    assert!(event(&load(NET).net, "stpo").unwrap_err().ends_with("Did you mean `stop`?"));
}

#[test]
fn loops_and_bombs_get_one_error() {
    let levels = |n, line: fn(usize) -> String| (1..=n).map(line).collect::<String>();
    let squaring = levels(40, |n| format!("op f{n} x = f{0} (f{0} x);", n - 1));
    let deep = levels(200, |n| format!("op f{n} x = f{} x;", n - 1));
    let all = [
        errors("op f = f; f;"),
        errors("op f x = f x;"),
        errors("op f x = x + 1; f (busy U idle);"),
        errors(&format!("op f0 x = () x; {squaring} f40 busy")),
        errors(&format!("op f0 x = x; {deep} f200 busy")),
        summary(&read_beside("source b.ltl", &[("b.ltl", "source a.ltl")]).findings).join("\n"),
    ];
    expect![[r#"
        a.ltl:1:8 unknown-node: The net has no place, transition or label `f`.
        a.ltl:1:10 syntax: A definition cannot use itself.
        a.ltl:1:17 syntax: `+` needs a number, but `x` is true or false.
        a.ltl:1:390 limit-exceeded: The definitions expand to more than the limit of 1000000 operators and names.
        a.ltl:1:1690 limit-exceeded: Definitions nest deeper than the limit of 100.
        b.ltl:1:8 broken-file: `a.ltl` is already being read, so this would never end."#]].assert_eq(&all.join("\n"));

    let doubling = levels(500, |n| format!("op d{n} = d{0} /\\ () d{0};", n - 1));
    assert_eq!(errors(&format!("op d0 = busy; {doubling} d500")), "");
}

#[test]
fn without_a_net_only_the_syntax_is_checked() {
    let mut reader = Reader::without_net(&[]);
    reader.read(Source::new(None, "[] anything; (broken".into()));
    assert_eq!(
        summary(&reader.finish().findings),
        ["this file:1:14 syntax: This parenthesis is never closed."]
    );
}

#[test]
fn formulas_are_read_out() {
    let text = "[] (ask => <> stop); [] busy <= 1; [] <> idle; <> [] - busy; [] - dead; \
        (<> go) => <> dead; idle U go; [] (idle + busy = 1); ([] idle) \\/ (go /\\ () busy) \\/ div;";
    let readings: Vec<_> =
        read_beside(text, &[]).requirements.into_iter().map(|r| r.reading).collect();
    expect![[r#"
        In every run, whenever `ask` fires, sooner or later `stop` fires.
        In every run, at every step `busy` holds at most 1 token.
        In every run, again and again `idle` is marked.
        In every run, from some step on `busy` is empty.
        In every run, it never happens that nothing can fire.
        At the start of every run, if sooner or later `go` fires, then sooner or later nothing can fire.
        At the start of every run, `idle` is marked until `go` fires, which must happen.
        In every run, at every step `idle + busy` is exactly 1.
        At the start of every run, (at every step `idle` is marked) or (`go` fires and at the next step `busy` is marked) or time can pass for ever."#]].assert_eq(&readings.join("\n"));
    let long = read_beside(&("() busy /\\ ".repeat(50_000) + "T"), &[]);
    assert!(long.requirements[0].reading.len() < 1000);
}
