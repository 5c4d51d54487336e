//! Times the formulas of the Model Checking Contest, and requirements on the largest net of the paper,
//! as whole processes. `TINALENS_NETS` is the folder of the conformance nets.

#[allow(dead_code, reason = "only a part of it serves here")]
#[path = "../support/mod.rs"]
mod support;
#[allow(dead_code, reason = "only a part of it serves here")]
mod timing;

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;

use self::support::process::{Measured, measure};
use self::support::{Folder, binary};
use self::timing::{cost, header, median, seconds};

/// What is asked of `plant.net`. No conservation law decides either invariant.
const ON_THE_PLANT: [&[&str]; 5] = [
    &["graph"],
    &["verify", "-f", "[] (p18 <= 1)"],
    &["verify", "-f", "[] (p0 + p1 <= 3)"],
    &["verify", "-f", "[] <> t0"],
    &["latency", "t24", "t25"],
];

fn main() {
    let Some(nets) = std::env::var_os("TINALENS_NETS").map(PathBuf::from) else {
        return println!("SKIPPED: the formulas, since TINALENS_NETS is not set.");
    };
    contest(&nets.join("contest"));
    plant(&nets.join("paper/plant.net"));
}

/// Each file in one process, and then each of its formulas in a process of its own.
fn contest(folder: &Path) {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.filter(|file| file.extension() == Some("ltl".as_ref())).collect();
    files.sort();
    let columns = ["Model", "Formulas", "Together", "Peak memory", "Each alone, in all", "Slowest"];
    header("The contest", &columns);
    let scratch = Folder::with(&[]);
    let (mut count, [mut together, mut apart, mut slowest]) = (0, [Duration::ZERO; 3]);
    for file in &files {
        let (net, text) = (file.with_extension("net"), std::fs::read_to_string(file).unwrap());
        let lines: Vec<&str> = text.lines().filter(|line| line.contains(';')).collect();
        let whole = verify(&net, file, &lines);
        let alone = lines.iter().map(|line| {
            scratch.write("one.ltl", line);
            verify(&net, &scratch.path("one.ltl"), &[line]).time
        });
        let alone: Vec<Duration> = alone.collect();
        let (sum, most) = (alone.iter().sum::<Duration>(), *alone.iter().max().unwrap());
        let (model, formulas) = (file.file_stem().unwrap().display(), lines.len());
        println!(
            "| {model} | {formulas} | {} | {} | {} |",
            cost(&whole),
            seconds(sum),
            seconds(most)
        );
        (count, together, apart) = (count + formulas, together + whole.time, apart + sum);
        slowest = slowest.max(most);
    }
    let [together, apart, slowest] = [together, apart, slowest].map(seconds);
    println!("| all | {count} | {together} | | {apart} | {slowest} |");
}

/// Checks each answer against the comment on its line.
fn verify(net: &Path, formulas: &Path, lines: &[&str]) -> Measured {
    let run = measure(binary().arg("verify").args([net, formulas]).args(["--format", "json"]));
    let found: Value = serde_json::from_str(&run.stdout).unwrap();
    for (index, line) in lines.iter().enumerate() {
        assert_eq!(found["formulas"][index]["holds"], line.ends_with("TRUE"), "{line}");
    }
    run
}

fn plant(net: &Path) {
    let columns = ["Command", "Answer", "Time", "Peak memory", "Share of the graph's time"];
    header("Requirements of plant.net", &columns);
    let mut graph = None;
    for arguments in ON_THE_PLANT {
        let (command, rest) = arguments.split_first().unwrap();
        let run = median(|| {
            measure(binary().arg(command).arg(net).args(rest).args(["--format", "json"]))
        });
        let found: Value = serde_json::from_str(&run.stdout).unwrap();
        let answer = match *command {
            "graph" => format!("{} classes", found["classes"]),
            "verify" => found["formulas"][0]["holds"].as_bool().unwrap().to_string(),
            _ => format!("from {} to {}", found["min"], found["max"]),
        };
        let share = run.time.as_secs_f64() / graph.get_or_insert(run.time).as_secs_f64();
        println!("| `{}` | {answer} | {} | {share:.2} |", arguments.join(" "), cost(&run));
    }
}
