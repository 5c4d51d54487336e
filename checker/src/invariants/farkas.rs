//! Minimal semiflows by Farkas's elimination, as Martínez and Silva (1982) adapt it to nets, with the
//! order of columns and the test of minimality of Colom and Silva (1991).
//!
//! A *semiflow* of a matrix is a combination of its rows, with weights that are natural numbers, whose
//! sum is zero. It is *minimal* if no other one uses only a part of its rows.

use std::collections::BTreeSet;

use num_integer::gcd;

use crate::budget::{Meter, Share};
use crate::effort::MOST_EXTRA_ROWS;
use crate::{Reason, Stop};

/// What a row costs besides its entries, and what an entry does, with their places in the indices.
const BYTES_PER_ROW: usize = 128;
const BYTES_PER_ENTRY: usize = 32;

/// The entries that are not 0, by index.
pub(super) type Sparse = Vec<(u32, i64)>;

struct Row {
    /// The rows of the matrix that it combines.
    weights: Sparse,
    /// Its sum in the columns that are not yet eliminated.
    sum: Sparse,
}

struct Elimination<'a> {
    rows: Vec<Option<Row>>,
    live: usize,
    most_live: usize,
    /// For each column the rows with an entry there, and for each row of the matrix those whose first
    /// weight it is. Both may still list rows that are gone.
    by_column: Vec<Vec<u32>>,
    by_first_weight: Vec<Vec<u32>>,
    /// For each column, how many rows are negative there and how many positive.
    signs: Vec<[i64; 2]>,
    /// The columns that have an entry, by how many rows their elimination adds.
    queue: BTreeSet<(i64, u32)>,
    /// For each column, that number as the queue has it, and whether it is among the `changed`.
    queued: Vec<(Option<i64>, bool)>,
    changed: Vec<u32>,
    is_in_support: Vec<bool>,
    is_complete: bool,
    entries: usize,
    meter: &'a Meter,
    share: Share,
}

/// The minimal semiflows, shortest first, and why some are missing if they are.
pub(super) fn semiflows(
    matrix: Vec<Sparse>,
    columns: usize,
    meter: &Meter,
) -> (Vec<Sparse>, Option<Reason>) {
    let mut elimination = Elimination {
        rows: Vec::new(),
        live: 0,
        most_live: matrix.len() + MOST_EXTRA_ROWS,
        by_column: vec![Vec::new(); columns],
        by_first_weight: vec![Vec::new(); matrix.len()],
        signs: vec![[0; 2]; columns],
        queue: BTreeSet::new(),
        queued: vec![(None, false); columns],
        changed: Vec::new(),
        is_in_support: vec![false; matrix.len()],
        is_complete: true,
        entries: 0,
        meter,
        share: meter.share(),
    };
    for (index, sum) in (0..).zip(matrix) {
        elimination.add(Row { weights: vec![(index, 1)], sum });
    }
    let reason = match elimination.run() {
        Ok(()) => (!elimination.is_complete).then_some(Reason::Effort),
        Err(stop) => Some(meter.reason(stop)),
    };
    let rows = elimination.rows.into_iter().flatten();
    let mut found: Vec<Sparse> =
        rows.filter(|row| row.sum.is_empty()).map(|row| row.weights).collect();
    found.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    (found, reason)
}

