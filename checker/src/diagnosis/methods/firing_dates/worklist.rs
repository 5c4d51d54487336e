//! The variables whose atoms must be looked at again.

use super::constraints::Variable;

/// Gives its variables in sweeps, down and up in turn (Yen, 1970). Lower bounds push dates back along the
/// order of the firings and deadlines pull them forward, so one sweep follows a whole chain of either.
pub(super) struct Worklist {
    words: Vec<u64>,
    count: usize,
    /// The variable that was given last.
    position: usize,
    is_rising: bool,
}

impl Worklist {
    pub(super) fn new(variables: usize) -> Self {
        Self { words: vec![0; variables.div_ceil(64)], count: 0, position: 0, is_rising: false }
    }

    #[inline]
    pub(super) fn push(&mut self, variable: Variable) {
        let (word, bit) = (&mut self.words[variable as usize / 64], 1 << (variable % 64));
        self.count += usize::from(*word & bit == 0);
        *word |= bit;
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Variable> {
        self.count = self.count.checked_sub(1)?;
        self.position = self.next().or_else(|| {
            self.is_rising = !self.is_rising;
            self.next()
        })?;
        self.words[self.position / 64] &= !(1 << (self.position % 64));
        Some(self.position as Variable)
    }

    pub(super) fn clear(&mut self) {
        while self.pop().is_some() {}
    }

    /// The nearest variable in the direction of the sweep.
    #[inline]
    fn next(&self) -> Option<usize> {
        let (mut index, bit) = (self.position / 64, self.position % 64);
        let ahead = if self.is_rising { u64::MAX << bit } else { u64::MAX >> (63 - bit) };
        let mut word = self.words[index] & ahead;
        while word == 0 {
            index = if self.is_rising { index + 1 } else { index.checked_sub(1)? };
            word = *self.words.get(index)?;
        }
        let bit = if self.is_rising { word.trailing_zeros() } else { word.ilog2() };
        Some(64 * index + bit as usize)
    }
}
