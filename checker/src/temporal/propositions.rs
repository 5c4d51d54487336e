//! Evaluates the terms of a formula that have no modality, at one step of a run.

use smallvec::SmallVec;

use super::formula::{Atom, Binary, Formula, Node, Unary};
use super::interner::Interner;
use super::kripke::Rest;
use super::report::{Halt, Obstacle};
use crate::{PlaceId, TransitionId};

/// The number of a combination of truth values, one for each proposition.
pub(super) type Letter = u32;

/// A straight-line program with one value for each node of the formula.
pub(super) struct Propositions {
    values: Vec<i64>,
    /// The node of each proposition.
    roots: Vec<usize>,
    /// For each place up to the last that matters, the value that counts its tokens. Those that do not
    /// matter share a value that nothing reads.
    counters: Vec<u32>,
    /// The nodes that count tokens.
    counting: Vec<usize>,
    rests: Vec<(usize, Rest)>,
    /// Each `Fires` atom, with its transitions in order.
    events: Vec<(usize, Vec<TransitionId>)>,
    /// What depends on the class alone.
    of_class: Vec<Instruction>,
    /// What depends on the transitions that fire from it.
    of_step: Vec<Instruction>,
    letters: Interner<SmallVec<[u64; 1]>>,
}

#[derive(Clone, Copy)]
struct Instruction {
    operator: Binary,
    left: u32,
    right: u32,
    result: u32,
}

impl Propositions {
    /// `roots` are nodes of the formula.
    pub(super) fn new(formula: &Formula, roots: &[usize]) -> Self {
        // One more value stays 0, which makes both unary operators binary. The last is never read.
        let zero = formula.nodes.len();
        let mut program = Self {
            values: vec![0; zero + 2],
            roots: roots.to_vec(),
            counters: Vec::new(),
            counting: Vec::new(),
            rests: Vec::new(),
            events: Vec::new(),
            of_class: Vec::new(),
            of_step: Vec::new(),
            letters: Interner::default(),
        };
        let mut reads_events = vec![false; zero + 1];
        for result in formula.below(roots) {
            let (operator, left, right) = match formula.nodes[result] {
                Node::Atom(ref atom) => {
                    reads_events[result] = matches!(atom, Atom::Fires(_));
                    program.add_atom(result, atom);
                    continue;
                }
                Node::Unary(Unary::Not, a) => (Binary::Equal, zero, a),
                Node::Unary(Unary::Minus, a) => (Binary::Subtract, zero, a),
                Node::Unary(Unary::Next | Unary::Always | Unary::Eventually, _) => {
                    unreachable!("a proposition has no modality")
                }
                Node::Binary(operator, a, b) => (operator, a, b),
            };
            reads_events[result] = reads_events[left] || reads_events[right];
            let list =
                if reads_events[result] { &mut program.of_step } else { &mut program.of_class };
            let [left, right, result] = [left, right, result].map(|node| node as u32);
            list.push(Instruction { operator, left, right, result });
        }
        program
    }

    /// Whether a letter can depend on what fires.
    pub(super) fn reads_events(&self) -> bool {
        !self.events.is_empty()
    }

    /// Whether a letter can depend on more than the marking.
    pub(super) fn reads_more_than_tokens(&self) -> bool {
        self.reads_events() || !self.rests.is_empty()
    }

    /// Moves to a class, given its marked places in order.
    #[inline]
    pub(super) fn load(
        &mut self,
        marked: impl Iterator<Item = (PlaceId, u32)>,
        rest: Rest,
    ) -> Result<(), Halt> {
        let (values, counters) = (&mut self.values[..], &self.counters[..]);
        self.counting.iter().for_each(|&node| values[node] = 0);
        for (place, tokens) in marked {
            let Some(&counter) = counters.get(place.index()) else { break };
            values[counter as usize] = tokens.into();
        }
        self.rests.iter().for_each(|&(node, kind)| self.values[node] = (kind == rest).into());
        execute(&self.of_class, &mut self.values)
    }

    /// Moves to a step from the loaded class. In a step at rest, nothing fires.
    #[inline]
    pub(super) fn fire(&mut self, fired: &[TransitionId]) -> Result<(), Halt> {
        for (node, transitions) in &self.events {
            self.values[*node] = fired.iter().any(|t| transitions.binary_search(t).is_ok()).into();
        }
        execute(&self.of_step, &mut self.values)
    }

    /// Whether the proposition holds in the last step.
    #[inline]
    pub(super) fn is_true(&self, proposition: u32) -> bool {
        self.values[self.roots[proposition as usize]] != 0
    }

    /// Moves to a step from the loaded class, and returns its letter.
    #[inline]
    pub(super) fn letter(&mut self, fired: &[TransitionId]) -> Result<Letter, Halt> {
        self.fire(fired)?;
        let word = |roots: &[usize]| {
            roots.iter().rev().fold(0, |word, &root| word << 1 | u64::from(self.values[root] != 0))
        };
        Ok(self.letters.intern(&self.roots.chunks(64).map(word).collect()))
    }

    pub(super) fn holds(&self, letter: Letter, proposition: u32) -> bool {
        self.letters[letter][proposition as usize / 64] >> (proposition % 64) & 1 == 1
    }

    fn add_atom(&mut self, node: usize, atom: &Atom) {
        match atom {
            Atom::Integer(value) => self.values[node] = *value,
            Atom::Tokens(place) => {
                let unread = self.values.len() as u32 - 1;
                self.counters.resize(self.counters.len().max(place.index() + 1), unread);
                self.counters[place.index()] = node as u32;
                self.counting.push(node);
            }
            Atom::Fires(transitions) => {
                let mut transitions = transitions.clone();
                transitions.sort_unstable();
                self.events.push((node, transitions));
            }
            Atom::Dead => self.rests.push((node, Rest::Dead)),
            Atom::Divergent => self.rests.push((node, Rest::Divergent)),
        }
    }
}

#[inline]
fn execute(instructions: &[Instruction], values: &mut [i64]) -> Result<(), Halt> {
    for &Instruction { operator, left, right, result } in instructions {
        values[result as usize] = apply(operator, values[left as usize], values[right as usize])
            .ok_or(Halt::Obstacle(Obstacle::Arithmetic))?;
    }
    Ok(())
}

/// `None` if the result does not fit.
#[inline]
fn apply(operator: Binary, a: i64, b: i64) -> Option<i64> {
    let holds = match operator {
        Binary::Add => return a.checked_add(b),
        Binary::Subtract => return a.checked_sub(b),
        Binary::Multiply => return a.checked_mul(b),
        Binary::And => (a != 0) & (b != 0),
        Binary::Or => (a | b) != 0,
        Binary::Implies => (a == 0) | (b != 0),
        Binary::Equivalent => (a != 0) == (b != 0),
        Binary::Less => a < b,
        Binary::AtMost => a <= b,
        Binary::Equal => a == b,
        Binary::Unequal => a != b,
        Binary::AtLeast => a >= b,
        Binary::Greater => a > b,
        Binary::Until | Binary::Release => unreachable!("a proposition has no modality"),
    };
    Some(holds.into())
}