impl Elimination<'_> {
    fn run(&mut self) -> Result<(), Stop> {
        loop {
            self.meter.poll()?;
            self.requeue();
            let Some(&(_, column)) = self.queue.first() else { return Ok(()) };
            self.eliminate(column)?;
        }
    }

    /// Brings the queue up to date, and clears the columns that list mostly rows that are gone.
    fn requeue(&mut self) {
        while let Some(column) = self.changed.pop() {
            let [negative, positive] = self.signs[column as usize];
            let growth = (negative + positive > 0).then(|| self.growth(column));
            let (old, _) = std::mem::replace(&mut self.queued[column as usize], (growth, false));
            if old != growth {
                old.inspect(|&old| _ = self.queue.remove(&(old, column)));
                self.queue.extend(growth.map(|growth| (growth, column)));
            }
            let ids = &mut self.by_column[column as usize];
            if ids.len() as i64 > 2 * (negative + positive) + 8 {
                ids.retain(|&id| self.rows[id as usize].is_some());
            }
        }
    }

    fn growth(&self, column: u32) -> i64 {
        let [negative, positive] = self.signs[column as usize];
        negative * positive - negative - positive
    }

    /// Replaces the rows that have an entry in the column by the combinations that have none.
    fn eliminate(&mut self, column: u32) -> Result<(), Stop> {
        let mut ids = std::mem::take(&mut self.by_column[column as usize]);
        ids.retain(|&id| self.rows[id as usize].is_some());
        let (negative, positive): (Vec<u32>, Vec<u32>) =
            ids.iter().partition(|&&id| self.entry(id, column) < 0);
        let room = (self.most_live + ids.len()).saturating_sub(self.live);
        let mut combined = Vec::new();
        let mut bytes = self.rows.len() * BYTES_PER_ROW + self.entries * BYTES_PER_ENTRY;
        for (&a, &b) in negative.iter().flat_map(|a| positive.iter().map(move |b| (a, b))) {
            match self.combination(a, b, column) {
                Some(row) if self.is_minimal(&row, [a, b])? => {
                    bytes += BYTES_PER_ROW + (row.weights.len() + row.sum.len()) * BYTES_PER_ENTRY;
                    self.share.reserve(bytes)?;
                    combined.push(row);
                }
                Some(_) => {}
                None => self.is_complete = false,
            }
            if combined.len() > 4 * room {
                break;
            }
        }
        if combined.len() > room {
            combined.sort_by_key(|row| row.weights.len());
            combined.truncate(room);
            self.is_complete = false;
        }
        ids.into_iter().for_each(|id| self.remove(id));
        combined.into_iter().for_each(|row| self.add(row));
        Ok(())
    }

    fn row(&self, id: u32) -> &Row {
        self.rows[id as usize].as_ref().expect("the row is live")
    }

    fn entry(&self, id: u32, column: u32) -> i64 {
        let sum = &self.row(id).sum;
        sum.binary_search_by_key(&column, |&(index, _)| index).map_or(0, |at| sum[at].1)
    }

    /// `None` if a number grows too large.
    fn combination(&self, negative: u32, positive: u32, column: u32) -> Option<Row> {
        let factors = [self.entry(positive, column), self.entry(negative, column).checked_neg()?];
        let (a, b) = (self.row(negative), self.row(positive));
        let mut row = Row {
            weights: combine(&a.weights, &b.weights, factors)?,
            sum: combine(&a.sum, &b.sum, factors)?,
        };
        let divisor = row.weights.iter().fold(0, |divisor, &(_, weight)| gcd(divisor, weight));
        row.weights.iter_mut().chain(&mut row.sum).for_each(|(_, value)| *value /= divisor);
        Some(row)
    }

    /// Whether no row but its two parents uses only rows of the matrix that this one uses.
    fn is_minimal(&mut self, row: &Row, parents: [u32; 2]) -> Result<bool, Stop> {
        let support = || row.weights.iter().map(|&(index, _)| index as usize);
        support().for_each(|index| self.is_in_support[index] = true);
        let mut work = 100 + 20 * (row.weights.len() + row.sum.len());
        let has_smaller = support().any(|first| {
            let ids = &mut self.by_first_weight[first];
            ids.retain(|&id| self.rows[id as usize].is_some());
            work += 20 * ids.len();
            let others = ids
                .iter()
                .filter(|id| !parents.contains(id))
                .flat_map(|&id| &self.rows[id as usize]);
            others.into_iter().any(|other| {
                other.weights.iter().all(|&(index, _)| self.is_in_support[index as usize])
            })
        });
        support().for_each(|index| self.is_in_support[index] = false);
        self.meter.charge(work).map(|()| !has_smaller)
    }

    fn add(&mut self, row: Row) {
        let id = self.rows.len() as u32;
        row.sum.iter().for_each(|&(column, _)| self.by_column[column as usize].push(id));
        self.by_first_weight[row.weights[0].0 as usize].push(id);
        self.count(&row, 1);
        self.rows.push(Some(row));
    }

    fn remove(&mut self, id: u32) {
        let row = self.rows[id as usize].take().expect("the row is live");
        self.count(&row, -1);
    }

    fn count(&mut self, row: &Row, change: isize) {
        self.live = self.live.wrapping_add_signed(change);
        self.entries =
            self.entries.wrapping_add_signed(change * (row.weights.len() + row.sum.len()) as isize);
        for &(column, value) in &row.sum {
            self.signs[column as usize][usize::from(value > 0)] += change as i64;
            if !std::mem::replace(&mut self.queued[column as usize].1, true) {
                self.changed.push(column);
            }
        }
    }
}

fn combine(a: &Sparse, b: &Sparse, [of_a, of_b]: [i64; 2]) -> Option<Sparse> {
    let mut terms: Vec<(u32, i128)> = Vec::with_capacity(a.len() + b.len());
    for (row, factor) in [(a, of_a), (b, of_b)] {
        terms.extend(
            row.iter().map(|&(index, value)| (index, i128::from(value) * i128::from(factor))),
        );
    }
    terms.sort_by_key(|&(index, _)| index);
    let sums = terms
        .chunk_by(|x, y| x.0 == y.0)
        .map(|same| (same[0].0, same.iter().map(|t| t.1).sum::<i128>()));
    sums.filter(|&(_, sum)| sum != 0)
        .map(|(index, sum)| Some((index, sum.try_into().ok()?)))
        .collect()
}
