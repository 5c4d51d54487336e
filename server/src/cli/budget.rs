//! The budget flags, and the progress bar of long work.

use std::io::IsTerminal;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use tinalens_checker::{Budget, Control, Progress};

use crate::analysis::{MAX_THREADS, MEGABYTE, memory_to_spare, search_memory};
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
    let bar = Arc::new(OnceLock::new());
    let (shown, title, start) = (Arc::clone(&bar), printable(title).into_owned(), Instant::now());
    let show = move |Progress { found, expanded, memory }| {
        if start.elapsed() > PATIENCE {
            let bar: &ProgressBar = shown.get_or_init(|| new_bar(&title));
            bar.set_length(found);
            bar.set_position(expanded);
            bar.set_message(format!("{} classes, {}", HumanCount(found), HumanBytes(memory)));
        }
    };
    let progress = std::io::stderr().is_terminal().then(|| Arc::new(show) as _);
    let result = work(&Control { progress, ..without_progress(budget) });
    bar.get().inspect(|bar| bar.finish_and_clear());
    result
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
