//! What each line is read as, what is said of a broken one, and how it is tidied.

use expect_test::{Expect, expect};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tinalens_grammar::syntax::{ArcKind, Bound, Declaration};
use tinalens_grammar::{Line, Span, apply_edits, format_lines, line_spans, parse_line, tokens};

fn parse(text: &str) -> Line {
    parse_line(text, Span::new(0, text.len()))
}

fn format(text: &str) -> String {
    apply_edits(text, &format_lines(text, Span::new(0, text.len())))
}

/// Each line, then what its problem points at, says and offers.
fn check_problems(lines: &[&str], expected: Expect) {
    let describe = |text: &&str| {
        let problem = parse(text).problems.into_iter().next().expect(text);
        let repaired =
            problem.repair.map(|repair| format!(" => {}", apply_edits(text, &[repair.edit])));
        format!(
            "{text}\n    `{}`: {}{}\n",
            &text[problem.span],
            problem.message,
            repaired.unwrap_or_default()
        )
    };
    expected.assert_eq(&lines.iter().map(describe).collect::<String>());
}

#[test]
fn every_form_of_the_language_is_read_without_a_problem() {
    for text in [
        "net w",
        "tr tr : pl [ 1 , 2 ]p * 2->q",
        r"tr {a\}b{#} : {} ]2,w[ 007 7h10?2 a?-2 b!1 c!-1 d** -> e*2K",
        "tr t [0,1073741822] ->",
        "pl p : l (2147483647) t -> u?1",
        "pr a b < c d",
        "lb t {a label}",
        "an n 1 {text}",
        "pxl a b",
        "   # an indented comment",
        "#@ fault f {g h} within 8",
        "#@ fault within",
        "#@hide h",
        "#@ product {my net.net} never a b",
        "#@ pattern ../p-1.net within 0",
        "#@ allow dead-transition not-tina",
        "ren x/y /z",
        "sync ring 10",
        "intersect",
        "t 1.0 2.0 t c -3 -6 n {a b} s",
        "e a 0.1 5.0 b 0.2 6.0 ?-2 n",
        "h name large black",
        "h name normal #ffffff",
        "e p t ** n",
        "e a b o n",
        "e a 0.1 5.0 b 0.2 6.0 * n",
        "pr a b -o c",
        "pr a-ob",
        "pr b o- a",
        "pr a -* b",
        "pr b*-o1",
        "pr b o-o",
        "pr a >",
        "tr t p*2q r*2KK s?1s2\r-> r*3g",
        "#@ assert []<>(S.{a b} <= 2) # why",
        "#@ verify ../all.ltl",
        "#@ latency within within within 3",
        "# @ home",
    ] {
        assert_eq!(parse(text).problems, [], "{text}");
    }
}

#[test]
fn values_and_spans() {
    let text = "tr t : a ]2,5[ p*2K q?-3 -> r";
    let Some(Declaration::Transition { label, interval, arcs, .. }) = parse(text).declaration
    else {
        panic!("{text} is a transition");
    };
    let (interval, open) = (interval.unwrap(), |value| Bound { value, open: true });
    assert_eq!((&text[label.unwrap().span], &text[interval.span]), ("a", "]2,5["));
    assert_eq!((interval.lower, interval.upper), (open(2), Some(open(5))));
    let arcs: Vec<_> = arcs.iter().map(|arc| (&text[arc.span], arc.kind, arc.weight)).collect();
    assert_eq!(
        arcs,
        [
            ("p*2K", ArcKind::Input, 2000),
            ("q?-3", ArcKind::Inhibitor, 3),
            ("r", ArcKind::Output, 1)
        ]
    );
}

