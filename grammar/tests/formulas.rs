//! How formulas group, what is said of broken ones, and which groupings get a warning.

use std::collections::HashMap;

use expect_test::{Expect, expect};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tinalens_grammar::formula::{
    self, CHANGES_MEANING, Command, Commands, Fixity, Form, MAX_NESTING, NodeId, Scope, Tree,
    loose_prefixes, surprises,
};
use tinalens_grammar::{Problem, ProblemKind, Span, apply_edits};

#[derive(Default)]
struct Names(HashMap<String, Fixity>);

impl Scope for Names {
    fn is_atom(&self, name: &str) -> bool {
        ["a", "b", "c", "p", "q", "next", "or", "source"].contains(&name)
    }

    fn fixity(&self, name: &str) -> Option<Fixity> {
        self.0.get(name).copied()
    }
}

/// The last formula of the text, after its definitions.
fn read(text: &str) -> Result<Tree, Problem> {
    let (mut commands, mut names, mut last) = (Commands::new(text), Names::default(), None);
    while let Some(command) = commands.read(&names) {
        match command {
            Command::Check { formula, .. } => last = Some(formula?),
            Command::Define(definition) => {
                definition.body?;
                names.0.insert(text[definition.name].into(), definition.fixity);
            }
            Command::Broken(problem) => return Err(problem),
            _ => {}
        }
    }
    last.map_or_else(|| formula::parse("", Span::at(0), &names), Ok)
}

fn shape(text: &str, tree: &Tree, id: NodeId) -> String {
    let of = |id| shape(text, tree, id);
    match &tree[id].form {
        Form::Parentheses(inner) => of(*inner),
        Form::Constant(constant) => format!("{constant:?}"),
        Form::Unary(unary, operand) => format!("{unary:?}({})", of(*operand)),
        Form::Binary(binary, left, right) => format!("{binary:?}({}, {})", of(*left), of(*right)),
        Form::Call(arguments) => {
            let arguments: Vec<_> = arguments.iter().map(|&id| of(id)).collect();
            format!("{}({})", &text[tree[id].word], arguments.join(", "))
        }
        Form::Integer(_) | Form::Name(_) => text[tree[id].span].into(),
    }
}

fn check(texts: &[&str], expected: Expect) {
    let describe = |text: &&str| match read(text) {
        Ok(tree) => {
            let mut lines = format!("{text}\n    {}\n", shape(text, &tree, tree.root()));
            for surprise in surprises(text, &tree) {
                lines += &format!("    warning: {}\n", surprise.message);
                for repair in surprise.repairs {
                    lines += &format!("      => {}\n", apply_edits(text, &[repair.edit]));
                }
            }
            lines
        }
        Err(Problem { span, message, repair, .. }) => {
            let repaired =
                repair.map(|repair| format!(" => {}", apply_edits(text, &[repair.edit])));
            format!("{text}\n    `{}`: {message}{}\n", &text[span], repaired.unwrap_or_default())
        }
    };
    expected.assert_eq(&texts.iter().map(describe).collect::<String>());
}

