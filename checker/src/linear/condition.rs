//! Sums of variables, constraints on them, and conditions that join constraints.

use std::borrow::Borrow;

use num_integer::Integer;

/// The solver's values count as equal if they are closer than this.
pub(crate) const TOLERANCE: f64 = 1e-6;

/// The work of making or testing a condition, for each unit of its size.
pub(crate) const WORK_OF_A_TERM: usize = 10;

/// The position of a variable in its program.
pub(crate) type Variable = usize;

/// A constant plus multiples of variables.
///
/// Sums are made of token counts and weights, times at most one more 32-bit factor, so they stay far
/// within their type.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    constant: i128,
    /// In any order. A variable may come several times.
    terms: Vec<(Variable, i128)>,
}

/// Says that the terms add up to at least the bound, or to exactly that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Constraint {
    /// In order, each variable once, and no factor 0.
    pub(super) terms: Vec<(Variable, i128)>,
    pub(super) bound: i128,
    pub(super) is_equation: bool,
}

/// Constraints, joined by "and" and "or".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Holds(Constraint),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Sum {
    pub(crate) fn constant(constant: impl Into<i128>) -> Self {
        Self { constant: constant.into(), terms: Vec::new() }
    }

    /// Each of the variables once.
    pub(crate) fn of(variables: impl IntoIterator<Item = Variable>) -> Self {
        Self { constant: 0, terms: variables.into_iter().map(|variable| (variable, 1)).collect() }
    }

    pub(crate) fn total(parts: impl IntoIterator<Item = impl Borrow<Self>>) -> Self {
        parts.into_iter().fold(Self::default(), |sum, part| sum.plus(1, part.borrow()))
    }

    pub(crate) fn add_term(&mut self, variable: Variable, factor: i128) {
        self.terms.push((variable, factor));
    }

    /// This sum plus a multiple of another.
    pub(crate) fn plus(mut self, times: i32, other: &Self) -> Self {
        let times = i128::from(times);
        self.constant += times * other.constant;
        self.terms.extend(other.terms.iter().map(|&(variable, factor)| (variable, times * factor)));
        self
    }

    /// Its terms alone.
    pub(crate) fn without_constant(&self) -> Self {
        Self { constant: 0, terms: self.terms.clone() }
    }

    /// One, and one for each term.
    pub(crate) fn size(&self) -> usize {
        1 + self.terms.len()
    }

    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        self.constant as f64 + value(&self.terms, point)
    }

    /// The constraint is divided by the common divisor of its factors, and its bound is rounded up, as
    /// variables are whole numbers: `2x + 2y >= 1` becomes `x + y >= 1`.
    pub(crate) fn at_least(&self, bound: impl Into<i128>) -> Constraint {
        let mut terms = self.merged_terms();
        let divisor = terms.iter().fold(0, |divisor, (_, factor)| factor.gcd(&divisor)).max(1);
        terms.iter_mut().for_each(|(_, factor)| *factor /= divisor);
        let bound = Integer::div_ceil(&(bound.into() - self.constant), &divisor);
        Constraint { terms, bound, is_equation: false }
    }

    pub(crate) fn at_most(&self, bound: impl Into<i128>) -> Constraint {
        Self::default().plus(-1, self).at_least(-bound.into())
    }

    pub(crate) fn equal_to(&self, other: &Self) -> Constraint {
        let difference = self.clone().plus(-1, other);
        Constraint {
            terms: difference.merged_terms(),
            bound: -difference.constant,
            is_equation: true,
        }
    }

    fn merged_terms(&self) -> Vec<(Variable, i128)> {
        let mut terms = self.terms.clone();
        terms.sort_unstable();
        terms.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        terms.retain(|&(_, factor)| factor != 0);
        terms
    }
}

impl Constraint {
    /// Whether it holds, if the signs of its numbers tell.
    pub(super) fn truth(&self) -> Option<bool> {
        let can_rise = self.terms.iter().any(|&(_, factor)| factor > 0);
        let can_fall = self.terms.iter().any(|&(_, factor)| factor < 0);
        match (self.is_equation, self.bound) {
            (_, 1..) if !can_rise => Some(false),
            (false, ..=0) if !can_fall => Some(true),
            (true, bound) if self.terms.is_empty() => Some(bound == 0),
            _ => None,
        }
    }

    /// One, and one for each term.
    pub(super) fn size(&self) -> usize {
        1 + self.terms.len()
    }

    /// By how much the point misses it.
    pub(super) fn violation(&self, point: &[f64]) -> f64 {
        let missing = self.bound as f64 - value(&self.terms, point);
        if self.is_equation { missing.abs() } else { missing.max(0.0) }
    }
}

impl Condition {
    pub(crate) const TRUE: Self = Self::All(Vec::new());
    pub(crate) const FALSE: Self = Self::Any(Vec::new());

    pub(crate) fn all(parts: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let mut all = Vec::new();
        for part in parts.into_iter().map(Into::into) {
            match part {
                Self::All(parts) => all.extend(parts),
                Self::Any(cases) if cases.is_empty() => return Self::FALSE,
                part => all.push(part),
            }
        }
        <[Self; 1]>::try_from(all).map_or_else(Self::All, |[only]| only)
    }

    pub(crate) fn any(cases: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let mut any = Vec::new();
        for case in cases.into_iter().map(Into::into) {
            match case {
                Self::Any(cases) => any.extend(cases),
                Self::All(parts) if parts.is_empty() => return Self::TRUE,
                case => any.push(case),
            }
        }
        <[Self; 1]>::try_from(any).map_or_else(Self::Any, |[only]| only)
    }

    pub(crate) fn and(self, other: impl Into<Self>) -> Self {
        Self::all([self, other.into()])
    }

    pub(crate) fn holds_at(&self, point: &[f64]) -> bool {
        self.violation(point) <= TOLERANCE
    }

    /// The number of its constraints and their terms.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Holds(constraint) => constraint.size(),
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::size).sum(),
        }
    }

    pub(super) fn violation(&self, point: &[f64]) -> f64 {
        let of = |part: &Self| part.violation(point);
        match self {
            Self::Holds(constraint) => constraint.violation(point),
            Self::All(parts) => parts.iter().map(of).fold(0.0, f64::max),
            Self::Any(cases) => cases.iter().map(of).fold(f64::INFINITY, f64::min),
        }
    }
}

impl From<Constraint> for Condition {
    fn from(constraint: Constraint) -> Self {
        match constraint.truth() {
            Some(true) => Self::TRUE,
            Some(false) => Self::FALSE,
            None => Self::Holds(constraint),
        }
    }
}

fn value(terms: &[(Variable, i128)], point: &[f64]) -> f64 {
    terms.iter().map(|&(variable, factor)| factor as f64 * point[variable]).sum()
}