#[test]
fn errors_are_in_the_words_of_the_user() {
    let lines = [
        "tr t [1,2 p -> q",
        "tr t [1.5,2]",
        "tr t [1,2)",
        "tr t (1,2)",
        "tr t [-1,2]",
        "tr t [w,2]",
        "tr t [1,1073741823]",
        "tr t [1,2K]",
        "tr t p.1 -> q",
        "tr t p-1 -> q",
        "tr t p q",
        "tr t p => q",
        "tr t p, q -> r",
        "tr t [1,2] : a p -> q",
        "tr t -> p?1",
        "tr t p* -> q",
        "tr {t",
        "tr",
        "pl p 1",
        "pl p (3G)",
        "pl p (1,000)",
        "pr a > b > c",
        "pr a -o b -o c",
        "pr a -> b",
        "pr o -o b",
        "pr motor-on > b",
        "tr t p*2k -> r",
        "tr t p? -2 -> q",
        "load {a b.net}",
        "load a b.net",
        "# @fault f",
        "#@ assert",
        "#@ latency ask",
        "nt n 2 {x}",
        "place p",
        "// why",
        "#@ fault",
        "#@ fault f within soon",
        "#@ product my net.net",
        "#@ fualt f",
        "net PETRI-FLAG",
        "p 1 2 a 0 x",
    ];
    check_problems(
        &lines,
        expect![[r#"
            tr t [1,2 p -> q
                `[1,2`: an interval needs a closing bracket => tr t [1,2] p -> q
            tr t [1.5,2]
                `.`: an interval has two bounds, which are whole numbers: scale all the bounds of the net to integers
            tr t [1,2)
                `)`: an open bound is written with a bracket that faces out, as in `]2,5[` => tr t [1,2[
            tr t (1,2)
                `(`: an open bound is written with a bracket that faces out, as in `]2,5[`
            tr t [-1,2]
                `-`: a bound cannot be negative
            tr t [w,2]
                `w`: only the upper bound can be `w`
            tr t [1,1073741823]
                `1073741823`: bounds stop at 1073741822
            tr t [1,2K]
                `2K`: a bound takes no suffix => tr t [1,2000]
            tr t p.1 -> q
                `p.1`: a name that holds `.` needs braces => tr t {p.1} -> q
            tr t p-1 -> q
                `p-1`: a name that holds `-` needs braces => tr t {p-1} -> q
            tr t p q
                `q`: the arcs need an arrow, as in `INPUTS -> OUTPUTS`; either side may be empty
            tr t p => q
                `=>`: the arrow is written `->` => tr t p -> q
            tr t p, q -> r
                `,`: names are separated by spaces alone
            tr t [1,2] : a p -> q
                `:`: the label stands before the interval => tr t : a [1,2] p -> q
            tr t -> p?1
                `p?1`: read, inhibitor, stopwatch and reset arcs go into a transition, so this belongs on the other side of the arrow
            tr t p* -> q
                `->`: the arc needs a weight here, as in `p*2` or `p?1`
            tr {t
                `{t`: a name in braces needs a closing `}`
            tr
                `tr`: `tr` needs the name of a transition
            pl p 1
                `1`: the tokens stand in parentheses => pl p (1)
            pl p (3G)
                `3G`: weights and tokens stop at 2147483647
            pl p (1,000)
                `,`: the tokens are one whole number, as in `(1000)`
            pr a > b > c
                `>`: priorities cannot be chained; give each step a `pr` line
            pr a -o b -o c
                `-`: relations cannot be chained; give each step a `pr` line
            pr a -> b
                `->`: a `pr` line needs one of the signs `>`, `<`, `-o`, `o-`, `-*` and `*-`
            pr o -o b
                `o`: Tina refuses the name `o` on the left of a relation
            pr motor-on > b
                `motor-on`: a name that holds `-` needs braces => pr {motor-on} > b
            tr t p*2k -> r
                `2k`: Tina reads this as `p*2` and a place `k`; for 2000 it needs the suffix in upper case => tr t p*2K -> r
            tr t p? -2 -> q
                `? -`: Tina refuses a space in this sign => tr t p?-2 -> q
            load {a b.net}
                `{a b.net}`: Tina takes no braces round a path, and no space in one
            load a b.net
                `a b.net`: Tina takes no space in the path of a script; rename the file
            # @fault f
                `# @fault`: a directive starts with `#@`, with no space between; this line is a comment => #@ fault f
            #@ assert
                `assert`: the line ends too early; it is written `#@ assert FORMULA`
            #@ latency ask
                `ask`: the line ends too early; it is written `#@ latency FROM TO [within N]`
            nt n 2 {x}
                `2`: a note needs 0 or 1 between its name and its text
            place p
                `place`: `place` starts no declaration; a line starts with `tr`, `pl`, `pr`, `lb`, `nt`, `pxl` or `net` => pl p
            // why
                `//`: a comment starts with `#` => # why
            #@ fault
                `fault`: the line ends too early; it is written `#@ fault LABEL... [within N]`
            #@ fault f within soon
                `soon`: `soon` is not a whole number
            #@ product my net.net
                `my net.net`: a path that holds a space needs braces => #@ product {my net.net}
            #@ fualt f
                `fualt`: the directives are `fault`, `hide`, `product`, `pattern`, `assert`, `verify`, `latency` and `allow`; this line is read as a comment => #@ fault f
            net PETRI-FLAG
                `-FLAG`: Tina drops this text, and names the net `PETRI` => net {PETRI-FLAG}
            p 1 2 a 0 x
                `x`: `x` is not an anchor, such as `n`, `se` or `c`
        "#]],
    );
}

#[test]
fn the_formatter_changes_spacing_alone() {
    let text = "  tr  t:a[ 1 , 2 ]p * 2 q ?- 1->r   # why \r\n\n  # kept  \npl p(\r1 )\ntr  broken [1,\nren  x / y  /z\n#@fault  f\npr a-ob\n#@ assert[]( p<=1 )  \\/  -q";
    let tidy = "tr t : a [1,2] p*2 q?-1 -> r   # why\r\n\n  # kept\npl p (1)\ntr  broken [1,\nren x/y /z\n#@ fault f\npr a -o b\n#@ assert []( p<=1 ) \\/ -q";
    assert_eq!(format(text), tidy);
    assert_eq!(format_lines(text, Span::new(0, 3)).len(), 1);
}

fn soup() -> impl Strategy<Value = String> {
    let openings = [
        "tr t",
        "pl p",
        "pr",
        "net",
        "ren",
        "#@ fault",
        "#@ product",
        "#@ assert",
        "load",
        "e a",
        "t 1 2",
        "",
    ];
    let pieces = [
        " ", " ", " ", "\t", "\u{a0}", "p", "q", "1", "2k", "w", "é", "😀", "{a b}", "{", "}",
        "\\", "[", "]", "[1,2]", ",", ";", "(", ")", "(1)", ":", "->", " -> ", "→", "*", "?", "!",
        "-", "<", ">", "/", ".", "#", "#@", " within ", "o", "\"", "S.",
    ];
    let line = (
        prop::sample::select(openings.to_vec()),
        prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..9),
    );
    line.prop_map(|(opening, pieces)| format!("{opening} {}", pieces.concat()))
}

proptest! {
    #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_line_gives_spans_within_it_and_keeps_its_tokens_when_tidied(text in soup()) {
        let line = parse(&text);
        prop_assert!(line.declaration.is_none() || !line.is_broken());
        for problem in &line.problems {
            prop_assert!(text.get(problem.span.range()).is_some());
            prop_assert!(problem.repair.iter().all(|repair| text.get(repair.edit.span.range()).is_some()));
        }
        let tidy = format(&text);
        let words = |text: &str| -> Vec<_> {
            let all = line_spans(text).flat_map(|line| tokens(text, line));
            all.map(|token| (token.kind, text[token.span].trim_end().to_string())).collect()
        };
        prop_assert_eq!(words(&tidy), words(&text));
        prop_assert_eq!(format(&tidy), tidy);
    }
}
