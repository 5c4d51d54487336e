//! Formulas in negation normal form, over propositions.
//!
//! Each largest term without a modality is one proposition, however long it is. Terms are simplified
//! as they are built, by the rules for pure eventualities and purely universal formulas of Etessami
//! and Holzmann, *Optimizing Büchi Automata* (CONCUR 2000).

use hashbrown::HashMap;

use super::formula::{Binary, Formula, Node, Unary};

/// A position in a [`NormalForm`]. Operands come before their users.
pub(super) type LtlId = u32;

pub(super) const TRUE: LtlId = 0;
pub(super) const FALSE: LtlId = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Ltl {
    Constant(bool),
    /// The proposition with this number has this value.
    Literal(u32, bool),
    And(LtlId, LtlId),
    Or(LtlId, LtlId),
    Next(LtlId),
    Until(LtlId, LtlId),
    Release(LtlId, LtlId),
}

/// The negation of a formula: what a counter-example satisfies.
#[derive(Clone)]
pub(super) struct NormalForm {
    pub(super) nodes: Vec<Ltl>,
    pub(super) root: LtlId,
    /// For each proposition, its position among the nodes of the formula.
    pub(super) propositions: Vec<usize>,
    /// For each node, whether the automaton only carries it along, as a condition on cycles. Empty if
    /// none is.
    pub(super) conditions: Vec<bool>,
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Ltl>,
    kinds: Vec<Kind>,
    known: HashMap<Ltl, LtlId>,
}

#[derive(Clone, Copy)]
struct Kind {
    /// It holds of a run if it holds of some suffix.
    is_eventual: bool,
    /// If it holds of a run, it holds of every suffix.
    is_universal: bool,
}

/// A term and its negation.
type Signed = (LtlId, LtlId);

impl NormalForm {
    /// `known` gives the value of those terms without a modality that have only one.
    pub(super) fn negating(formula: &Formula, known: impl Fn(usize) -> Option<bool>) -> Self {
        let mut builder = Builder::default();
        for value in [true, false] {
            builder.intern(Ltl::Constant(value));
        }
        let is_modal = formula.modal_nodes();
        let mut propositions = Vec::new();
        let mut signed: Vec<Option<Signed>> = vec![None; formula.nodes.len()];
        let mut operand = |builder: &mut Builder, signed: &mut [Option<Signed>], node: usize| {
            *signed[node].get_or_insert_with(|| match known(node) {
                Some(true) => (TRUE, FALSE),
                Some(false) => (FALSE, TRUE),
                None => {
                    let number = propositions.len() as u32;
                    propositions.push(node);
                    let holds = builder.intern(Ltl::Literal(number, true));
                    (holds, builder.intern(Ltl::Literal(number, false)))
                }
            })
        };
        for (position, node) in formula.nodes.iter().enumerate().filter(|&(at, _)| is_modal[at]) {
            signed[position] = Some(match *node {
                Node::Unary(operator, a) => {
                    let a = operand(&mut builder, &mut signed, a);
                    builder.unary(operator, a)
                }
                Node::Binary(operator, a, b) => {
                    let [a, b] = [a, b].map(|node| operand(&mut builder, &mut signed, node));
                    builder.binary(operator, a, b)
                }
                Node::Atom(_) => unreachable!("an atom has no modality"),
            });
        }
        let (_, root) = operand(&mut builder, &mut signed, formula.root());
        Self { nodes: builder.nodes, root, propositions, conditions: Vec::new() }
    }

