//! Natural numbers in unary, added by totalisers (Bailleux and Boufkhad, CP 2003).
//!
//! Literal `k` of a count says that the number is at least `k`. A count may *saturate*: its last literal
//! then stands for any number from there on. Each clause here is true of the numbers themselves, so
//! saturation can lose information but never a solution.

use smallvec::SmallVec;

use super::{FALSE, Lit, Solver, TRUE};

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Count {
    lits: SmallVec<[Lit; 4]>,
    saturates: bool,
}

/// How many literals a count may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cap {
    /// The number is no larger.
    AtMost(usize),
    /// The number may be larger.
    Saturating(usize),
}

impl Cap {
    pub(crate) fn len(self) -> usize {
        let (Self::AtMost(len) | Self::Saturating(len)) = self;
        len
    }
}

impl Count {
    pub(crate) fn constant(number: usize, cap: Cap) -> Self {
        Self {
            lits: smallvec::smallvec![TRUE; number.min(cap.len())],
            saturates: number > cap.len(),
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.lits.is_empty() && !self.saturates
    }

    pub(crate) fn len(&self) -> usize {
        self.lits.len()
    }

    /// A literal that holds if the number is at least `k`. The converse is true up to [`Self::len`], and
    /// for every `k` unless the count saturates.
    pub(crate) fn at_least(&self, k: usize) -> Lit {
        match k.min(if self.saturates { self.len() } else { k }).checked_sub(1) {
            None => TRUE,
            Some(index) => self.lits.get(index).copied().unwrap_or(FALSE),
        }
    }

    /// A literal that holds only if the number is at least `k`.
    pub(crate) fn surely_at_least(&self, k: usize) -> Lit {
        if k > self.len() { FALSE } else { self.at_least(k) }
    }

    /// Two literals that hold if the number is this one.
    pub(crate) fn is(&self, number: usize) -> [Lit; 2] {
        [self.at_least(number), !self.surely_at_least(number + 1)]
    }

    /// The number times a positive factor, saturating beyond `most` literals.
    pub(crate) fn times(&self, factor: u64, most: usize) -> Self {
        let factor = usize::try_from(factor).unwrap_or(usize::MAX);
        let lits = self.lits.iter().flat_map(|&lit| std::iter::repeat_n(lit, factor));
        let saturates = self.saturates || self.len().saturating_mul(factor) > most;
        Self { lits: lits.take(most).collect(), saturates }
    }

    /// The cap of this count, where that is tighter than the given one.
    pub(crate) fn within(&self, cap: Cap) -> Cap {
        Self::sum_within(self, &Self::default(), cap)
    }

    fn sum_within(a: &Self, b: &Self, cap: Cap) -> Cap {
        match (a.len() + b.len(), a.saturates || b.saturates) {
            (len, false) if len <= cap.len() => Cap::AtMost(len),
            _ => cap,
        }
    }
}

impl Solver {
    pub(crate) fn fresh_count(&mut self, cap: Cap) -> Count {
        let lits: SmallVec<[Lit; 4]> = (0..cap.len()).map(|_| self.fresh()).collect();
        lits.windows(2).for_each(|pair| self.add([pair[0], !pair[1]]));
        Count { lits, saturates: matches!(cap, Cap::Saturating(_)) }
    }

    /// The same number, without the literals that are known to be false.
    pub(crate) fn simplest_count(&self, count: &Count) -> Count {
        let lits = count.lits.iter().map(|&lit| self.simplest(lit));
        let lits: SmallVec<[Lit; 4]> = lits.take_while(|&lit| lit != FALSE).collect();
        Count { saturates: count.saturates && lits.len() == count.len(), lits }
    }

