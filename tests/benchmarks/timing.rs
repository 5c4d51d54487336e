//! Times whole processes, and prints the cells of tables.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::binary;
use crate::support::process::{Measured, measure};

/// A command is repeated until it has taken this long in all, or has run `MAX_RUNS` times.
const ENOUGH: Duration = Duration::from_secs(8);
const MAX_RUNS: usize = 11;

pub fn once(mut program: Command, folder: &Path, arguments: &str) -> Measured {
    let budget = ["--format", "json", "--max-memory", "6000"];
    measure(program.current_dir(folder).args(arguments.split(' ')).args(budget))
}

pub fn ours(folder: &Path, arguments: &str) -> (Measured, Value) {
    let run = median(|| once(binary(), folder, arguments));
    let json = serde_json::from_str(&run.stdout).unwrap();
    (run, json)
}

pub fn median(run: impl Fn() -> Measured) -> Measured {
    let mut runs: Vec<Measured> = Vec::new();
    while runs.len() < MAX_RUNS && runs.iter().map(|run| run.time).sum::<Duration>() < ENOUGH {
        runs.push(run());
    }
    middle(runs)
}

/// The medians of several commands, which take turns so that noise falls on all alike.
pub fn medians<const N: usize>(commands: [&dyn Fn() -> Measured; N]) -> [Measured; N] {
    let (mut runs, start) = ([(); N].map(|()| Vec::new()), Instant::now());
    while runs[0].len() < 3 * MAX_RUNS && start.elapsed() < ENOUGH * N as u32 {
        runs.iter_mut().zip(commands).for_each(|(runs, command)| runs.push(command()));
    }
    runs.map(middle)
}

fn middle(mut runs: Vec<Measured>) -> Measured {
    runs.sort_by_key(|run| run.time);
    runs.swap_remove(runs.len() / 2)
}

pub fn header(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn cost(run: &Measured) -> String {
    format!("{} | {:.0} MB", seconds(run.time), run.peak_megabytes)
}

pub fn seconds(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 0.01 => format!("{:.1} ms", seconds * 1e3),
        seconds if seconds < 1.0 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{seconds:.1} s"),
    }
}

pub fn bytes_a_class(run: &Measured, graph: &Value) -> String {
    format!("{:.0}", run.peak_megabytes * f64::from(1 << 20) / graph["classes"].as_f64().unwrap())
}
