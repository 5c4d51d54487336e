//! The successor of a linear class in O(n²), for any width and size.
//!
//! The classes of Berthomieu and Menasche (IFIP 1983), with the firing sets of Lubat et al. (FORMATS
//! 2019). Each variable is the time until its transition fires. The successor of a canonical DBM comes
//! out canonical, with no closure. A fired transition that has no variable acts as variable 0.

use super::moves::Facts;
use super::rules::Rules;
use super::shape::Source;
use super::successors::{Context, Scratch, Successors, begin_class};
use crate::dbm::{Bound, is_canonical};
use crate::{Stop, TransitionId};

pub(super) fn initial(rules: &Rules, clocked: &[TransitionId]) -> Vec<Bound> {
    let clocks = || clocked.iter().map(|&t| rules.clock(t));
    let down: Vec<Bound> =
        std::iter::once(Bound::ZERO).chain(clocks().map(|clock| clock.down)).collect();
    let mut matrix = Vec::with_capacity(down.len() * down.len());
    for (i, up) in std::iter::once(Bound::ZERO).chain(clocks().map(|clock| clock.up)).enumerate() {
        matrix.extend(
            down.iter().enumerate().map(|(j, &down)| if i == j { Bound::ZERO } else { up + down }),
        );
    }
    debug_assert!(is_canonical(&matrix));
    matrix
}

pub(super) fn expand(
    Context { rules, moves, width, meter }: Context<'_>,
    packed: &[u8],
    facts: Facts<'_>,
    out: &mut Successors,
) -> Result<(), Stop> {
    let Successors {
        classes, steps, scratch: Scratch { matrix, first, down, from, row, .. }, ..
    } = out;
    let (clocks, size) = (&rules.clocks, facts.clocked.len() + 1);
    width.unpack(packed, matrix);
    debug_assert!(is_canonical(matrix));
    // `first[j]` bounds the date of the next firing minus `x_j`.
    first.clear();
    first.resize(size, Bound::INFINITE);
    for old in matrix.chunks_exact(size).skip(1) {
        first.iter_mut().zip(old).for_each(|(first, &bound)| *first = bound.min(*first));
    }

    for &step in facts.moves {
        let shape = moves.shape(step);
        if shape.fired.iter().any(|&fired| first[fired as usize] < Bound::ZERO) {
            continue;
        }
        down.clear();
        from.clear();
        down.push(Bound::ZERO);
        from.push(0);
        for source in shape.sources() {
            let (bound, variable) = match source {
                Source::Kept(variable) => (first[variable], variable),
                Source::Fresh(clock) => (clocks[clock].down, 0),
            };
            down.push(bound);
            from.push(variable);
        }
        let stride = down.len() * width.bytes();
        if stride > 256 {
            meter.poll()?;
        }
        let bytes = begin_class(classes, steps, step, down.len() * stride)?;
        width.pack(down, bytes);
        for (i, source) in (1..).zip(shape.sources()) {
            row.clear();
            match source {
                Source::Kept(variable) => {
                    let old = &matrix[variable * size..][..size];
                    let up =
                        shape.fired.iter().fold(old[0], |up, &fired| up.min(old[fired as usize]));
                    let entry = |(&down, &j): (&Bound, &usize)| {
                        (up + down).min(if j > 0 { old[j] } else { Bound::INFINITE })
                    };
                    row.extend(down.iter().zip(&*from).map(entry));
                }
                Source::Fresh(clock) => {
                    row.extend(down.iter().map(|&down| clocks[clock].up + down))
                }
            }
            row[i] = Bound::ZERO;
            width.pack(row, &mut bytes[i * stride..]);
        }
    }
    Ok(())
}
