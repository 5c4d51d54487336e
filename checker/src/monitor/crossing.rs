//! Carries an estimate across a silence of any length, one window at a time.

use std::borrow::Cow;

use super::estimator::{Estimator, Hypothesis, MOST_TICKS, Sweep, Window};
use super::trail::{Start, Trail};
use crate::Stop;
use crate::budget::Share;
use crate::dbm::Dbm;

/// The events of one chapter of a trail, unless there are a great many hypotheses.
const CHAPTER: usize = 10_000;
/// The events of one chapter of all trails together, should they share none.
const ALL_CHAPTERS: usize = 4_000_000;
/// A silence that repeats itself is skipped if it would take more windows than this.
const MOST_REPEATED_WINDOWS: i128 = 1 << 14;

/// All that the net may be in at one date, each with a way to get there.
pub(super) type Estimate = Vec<(Hypothesis, Trail)>;

/// An estimator, with the length of window that suits its net.
///
/// A long window takes fewer steps, but holds every lap of a silent cycle at once. So the length
/// doubles while windows stay small, and a window that grows large is tried again shorter.
pub(super) struct Crossing {
    pub(super) estimator: Estimator,
    /// In ticks.
    stride: i64,
    /// The net's smallest positive constant, below which a shorter window would not help.
    least_stride: i64,
    windows: u64,
    share: Share,
}

/// From when to when, in ticks, and the label that is observed at the end.
#[derive(Clone, Copy)]
pub(super) struct Silence {
    pub(super) from: i128,
    pub(super) to: i128,
    pub(super) awaited: Option<usize>,
}

/// Where a window stands in its silence.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// The tick at which it starts.
    pub(super) start: i128,
    /// Given if windows were skipped just before it: the first and the last tick of a stretch that
    /// they repeat, and that the silence would repeat for ever.
    pub(super) repeated: Option<(i128, i128)>,
}

/// An earlier point of a silence, for Brent's cycle detection.
struct Landmark {
    estimate: Estimate,
    stride: i64,
    now: i128,
    windows: i128,
}

impl Crossing {
    pub(super) fn new(estimator: Estimator) -> Self {
        let rules = &estimator.space.rules;
        let bounds = rules.clocks.iter().flat_map(|clock| [clock.up, clock.down]);
        let constants = bounds.filter(|bound| bound.is_finite()).map(|bound| bound.value().abs());
        Self {
            stride: rules.largest_constant().max(1),
            least_stride: constants.filter(|&constant| constant > 0).min().unwrap_or(MOST_TICKS),
            windows: 0,
            share: estimator.space.meter.share(),
            estimator,
        }
    }

    /// Follows the estimator to ticks that are `factor` times shorter.
    pub(super) fn refine(&mut self, factor: i64) {
        for ticks in [&mut self.stride, &mut self.least_stride] {
            *ticks = ticks.saturating_mul(factor).min(MOST_TICKS);
        }
    }

    /// The estimate at the end of the silence, which is empty if no run fits.
    ///
    /// `watch` sees each window, and returns whether it found something there.
    /// Windows that repeat some in which it found nothing may be skipped.
    pub(super) fn cross(
        &mut self,
        estimate: &Estimate,
        silence: Silence,
        mut watch: impl FnMut(&mut Estimator, &Sweep, Position) -> Result<bool, Stop>,
    ) -> Result<Estimate, Stop> {
        let (mut estimate, mut now) = (Cow::Borrowed(estimate), silence.from);
        let (mut landmark, mut windows) = (None::<Landmark>, 0i128);
        let mut repeated = None;
        loop {
            let sweep = self.next_window(&estimate, silence.to - now, silence.awaited)?;
            if watch(
                &mut self.estimator,
                &sweep,
                Position { start: now, repeated: repeated.take() },
            )? {
                landmark = None;
            }
            now += i128::from(sweep.window.ticks);
            let mut next = self.survivors(&sweep, &estimate, now)?;
            if now == silence.to || next.is_empty() {
                return Ok(next);
            }

            windows += 1;
            if let Some(mark) = landmark.take_if(|mark| mark.recurs(&next, self.stride)) {
                let laps = (silence.to - now) / (now - mark.now) - 1;
                if laps.saturating_mul(windows - mark.windows) > MOST_REPEATED_WINDOWS {
                    repeated = Some((mark.now, now));
                    now += laps * (now - mark.now);
                    for (hypothesis, trail) in &mut next {
                        *trail = Trail::new(Start::new(hypothesis, now, &self.estimator));
                    }
                }
            } else if windows >= 8 && windows.count_ones() == 1 {
                landmark =
                    Some(Landmark { estimate: next.clone(), stride: self.stride, now, windows });
            }
            estimate = Cow::Owned(next);
        }
    }

