//! The numbers of states that are pairs of small numbers, which are found without hashing.

use crate::Stop;
use crate::budget::{Meter, Share};

/// A row takes memory for every column, however few of them are states, so later rows are not kept.
const MOST_ROWS: u32 = 16;

pub(super) struct Grid {
    /// One more than the number of each state, or 0 if it has none yet.
    rows: Vec<Vec<u32>>,
    cells: usize,
    share: Share,
}

impl Grid {
    pub(super) fn new(meter: &Meter) -> Self {
        Self { rows: vec![Vec::new(); MOST_ROWS as usize], cells: 0, share: meter.share() }
    }

    /// The number of the state in this cell. `look_up` gives it where the grid cannot.
    #[inline]
    pub(super) fn number(
        &mut self,
        cell: Option<(u32, u32)>,
        look_up: impl FnOnce() -> Result<u32, Stop>,
    ) -> Result<u32, Stop> {
        let Some((row, column)) = cell.filter(|&(row, _)| row < MOST_ROWS) else {
            return look_up();
        };
        let (row, column) = (&mut self.rows[row as usize], column as usize);
        if row.len() <= column {
            self.cells += column + 1 - row.len();
            self.share.reserve(self.cells * size_of::<u32>())?;
            row.resize(column + 1, 0);
        }
        if row[column] == 0 {
            row[column] = look_up()? + 1;
        }
        Ok(row[column] - 1)
    }
}