    /// The same number within a cap, which it must obey. It saturates no sooner than the cap does.
    pub(crate) fn capped(&mut self, count: &Count, cap: Cap) -> Count {
        if count.len() < cap.len() && !count.saturates {
            return count.clone();
        }
        if count.len() < cap.len() {
            let longer = self.fresh_count(cap);
            self.equate_counts(TRUE, count, &longer);
            return self.simplest_count(&longer);
        }
        let saturates = count.saturates || count.len() > cap.len();
        if let Cap::AtMost(most) = cap {
            self.add([!count.surely_at_least(most + 1)]);
        }
        let lits = count.lits[..cap.len()].into();
        Count { lits, saturates: saturates && matches!(cap, Cap::Saturating(_)) }
    }

    pub(crate) fn assert_sum(&mut self, a: &Count, b: &Count, sum: &Count) {
        // Leading literals that are true, and numbers beyond the sum's, would only repeat clauses.
        let from = |count: &Count| count.lits.iter().take_while(|&&lit| lit == TRUE).count();
        for i in from(a)..=a.len() {
            for j in from(b)..=b.len().min((sum.len() + 1).saturating_sub(i).max(from(b))) {
                self.add([!a.at_least(i), !b.at_least(j), sum.at_least(i + j)]);
                self.add([!sum.surely_at_least(i + j + 1), a.at_least(i + 1), b.at_least(j + 1)]);
            }
        }
    }

    pub(crate) fn sum(&mut self, a: &Count, b: &Count, cap: Cap) -> Count {
        if a.is_zero() || b.is_zero() {
            return self.capped(if a.is_zero() { b } else { a }, cap);
        }
        let sum = self.fresh_count(Count::sum_within(a, b, cap));
        self.assert_sum(a, b, &sum);
        self.simplest_count(&sum)
    }

    pub(crate) fn total(&mut self, counts: &[Count], cap: Cap) -> Count {
        match counts {
            [] => Count::default(),
            [count] => self.capped(count, cap),
            _ => {
                let (left, right) = counts.split_at(counts.len() / 2);
                let (left, right) = (self.total(left, cap), self.total(right, cap));
                self.sum(&left, &right, cap)
            }
        }
    }

    /// The two numbers are equal if `guard` holds.
    pub(crate) fn equate_counts(&mut self, guard: Lit, a: &Count, b: &Count) {
        for k in (1..=a.len().max(b.len())).filter(|_| a != b) {
            self.add([!guard, !a.surely_at_least(k), b.at_least(k)]);
            self.add([!guard, !b.surely_at_least(k), a.at_least(k)]);
        }
    }

    /// In the model that was found last, as far as the count tells.
    pub(crate) fn number(&self, count: &Count) -> usize {
        count.lits.iter().take_while(|&&lit| self.holds(lit)).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;
    use crate::budget::Meter;

    #[test]
    fn a_sum_keeps_every_true_solution_and_is_exact_unless_it_saturates() {
        let caps = [Cap::AtMost(2), Cap::AtMost(4), Cap::Saturating(1), Cap::Saturating(3)];
        let fits = |number, cap| !matches!(cap, Cap::AtMost(most) if number > most);
        for (a_cap, b_cap, cap) in (0..64).map(|i| (caps[i % 4], caps[i / 4 % 4], caps[i / 16])) {
            let mut solver = Solver::new(&Meter::new(&Control::default()));
            let (a, b) = (solver.fresh_count(a_cap), solver.fresh_count(b_cap));
            let sum = solver.sum(&a, &b, cap);
            for (i, j, k) in (0..216).map(|n| (n % 6, n / 6 % 6, n / 36)) {
                let can = solver.solve(&[a.is(i), b.is(j), sum.is(k)].concat(), u64::MAX);
                let is_true = i + j == k && fits(i, a_cap) && fits(j, b_cap) && fits(k, cap);
                if is_true || !(a.saturates || b.saturates || sum.saturates) {
                    assert_eq!(can, Ok(Some(is_true)), "{i} {j} {k} {a_cap:?} {b_cap:?} {cap:?}");
                }
            }
        }
    }
}
