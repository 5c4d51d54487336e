//! Formulas, as flat graphs of terms.
//!
//! A term refers to its operands by number, and equal terms are stored once. Nothing that walks a
//! formula recurses, so its depth is limited only by memory.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use crate::{PlaceId, TransitionId};

/// A formula of state/event linear temporal logic, made by a [`FormulaBuilder`].
///
/// Every term without a modality has an integer value, and is true if that is not 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    /// Operands come before their users and are positions in this list. The root is last.
    pub(super) nodes: Vec<Node<usize>>,
    /// For each node, the term that its builder gave for it.
    pub(super) terms: Vec<Term>,
}

/// A subformula. It has a meaning only for the builder that returned it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(usize);

/// A term without operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Atom {
    /// A constant. True is 1 and false is 0.
    Integer(i64),
    /// The number of tokens in a place.
    Tokens(PlaceId),
    /// Whether one of these transitions takes part in the next firing.
    Fires(Vec<TransitionId>),
    /// Whether nothing can fire any more.
    Dead,
    /// Whether the net is timed and can wait for ever instead of firing.
    Divergent,
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unary {
    /// Logical negation.
    Not,
    /// Arithmetic negation.
    Minus,
    /// The operand holds after the next step.
    Next,
    /// The operand holds now and at every later step.
    Always,
    /// The operand holds now or at some later step.
    Eventually,
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// Both hold.
    And,
    /// At least one holds.
    Or,
    /// The right one holds if the left one does.
    Implies,
    /// Both hold, or neither does.
    Equivalent,
    /// The right one holds at some step, and the left one at every step before that.
    Until,
    /// The right one holds up to and including the first step at which the left one does, or for ever.
    Release,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `=`
    Equal,
    /// `!=`
    Unequal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
}

/// An operator on numbers was given a term with a modality, which has no value at a single step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a formula with a temporal operator cannot be used as a number")]
pub struct ModalOperand(pub Term);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node<T> {
    Atom(Atom),
    Unary(Unary, T),
    Binary(Binary, T, T),
}

/// Builds formulas from their leaves up. One builder can serve many formulas, which share terms.
///
/// ```
/// use tinalens_checker::PlaceId;
/// use tinalens_checker::temporal::{Atom, Binary, FormulaBuilder, Unary};
///
/// // [] (p0 <= 1)
/// let mut builder = FormulaBuilder::default();
/// let (tokens, one) = (builder.atom(Atom::Tokens(PlaceId(0))), builder.atom(Atom::Integer(1)));
/// let safe = builder.binary(Binary::AtMost, tokens, one)?;
/// let always = builder.unary(Unary::Always, safe)?;
/// assert!(builder.binary(Binary::Add, always, one).is_err());
/// let formula = builder.finish(always);
/// # Ok::<(), tinalens_checker::temporal::ModalOperand>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct FormulaBuilder {
    nodes: Vec<Node<Term>>,
    is_modal: Vec<bool>,
    known: HashMap<Node<Term>, Term>,
}

impl Term {
    /// The terms of one builder are numbered from 0, in the order in which they were first built.
    pub fn index(self) -> usize {
        self.0
    }
}

impl Formula {
    pub(super) fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// For each node, whether it has a modality anywhere in it.
    pub(super) fn modal_nodes(&self) -> Vec<bool> {
        let mut is_modal: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            is_modal.push(node.is_modality() || node.operands().any(|operand| is_modal[operand]));
        }
        is_modal
    }

    /// These nodes and all that they are built from, in order.
    pub(super) fn below(&self, roots: &[usize]) -> impl Iterator<Item = usize> + use<> {
        let mut is_needed = vec![false; self.nodes.len()];
        roots.iter().for_each(|&root| is_needed[root] = true);
        for (position, node) in self.nodes.iter().enumerate().rev() {
            if is_needed[position] {
                node.operands().for_each(|operand| is_needed[operand] = true);
            }
        }
        (0..is_needed.len()).filter(move |&position| is_needed[position])
    }

    /// The formula that applies these operators, innermost first, to one node of this one.
    pub(super) fn wrapping(&self, node: usize, operators: &[Unary]) -> Self {
        let mut builder = FormulaBuilder::default();
        let mut terms = vec![Term(0); self.nodes.len()];
        for position in self.below(&[node]) {
            terms[position] = builder.intern(self.nodes[position].map(|operand| terms[operand]));
        }
        let wrap = |inner, &operator: &Unary| builder.intern(Node::Unary(operator, inner));
        let root = operators.iter().fold(terms[node], wrap);
        builder.finish(root)
    }
}