    fn next_window(
        &mut self,
        estimate: &Estimate,
        left: i128,
        awaited: Option<usize>,
    ) -> Result<Sweep, Stop> {
        let size = u32::try_from(estimate.len()).unwrap_or(u32::MAX);
        loop {
            let ticks = left.min(self.stride.into()) as i64;
            let window = Window { ticks, awaited: awaited.filter(|_| left == ticks.into()) };
            let most = match ticks > self.least_stride {
                true => size.saturating_mul(16).saturating_add(1024),
                false => u32::MAX,
            };
            let hypotheses = estimate.iter().map(|(hypothesis, _)| hypothesis);
            let Some(sweep) = self.estimator.sweep(hypotheses, window, most)? else {
                self.stride = (ticks / 4).max(self.least_stride);
                continue;
            };
            let states = sweep.search.tree().len();
            if ticks == self.stride && states <= size.saturating_mul(2).saturating_add(32) {
                self.stride = (2 * ticks).min(MOST_TICKS);
            }
            self.windows += 1;
            if self.windows.is_multiple_of(2048) {
                self.share.meter().report(states.into(), self.windows);
            }
            return Ok(sweep);
        }
    }

    /// The states of the sweep that last until its end, which is `now`.
    fn survivors(&mut self, sweep: &Sweep, starts: &Estimate, now: i128) -> Result<Estimate, Stop> {
        let (tree, estimator) = (sweep.search.tree(), &mut self.estimator);
        let date = sweep.window.awaited.map(|_| estimator.date(now));
        let mut trails: Vec<Option<Trail>> = vec![None; tree.len() as usize];
        let (mut survivors, mut zone, mut path) = (Estimate::new(), Dbm::default(), Vec::new());
        let mut bytes = size_of_val(&trails[..]);
        for (mut id, state) in sweep.states() {
            estimator.read(state, &mut zone);
            let Some(hypothesis) = estimator.at_end(state, &mut zone)? else { continue };
            // The estimates before and after a window, and that before the silence, are held at
            // once.
            bytes += 3 * (size_of_val(zone.bounds()) + size_of::<(Hypothesis, Trail)>());
            self.share.reserve(bytes)?;

            let mut trail = loop {
                match (&trails[id as usize], tree.parent(id)) {
                    (Some(known), _) => break known.clone(),
                    (None, None) => break starts[sweep.starts[id as usize]].1.clone(),
                    (None, Some((parent, step))) => {
                        path.push((std::mem::replace(&mut id, parent), step.set));
                    }
                }
            };
            while let Some((id, set)) = path.pop() {
                trail = trail.then(set, estimator.roles[set.index()].shows.and(date));
                trails[id as usize] = Some(trail.clone());
            }
            survivors.push((hypothesis, trail));
        }
        let chapter = (ALL_CHAPTERS / survivors.len().max(1)).clamp(16, CHAPTER);
        for (hypothesis, trail) in survivors.iter_mut().filter(|(_, t)| t.length() >= chapter) {
            trail.begin_chapter(Start::new(hypothesis, now, estimator));
        }
        Ok(survivors)
    }
}

impl Landmark {
    fn recurs(&self, estimate: &Estimate, stride: i64) -> bool {
        self.stride == stride
            && self.estimate.iter().map(|(h, _)| h).eq(estimate.iter().map(|(h, _)| h))
    }
}