#[test]
fn what_selt_reads_is_grouped_as_there() {
    check(
        &[
            r"[] a => <> - b /\ c",
            r"a \/ b /\ c",
            "a => b => c",
            "() a U b V c",
            "~ p + 2 * q ge 1",
            r"L./\ S.dead (E.{x y}) \/ L.dead",
            r"op f x y = x /\ y; f - a b",
            r"op f x y = x /\ y; f F a",
            r"infix x then y = x U y; a => b then c",
            r"infix 4 x both y = x /\ y; [] a both b",
            "prefix twice x = 2 * x; twice p <= 4",
            "op T = a; T",
            "verb false; output quiet; assert a \"yes;\" \"no\" # why",
        ],
        expect![[r#"
            [] a => <> - b /\ c
                Implies(Always(a), And(Eventually(Not(b)), c))
            a \/ b /\ c
                Or(a, And(b, c))
            a => b => c
                Implies(a, Implies(b, c))
            () a U b V c
                Until(Next(a), Release(b, c))
            ~ p + 2 * q ge 1
                AtLeast(Add(Minus(p), Multiply(2, q)), 1)
            L./\ S.dead (E.{x y}) \/ L.dead
                Or(And(S.dead, E.{x y}), Dead)
            op f x y = x /\ y; f - a b
                f(Not(a), b)
            op f x y = x /\ y; f F a
                f(False, a)
            infix x then y = x U y; a => b then c
                then(Implies(a, b), c)
            infix 4 x both y = x /\ y; [] a both b
                both(Always(a), b)
            prefix twice x = 2 * x; twice p <= 4
                AtMost(twice(p), 4)
            op T = a; T
                T
            verb false; output quiet; assert a "yes;" "no" # why
                a
        "#]],
    );
}

#[test]
fn natural_spellings_are_read_where_selt_would_stop() {
    check(
        &[
            "[]<>a",
            "[] p <= 2",
            "[]<>-{p}",
            "p > 1 && q != -1",
            "p - 1 - q + 2 == 0",
            "-1 < p",
            "!(a || b) -> G F c",
            "always not p.1 >= 2",
            "□(a ⇒ ◇¬b)",
            "next or or",
            "F /\\ true",
            "op f x = - x; [] f a",
            "op g=[]a; g",
            "source => a",
        ],
        expect![[r#"
            []<>a
                Always(Eventually(a))
            [] p <= 2
                Always(AtMost(p, 2))
            []<>-{p}
                Always(Eventually(Not({p})))
            p > 1 && q != -1
                And(Greater(p, 1), Unequal(q, Minus(1)))
            p - 1 - q + 2 == 0
                Equal(Add(Subtract(Subtract(p, 1), q), 2), 0)
            -1 < p
                Less(Minus(1), p)
            !(a || b) -> G F c
                Implies(Not(Or(a, b)), Always(Eventually(c)))
            always not p.1 >= 2
                Always(Not(AtLeast(p.1, 2)))
            □(a ⇒ ◇¬b)
                Always(Implies(a, Eventually(Not(b))))
            next or or
                Or(next, or)
            F /\ true
                And(False, True)
            op f x = - x; [] f a
                Always(f(a))
            op g=[]a; g
                g
            source => a
                Implies(source, a)
        "#]],
    );
}

#[test]
fn surprising_groupings_get_both_fixes() {
    check(
        &[
            r"a /\ b \/ c",
            r"p /\ a /\ b \/ c",
            "a => b U c",
            r"a U b /\ c",
            "a => b <=> c",
            "- p <= 2",
            "[] ~p",
        ],
        expect![[r#"
            a /\ b \/ c
                And(a, Or(b, c))
                warning: as in `selt`, `\/` binds tighter than `/\` here, so this reads `a /\ (b \/ c)`
                  => a /\ (b \/ c)
                  => (a /\ b) \/ c
            p /\ a /\ b \/ c
                And(p, And(a, Or(b, c)))
                warning: as in `selt`, `\/` binds tighter than `/\` here, so this reads `a /\ (b \/ c)`
                  => p /\ a /\ (b \/ c)
                  => (p /\ a /\ b) \/ c
            a => b U c
                Until(Implies(a, b), c)
                warning: as in `selt`, `=>` binds tighter than `U` here, so this reads `(a => b) U c`
                  => (a => b) U c
                  => a => (b U c)
            a U b /\ c
                Until(a, And(b, c))
                warning: as in `selt`, `/\` binds tighter than `U` here, so this reads `a U (b /\ c)`
                  => a U (b /\ c)
                  => (a U b) /\ c
            a => b <=> c
                Implies(a, Equivalent(b, c))
                warning: as in `selt`, `<=>` binds tighter than `=>` here, so this reads `a => (b <=> c)`
                  => a => (b <=> c)
                  => (a => b) <=> c
            - p <= 2
                Not(AtMost(p, 2))
                warning: this `-` means not, so this reads `- (p <= 2)`
                  => - (p <= 2)
                  => ~ p <= 2
            [] ~p
                Always(Minus(p))
                warning: `~` is the minus of numbers, which keeps a truth as it is; not is written `-`
                  => [] -p
        "#]],
    );
}

#[test]
fn errors_are_in_the_words_of_the_user() {
    check(
        &[
            "[] (a => b",
            "a)",
            r"a /\",
            r"/\ a",
            "(=> a)",
            "a b",
            "( ) a",
            "alwys a",
            "[] a\n[] b",
            "1 <= p <= 2",
            "<>[0,5] a",
            "a %% b",
            "a, b",
            "{a",
            "S.",
            "p <= 99999999999999999999",
            "op f x y = x; f a",
            "op f x = x; f f a",
            "op f x",
            "op f = ",
            "infix 9 x f y = x",
            "output everything",
            "assert a \"yes\"",
        ],
        expect![[r#"
            [] (a => b
                `(`: this parenthesis is never closed => [] (a => b)
            a)
                `)`: this parenthesis closes nothing => a
            a /\
                `/\`: `/\` needs something after it
            /\ a
                `/\`: a formula cannot start with `/\`
            (=> a)
                `=>`: `=>` needs something on its left
            a b
                `b`: an operator is missing between `a` and `b`
            ( ) a
                `( )`: next is written `()` => () a
            alwys a
                `alwys`: `alwys` is no operator => always a
            [] a
            [] b
                `a`: a formula ends with `;` => [] a;
            [] b
            1 <= p <= 2
                `<=`: comparisons cannot be chained => (1 <= p /\ p <= 2)
            <>[0,5] a
                `<>`: a formula has no intervals and says nothing of dates; to bound the time between two events, write `#@ latency FROM TO within N`
            a %% b
                `%%`: `%%` is no operator
            a, b
                `,`: `,` has no meaning in a formula
            {a
                `{a`: a name in braces needs a closing `}`
            S.
                `S.`: `S.` needs a name after it
            p <= 99999999999999999999
                `99999999999999999999`: numbers stop at 9223372036854775807
            op f x y = x; f a
                `f`: `f` takes 2 arguments, not 1
            op f x = x; f f a
                `f`: `f` and its arguments need parentheses here
            op f x
                `op`: this command is written `op NAME PARAMETER... = FORMULA;`
            op f = 
                `=`: a formula is missing here
            infix 9 x f y = x
                `infix`: this command is written `infix [0..5] LEFT NAME RIGHT = FORMULA;`
            output everything
                `output`: this command is written `output` and one of `proof`, `fullproof`, `quiet` and `stepper`
            assert a "yes"
                `assert`: this command is written `assert FORMULA "yes" "no";`
        "#]],
    );
}

#[test]
fn the_notations_of_other_checkers_are_read_or_explained() {
    check(
        &[
            "GF a => FG(b)",
            "XXG p <= 2",
            "[] (a xor b)",
            "a ^ b",
            "a nor b",
            "a NAND b",
            "a implied b",
            "a imply b",
            "a unless b",
            "a M b",
            "[] (a => Y b)",
            "p <> 1",
            "p =< 1",
            "A[] not deadlock",
            "A<>(a)",
            "E<> b",
            "E[] p > 1",
            "AG (a -> EF b)",
            "a => E F b",
            "E [ a U b ]",
            "ALLPATH GLOBALLY a",
            "a --> b",
            "p = 1 ~> q = 1",
            "F<=5 b",
            "G[0,5] b",
            "a U_[1,2] b",
            "LTLSPEC G a",
            "never a",
            "[] fireable(a)",
            "// why\na",
        ],
        expect![[r#"
            GF a => FG(b)
                Implies(Always(Eventually(a)), Eventually(Always(b)))
            XXG p <= 2
                Next(Next(Always(AtMost(p, 2))))
            [] (a xor b)
                `xor`: `xor` is not read; for exactly one of `p` and `q`, write `- (p <=> q)`
            a ^ b
                `^`: `^` is not read; for exactly one of `p` and `q`, write `- (p <=> q)`
            a nor b
                `nor`: `nor` is not read; write `- (p \/ q)`
            a NAND b
                `NAND`: `NAND` is not read; write `- (p /\ q)`
            a implied b
                `implied`: `implied` is not read; write `q => p`
            a imply b
                `imply`: `imply` is not read; write `p => q`
            a unless b
                `unless`: `unless` is not read; write `p W q`
            a M b
                `M`: `M` is not read; write `q U (p /\ q)`
            [] (a => Y b)
                `Y`: `Y` is not read; a formula cannot look at the past, so say it from the earlier step, as in `- q W p` for no `q` before `p`
            p <> 1
                `<>`: `<>` is not read; write `!=`
            p =< 1
                `=<`: `=<` is not read; write `<=`
            A[] not deadlock
                `A[]`: `A[]` is not read; a formula speaks of all runs, so write `[] (not deadlock)`
            A<>(a)
                `A<>`: `A<>` is not read; a formula speaks of all runs, so write `<> (a)`
            E<> b
                `E<>`: `E<>` asks for some run, and a formula speaks of all runs; write `[] - b`, which fails exactly if there is such a run, and then shows it
            E[] p > 1
                `E[]`: `E[]` asks for some run, and a formula speaks of all runs; write `<> - (p > 1)`, which fails exactly if there is such a run, and then shows it
            AG (a -> EF b)
                `EF`: `EF` asks for some run, and a formula speaks of all runs, so it cannot stand in one; to learn whether some run reaches `p`, verify `[] - p` alone
            a => E F b
                `E F`: `E F` asks for some run, and a formula speaks of all runs, so it cannot stand in one; to learn whether some run reaches `p`, verify `[] - p` alone
            E [ a U b ]
                `E`: `E` asks for some run, and a formula speaks of all runs; write `- p`, which fails exactly if there is such a run, and then shows it
            ALLPATH GLOBALLY a
                `ALLPATH`: `ALLPATH` is not read; a formula speaks of all runs without it
            a --> b
                `-->`: `-->` is not read; for leads to, write `[] (a => <> b)`
            p = 1 ~> q = 1
                `~>`: `~>` is not read; for leads to, write `[] ((p = 1) => <> (q = 1))`
            F<=5 b
                `F`: a formula has no intervals and says nothing of dates; to bound the time between two events, write `#@ latency FROM TO within N`
            G[0,5] b
                `G`: a formula has no intervals and says nothing of dates; to bound the time between two events, write `#@ latency FROM TO within N`
            a U_[1,2] b
                `U`: a formula has no intervals and says nothing of dates; to bound the time between two events, write `#@ latency FROM TO within N`
            LTLSPEC G a
                `LTLSPEC`: `LTLSPEC` is not read; write the formula alone
            never a
                `never`: `never` is not read; write `[] - (p)`
            [] fireable(a)
                `fireable`: `fireable` is not read; a transition is true when it fires, so to ask whether it is enabled, compare its places with their weights
            // why
            a
                `//`: a comment starts with `#`
        "#]],
    );
}

#[test]
fn no_repair_guesses_at_the_meaning() {
    check(
        &[
            "[] a => b)",
            "[] (a => b))",
            r"([] a /\ b => c",
            r"[] 0 < p <= q < 3 \/ a",
            "p = 1 = q = 1",
            "a AND b",
            "a adn b",
            "a end b",
            "a on b",
        ],
        expect![[r#"
            [] a => b)
                `)`: this parenthesis closes nothing
            [] (a => b))
                `)`: this parenthesis closes nothing => [] (a => b)
            ([] a /\ b => c
                `(`: this parenthesis is never closed
            [] 0 < p <= q < 3 \/ a
                `<=`: comparisons cannot be chained => [] (0 < p /\ p <= q /\ q < 3) \/ a
            p = 1 = q = 1
                `=`: comparisons cannot be chained
            a AND b
                `AND`: `AND` is no operator => a and b
            a adn b
                `adn`: `adn` is no operator => a and b
            a end b
                `end`: an operator is missing between `a` and `end`
            a on b
                `on`: an operator is missing between `a` and `on`
        "#]],
    );
}

#[test]
fn depth_is_limited_and_length_is_not() {
    for opening in ["(", "- ", "[] ("] {
        let problem = read(&(opening.repeat(MAX_NESTING + 1) + "a")).unwrap_err();
        assert_eq!(problem.kind, ProblemKind::TooLong);
    }
    let long = "(- a) /\\ ".repeat(100_000) + "a";
    assert_eq!(surprises(&long, &read(&long).unwrap()), []);
}

fn soup() -> impl Strategy<Value = String> {
    let pieces = [
        " ", " ", "\n", "a", "p", "1", "F", "U", "or", "G", "é", "□", "{", "}", "(", ")", "[]",
        "<>", "-", "~", "/\\", "\\/", "=>", "<=", "+", "=", ";", "\"", "#", "S.", "L.", ".",
        "op f x =", "infix ", "prefix ", "assert ", " f ",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..10).prop_map(|p| p.concat())
}

fn well_formed() -> impl Strategy<Value = String> {
    let operand =
        prop::sample::select(vec!["a", "[] b", "p <= 2", "- p = 1", "<> p + q = 1", "(a U c)"]);
    let infix = prop::sample::select(vec!["/\\", "\\/", "=>", "<=>", "U", "V"]);
    prop::collection::vec((operand, infix), 0..5).prop_map(|pairs| {
        pairs.iter().map(|(operand, infix)| format!("{operand} {infix} ")).collect::<String>() + "c"
    })
}

proptest! {
    #![proptest_config(Config { cases: 4_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_gives_spans_within_it(text in soup()) {
        match read(&text) {
            Ok(tree) => prop_assert!(tree.nodes().iter().all(|n| text.get(n.span.range()).is_some())),
            Err(problem) => prop_assert!(text.get(problem.span.range()).is_some()),
        }
    }

    #[test]
    fn the_first_fix_keeps_the_meaning_and_the_second_changes_it(text in well_formed()) {
        let shape_of = |text: &str| read(text).map(|tree| shape(text, &tree, tree.root())).unwrap();
        let tree = read(&text).unwrap();
        let loose = loose_prefixes(&text, &tree, false);
        for surprise in surprises(&text, &tree).into_iter().chain(loose) {
            prop_assert!(!surprise.repairs[0].title.starts_with(CHANGES_MEANING));
            prop_assert!(surprise.repairs[1].title.starts_with(CHANGES_MEANING));
            let fixed = |n: usize| apply_edits(&text, &[surprise.repairs[n].edit.clone()]);
            prop_assert_eq!(shape_of(&fixed(0)), shape_of(&text));
            prop_assert_ne!(shape_of(&fixed(1)), shape_of(&text));
        }
    }
}
