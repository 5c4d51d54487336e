//! The budget flags, and the progress bar of long work.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use tinalens_checker::portfolio::{Range, Settings, Update};
use tinalens_checker::{Budget, Control, Progress};

use crate::analysis::{MAX_THREADS, MEGABYTE, bounds_so_far, memory_to_spare, search_memory};
use crate::model::words::printable;

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

#[derive(Args)]
#[command(next_help_heading = "Budgets")]
pub struct Budgets {
    /// Stop a search at this many classes
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    max_classes: Option<u64>,
    /// Stop at this much memory [default: most of what is free]
    #[arg(long, value_name = "MB", value_parser = value_parser!(u64).range(1..))]
    pub max_memory: Option<u64>,
    /// Stop after this long, for each file
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The threads to use; no answer depends on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MAX_THREADS))]
    threads: Option<u64>,
}

impl Budgets {
    /// The budget of work that starts now. Its memory is that of the whole process.
    pub fn start(&self) -> Budget {
        let asked = self.max_memory.map(|megabytes| megabytes.saturating_mul(MEGABYTE));
        Budget {
            max_classes: self.max_classes,
            max_memory: Some(asked.unwrap_or_else(memory_to_spare)),
            deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            threads: self.threads.map(|threads| threads as usize),
        }
    }
}

/// Does the work under the budget, with a bar on standard error if that is a terminal.
pub fn with_progress<T>(title: &str, budget: Budget, work: impl FnOnce(&Control) -> T) -> T {
    with_bounds(title, budget, |settings| work(&settings.control))
}

/// [`with_progress`], for work that tells of the bounds that it has proved.
pub fn with_bounds<T>(title: &str, budget: Budget, work: impl FnOnce(&Settings) -> T) -> T {
    let mut settings = Settings::from(&without_progress(budget));
    let bar = Bar::new(title);
    if std::io::stderr().is_terminal() {
        bar.follow(&mut settings);
    }
    let result = work(&settings);
    bar.drawn.get().inspect(|drawn| drawn.finish_and_clear());
    result
}

struct Bar {
    title: String,
    start: Instant,
    drawn: OnceLock<ProgressBar>,
    news: Mutex<(Progress, Range)>,
}

impl Bar {
    fn new(title: &str) -> Arc<Self> {
        let news = Mutex::new((Progress { found: 0, expanded: 0, memory: 0 }, Range::default()));
        let title = printable(title).into_owned();
        Arc::new(Self { title, start: Instant::now(), drawn: OnceLock::new(), news })
    }

    fn follow(self: &Arc<Self>, settings: &mut Settings) {
        let (bar, same) = (Arc::clone(self), Arc::clone(self));
        settings.control.progress = Some(Arc::new(move |now| bar.update(|news| news.0 = now)));
        settings.on_update =
            Some(Arc::new(move |Update { range, .. }| same.update(|news| news.1 = range)));
    }

    fn update(&self, change: impl FnOnce(&mut (Progress, Range))) {
        let mut news = self.news.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut news);
        if self.start.elapsed() > PATIENCE {
            let (Progress { found, expanded, memory }, range) = *news;
            let (classes, memory) = (HumanCount(found), HumanBytes(memory));
            let drawn = self.drawn.get_or_init(|| new_bar(&self.title));
            drawn.set_length(found);
            drawn.set_position(expanded);
            drawn.set_message(format!("{classes} classes{}, {memory}", bounds_so_far(range)));
        }
    }
}

/// For work that starts now, and that prints as it goes.
pub fn without_progress(budget: Budget) -> Control {
    let max_memory = budget.max_memory.map(|total| search_memory(total, 0));
    Control { budget: Budget { max_memory, ..budget }, ..Control::default() }
}

/// The bar shows how many of the classes found so far have been explored.
fn new_bar(title: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:20}] {wide_msg} {elapsed}");
    let style = style.expect("the template is valid").progress_chars("=> ");
    ProgressBar::no_length().with_style(style).with_prefix(title.to_string())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("expected a positive number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::FaultQuestion;
    use crate::testing::load;

    #[test]
    fn the_bar_shows_the_bounds_so_far() {
        let (mut bar, mut settings) = (Bar::new("Diagnosing"), Settings::default());
        Arc::get_mut(&mut bar).unwrap().start -= 2 * PATIENCE;
        let drawn = bar.drawn.get_or_init(ProgressBar::hidden);
        bar.follow(&mut settings);
        let model = load("pl p (1)\ntr t : f p -> q\ntr u : a [1,2] q -> q");
        FaultQuestion::bare("f").decide(&model, &settings);
        assert!(drawn.message().contains(" classes, delay exactly 2, "), "{}", drawn.message());
    }
}