impl FormulaBuilder {
    /// The term that is this atom.
    pub fn atom(&mut self, atom: Atom) -> Term {
        self.intern(Node::Atom(atom))
    }

    /// Applies an operator to a term of this builder.
    pub fn unary(&mut self, operator: Unary, operand: Term) -> Result<Term, ModalOperand> {
        self.apply(Node::Unary(operator, operand))
    }

    /// Applies an operator to two terms of this builder.
    pub fn binary(
        &mut self,
        operator: Binary,
        left: Term,
        right: Term,
    ) -> Result<Term, ModalOperand> {
        self.apply(Node::Binary(operator, left, right))
    }

    /// Whether the term has a temporal operator anywhere in it.
    pub fn is_modal(&self, term: Term) -> bool {
        self.is_modal[term.0]
    }

    /// The number of distinct terms built so far.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether no term has been built.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The formula that is this term. It holds only the terms that `root` is built from.
    pub fn finish(&self, root: Term) -> Formula {
        let (mut needed, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(term) = pending.pop() {
            if needed.insert(term) {
                pending.extend(self.nodes[term.0].operands());
            }
        }
        let terms: Vec<Term> = needed.into_iter().collect();
        let position = |term: Term| terms.partition_point(|&other| other < term);
        let nodes = terms.iter().map(|term| self.nodes[term.0].map(position)).collect();
        Formula { nodes, terms }
    }

    fn apply(&mut self, node: Node<Term>) -> Result<Term, ModalOperand> {
        match node.operands().find(|&operand| node.takes_numbers() && self.is_modal(operand)) {
            Some(operand) => Err(ModalOperand(operand)),
            None => Ok(self.intern(node)),
        }
    }

    fn intern(&mut self, node: Node<Term>) -> Term {
        *self.known.entry(node).or_insert_with_key(|node| {
            let is_modal = node.is_modality() || node.operands().any(|term| self.is_modal[term.0]);
            self.is_modal.push(is_modal);
            self.nodes.push(node.clone());
            Term(self.nodes.len() - 1)
        })
    }
}

impl<T: Copy> Node<T> {
    pub(super) fn operands(&self) -> impl Iterator<Item = T> + use<T> {
        let operands = match *self {
            Self::Atom(_) => [None, None],
            Self::Unary(_, operand) => [Some(operand), None],
            Self::Binary(_, left, right) => [Some(left), Some(right)],
        };
        operands.into_iter().flatten()
    }

    pub(super) fn map<U>(&self, renumber: impl Fn(T) -> U) -> Node<U> {
        match *self {
            Self::Atom(ref atom) => Node::Atom(atom.clone()),
            Self::Unary(operator, operand) => Node::Unary(operator, renumber(operand)),
            Self::Binary(operator, left, right) => {
                Node::Binary(operator, renumber(left), renumber(right))
            }
        }
    }

    pub(super) fn is_modality(&self) -> bool {
        matches!(
            self,
            Self::Unary(Unary::Next | Unary::Always | Unary::Eventually, _)
                | Self::Binary(Binary::Until | Binary::Release, ..)
        )
    }

    fn takes_numbers(&self) -> bool {
        use Binary::{And, Equivalent, Implies, Or, Release, Until};
        match self {
            Self::Atom(_) => false,
            Self::Unary(operator, _) => *operator == Unary::Minus,
            Self::Binary(operator, ..) => {
                !matches!(operator, And | Or | Implies | Equivalent | Until | Release)
            }
        }
    }
}
