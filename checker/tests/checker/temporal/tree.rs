//! Formulas as trees: random ones, and ones in prefix notation.

use proptest::prelude::*;
use tinalens_checker::temporal::{Atom, Binary, Formula, FormulaBuilder, Term, Unary};
use tinalens_checker::{Net, PlaceId, TransitionId};

#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    Atom(Atom),
    Unary(Unary, Box<Tree>),
    Binary(Binary, Box<Tree>, Box<Tree>),
}

const UNARY: [(&str, Unary); 5] = [
    ("-", Unary::Not),
    ("()", Unary::Next),
    ("[]", Unary::Always),
    ("<>", Unary::Eventually),
    ("~", Unary::Minus),
];

/// Six connectives, six comparisons, then arithmetic.
const BINARY: [(&str, Binary); 15] = [
    ("and", Binary::And),
    ("or", Binary::Or),
    ("=>", Binary::Implies),
    ("<=>", Binary::Equivalent),
    ("U", Binary::Until),
    ("V", Binary::Release),
    ("<", Binary::Less),
    ("<=", Binary::AtMost),
    ("=", Binary::Equal),
    ("!=", Binary::Unequal),
    (">=", Binary::AtLeast),
    (">", Binary::Greater),
    ("+", Binary::Add),
    ("minus", Binary::Subtract),
    ("*", Binary::Multiply),
];

impl Tree {
    /// Every operator stands before its operands, as in `[] => ask <> reply`.
    pub fn read(net: &Net, text: &str) -> Self {
        let mut words = text.split_whitespace();
        let tree = Self::take(net, &mut words);
        assert_eq!(words.next(), None);
        tree
    }

    fn take<'a>(net: &Net, words: &mut impl Iterator<Item = &'a str>) -> Self {
        let word = words.next().unwrap();
        if let Some(&(_, operator)) = UNARY.iter().find(|entry| entry.0 == word) {
            return Self::unary(operator, Self::take(net, words));
        }
        if let Some(&(_, operator)) = BINARY.iter().find(|entry| entry.0 == word) {
            return Self::binary(operator, Self::take(net, words), Self::take(net, words));
        }
        let is_named =
            |&t: &TransitionId| net[t].name == word || net[t].label.as_deref() == Some(word);
        let transitions: Vec<_> = net.transition_ids().filter(is_named).collect();
        Self::Atom(match (word, net.place_ids().find(|&place| net[place].name == word)) {
            ("dead", _) => Atom::Dead,
            ("div", _) => Atom::Divergent,
            (_, Some(place)) => Atom::Tokens(place),
            _ if transitions.is_empty() => Atom::Integer(word.parse().unwrap()),
            _ => Atom::Fires(transitions),
        })
    }

    pub fn unary(operator: Unary, operand: Self) -> Self {
        Self::Unary(operator, operand.into())
    }

    pub fn binary(operator: Binary, left: Self, right: Self) -> Self {
        Self::Binary(operator, left.into(), right.into())
    }

    pub fn build(&self, builder: &mut FormulaBuilder) -> Term {
        match self {
            Self::Atom(atom) => builder.atom(atom.clone()),
            Self::Unary(operator, a) => {
                let a = a.build(builder);
                builder.unary(*operator, a).unwrap()
            }
            Self::Binary(operator, a, b) => {
                let (a, b) = (a.build(builder), b.build(builder));
                builder.binary(*operator, a, b).unwrap()
            }
        }
    }

    pub fn formula(&self) -> Formula {
        let mut builder = FormulaBuilder::default();
        let root = self.build(&mut builder);
        builder.finish(root)
    }

    /// This tree and all below it.
    pub fn subtrees(&self) -> Vec<&Self> {
        let below = match self {
            Self::Atom(_) => Vec::new(),
            Self::Unary(_, a) => a.subtrees(),
            Self::Binary(_, a, b) => [a.subtrees(), b.subtrees()].concat(),
        };
        [vec![self], below].concat()
    }

    /// The same tree with its indices folded into those of the net.
    pub fn fitted(&self, net: &Net) -> Self {
        match self {
            Self::Atom(Atom::Tokens(place)) => {
                Self::Atom(Atom::Tokens(PlaceId::new(place.index() % net.places.len())))
            }
            Self::Atom(Atom::Fires(transitions)) => {
                let fit = |t: &TransitionId| TransitionId::new(t.index() % net.transitions.len());
                Self::Atom(Atom::Fires(transitions.iter().map(fit).collect()))
            }
            Self::Atom(_) => self.clone(),
            Self::Unary(operator, a) => Self::unary(*operator, a.fitted(net)),
            Self::Binary(operator, a, b) => Self::binary(*operator, a.fitted(net), b.fitted(net)),
        }
    }
}

fn binaries(
    operators: std::ops::Range<usize>,
    operand: BoxedStrategy<Tree>,
) -> impl Strategy<Value = Tree> {
    (operators, operand.clone(), operand).prop_map(|(at, a, b)| Tree::binary(BINARY[at].1, a, b))
}

/// Formulas without modalities, to be [`Tree::fitted`].
pub fn propositions() -> BoxedStrategy<Tree> {
    let transitions = prop::collection::vec((0..84u32).prop_map(TransitionId), 1..3);
    let atoms = prop_oneof![
        8 => (0..60u32).prop_map(|place| Atom::Tokens(PlaceId(place))),
        4 => transitions.prop_map(Atom::Fires),
        1 => (0..3i64).prop_map(Atom::Integer),
        1 => Just(Atom::Dead),
        1 => Just(Atom::Divergent),
    ];
    let atoms = atoms.prop_map(Tree::Atom).boxed();
    let numbers = prop_oneof![
        3 => atoms.clone(),
        2 => (0..3i64).prop_map(|value| Tree::Atom(Atom::Integer(value))),
        3 => binaries(12..15, atoms.clone()),
        1 => atoms.clone().prop_map(|a| Tree::unary(Unary::Minus, a)),
    ];
    prop_oneof![
        3 => atoms.clone(),
        2 => atoms.clone().prop_map(|a| Tree::unary(Unary::Not, a)),
        2 => binaries(6..12, numbers.boxed()),
        1 => binaries(0..4, atoms),
    ]
    .boxed()
}

/// Formulas with a few modalities, to be [`Tree::fitted`].
pub fn trees() -> BoxedStrategy<Tree> {
    (0..3).fold(propositions(), |inner, depth| {
        prop_oneof![
            2 - depth => propositions(),
            5 => (0..4usize, inner.clone()).prop_map(|(at, a)| Tree::unary(UNARY[at].1, a)),
            1 => inner.clone().prop_map(|a| {
                Tree::unary(Unary::Always, Tree::unary(Unary::Eventually, a))
            }),
            4 => binaries(0..6, inner),
        ]
        .boxed()
    })
}