    /// This form with some nodes replaced by constants, and with two more demands on formulas without
    /// a modality: that each of `often` holds again and again, and that all of `finally` hold from
    /// some point on.
    pub(super) fn narrowed(
        &self,
        constant: impl Fn(LtlId) -> Option<bool>,
        often: &[LtlId],
        finally: &[LtlId],
    ) -> Self {
        let (mut builder, mut ids) = (Builder::default(), Vec::<LtlId>::new());
        for value in [true, false] {
            builder.intern(Ltl::Constant(value));
        }
        for (id, &node) in (0..).zip(&self.nodes) {
            let new = |old: LtlId| ids[old as usize];
            ids.push(match constant(id).map_or(node, Ltl::Constant) {
                leaf @ (Ltl::Constant(_) | Ltl::Literal(..)) => builder.intern(leaf),
                Ltl::And(a, b) => builder.and(new(a), new(b)),
                Ltl::Or(a, b) => builder.or(new(a), new(b)),
                Ltl::Next(a) => builder.next(new(a)),
                Ltl::Until(a, b) => builder.until(new(a), new(b)),
                Ltl::Release(a, b) => builder.release(new(a), new(b)),
            });
        }
        let mut lasting = finally.iter().fold(TRUE, |all, &id| builder.and(all, ids[id as usize]));
        for &id in often {
            let some_day = builder.until(TRUE, ids[id as usize]);
            lasting = builder.and(lasting, some_day);
        }
        let always = builder.release(FALSE, lasting);
        let in_the_end = builder.until(TRUE, always);
        let root = builder.and(ids[self.root as usize], in_the_end);
        let propositions = self.propositions.clone();
        Self { nodes: builder.nodes, root, propositions, conditions: Vec::new() }
    }

    pub(super) fn is_condition(&self, id: LtlId) -> bool {
        self.conditions.get(id as usize) == Some(&true)
    }

    /// For each node, whether it holds of the word that repeats one letter for ever.
    pub(super) fn on_constant_word(&self, is_true: impl Fn(u32) -> bool) -> Vec<bool> {
        let mut holds: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            holds.push(match node {
                Ltl::Constant(value) => value,
                Ltl::Literal(number, value) => is_true(number) == value,
                Ltl::And(a, b) => holds[a as usize] && holds[b as usize],
                Ltl::Or(a, b) => holds[a as usize] || holds[b as usize],
                Ltl::Next(b) | Ltl::Until(_, b) | Ltl::Release(_, b) => holds[b as usize],
            });
        }
        holds
    }

    /// If this form only says that one of some literals holds some day, these literals. The formula
    /// is then an invariant.
    pub(super) fn goals(&self) -> Option<Vec<(u32, bool)>> {
        let alternatives = self.reachable(|node| matches!(node, Ltl::Or(..))).map(|id| self[id]);
        (alternatives.filter(|node| !matches!(node, Ltl::Or(..))))
            .map(|node| match node {
                Ltl::Until(TRUE, goal) => match self[goal] {
                    Ltl::Literal(proposition, value) => Some((proposition, value)),
                    _ => None,
                },
                _ => None,
            })
            .collect()
    }

    /// Whether a step in which nothing fires can matter, even to propositions that read no event.
    pub(super) fn counts_steps(&self) -> bool {
        self.has(|node| matches!(node, Ltl::Next(_)))
    }

    /// Whether some part of this form is of the wanted kind.
    pub(super) fn has(&self, is_wanted: impl Fn(Ltl) -> bool) -> bool {
        self.reachable(|_| true).any(|id| is_wanted(self[id]))
    }

    /// The root, and the operands of each such node that is `entered`.
    pub(super) fn reachable(&self, entered: impl Fn(Ltl) -> bool) -> impl Iterator<Item = LtlId> {
        let mut is_reached = vec![false; self.nodes.len()];
        is_reached[self.root as usize] = true;
        self.nodes.iter().enumerate().rev().filter_map(move |(position, &node)| {
            if is_reached[position] && entered(node) {
                let operands = match node {
                    Ltl::Constant(_) | Ltl::Literal(..) => None,
                    Ltl::Next(a) => Some([a, a]),
                    Ltl::And(a, b) | Ltl::Or(a, b) | Ltl::Until(a, b) | Ltl::Release(a, b) => {
                        Some([a, b])
                    }
                };
                operands.into_iter().flatten().for_each(|id| is_reached[id as usize] = true);
            }
            is_reached[position].then_some(position as LtlId)
        })
    }
}

impl std::ops::Index<LtlId> for NormalForm {
    type Output = Ltl;

    fn index(&self, id: LtlId) -> &Ltl {
        &self.nodes[id as usize]
    }
}

impl Builder {
    fn unary(&mut self, operator: Unary, (a, not_a): Signed) -> Signed {
        match operator {
            Unary::Not => (not_a, a),
            Unary::Next => (self.next(a), self.next(not_a)),
            Unary::Always => (self.release(FALSE, a), self.until(TRUE, not_a)),
            Unary::Eventually => (self.until(TRUE, a), self.release(FALSE, not_a)),
            Unary::Minus => unreachable!("a number has no modality"),
        }
    }

    fn binary(&mut self, operator: Binary, (a, not_a): Signed, (b, not_b): Signed) -> Signed {
        match operator {
            Binary::And => (self.and(a, b), self.or(not_a, not_b)),
            Binary::Or => (self.or(a, b), self.and(not_a, not_b)),
            Binary::Implies => (self.or(not_a, b), self.and(a, not_b)),
            Binary::Equivalent => {
                let [both, neither, only_a, only_b] =
                    [(a, b), (not_a, not_b), (a, not_b), (not_a, b)].map(|(a, b)| self.and(a, b));
                (self.or(both, neither), self.or(only_a, only_b))
            }
            Binary::Until => (self.until(a, b), self.release(not_a, not_b)),
            Binary::Release => (self.release(a, b), self.until(not_a, not_b)),
            Binary::Less
            | Binary::AtMost
            | Binary::Equal
            | Binary::Unequal
            | Binary::AtLeast
            | Binary::Greater
            | Binary::Add
            | Binary::Subtract
            | Binary::Multiply => unreachable!("a number has no modality"),
        }
    }

    fn and(&mut self, a: LtlId, b: LtlId) -> LtlId {
        match (a.min(b), a.max(b)) {
            (TRUE, other) => other,
            (FALSE, _) => FALSE,
            _ if a == b => a,
            (a, b) => self.intern(Ltl::And(a, b)),
        }
    }

    fn or(&mut self, a: LtlId, b: LtlId) -> LtlId {
        match (a.min(b), a.max(b)) {
            (TRUE, _) => TRUE,
            (FALSE, other) => other,
            _ if a == b => a,
            (a, b) => self.intern(Ltl::Or(a, b)),
        }
    }

    fn next(&mut self, a: LtlId) -> LtlId {
        let kind = self.kinds[a as usize];
        if kind.is_eventual && kind.is_universal { a } else { self.intern(Ltl::Next(a)) }
    }

    fn until(&mut self, a: LtlId, b: LtlId) -> LtlId {
        let repeats = matches!(self.nodes[b as usize], Ltl::Until(inner, _) if inner == a);
        if a == FALSE || a == b || repeats || self.kinds[b as usize].is_eventual {
            return b;
        }
        self.intern(Ltl::Until(a, b))
    }

    fn release(&mut self, a: LtlId, b: LtlId) -> LtlId {
        let repeats = matches!(self.nodes[b as usize], Ltl::Release(inner, _) if inner == a);
        if a == TRUE || a == b || repeats || self.kinds[b as usize].is_universal {
            return b;
        }
        self.intern(Ltl::Release(a, b))
    }

    fn intern(&mut self, node: Ltl) -> LtlId {
        *self.known.entry(node).or_insert_with(|| {
            let kind = |id: LtlId| self.kinds[id as usize];
            let both = |a: LtlId, b: LtlId| Kind {
                is_eventual: kind(a).is_eventual && kind(b).is_eventual,
                is_universal: kind(a).is_universal && kind(b).is_universal,
            };
            let kind = match node {
                Ltl::Constant(_) => Kind { is_eventual: true, is_universal: true },
                Ltl::Literal(..) => Kind { is_eventual: false, is_universal: false },
                Ltl::And(a, b) | Ltl::Or(a, b) => both(a, b),
                Ltl::Next(a) => kind(a),
                Ltl::Until(a, b) => Kind { is_eventual: a == TRUE, ..both(a, b) },
                Ltl::Release(a, b) => Kind { is_universal: a == FALSE, ..both(a, b) },
            };
            self.kinds.push(kind);
            self.nodes.push(node);
            self.nodes.len() as LtlId - 1
        })
    }
}
