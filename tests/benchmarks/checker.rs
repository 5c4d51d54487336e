//! Times whole processes, side by side with a baseline, and prints the tables of
//! `docs/performance.md`.
//!
//! `TINALENS_PEER` is the path of PaNDA. Without it the baseline is the textbook oracle of the tests.
//! `TINALENS_BASELINE` is the path of another build of tinalens, and `TINALENS_TCHECKER` that of
//! `tck-reach`. Arguments name the tables to print, if not all.
//! `TINALENS_NETS` is the folder of the conformance nets. Without it only the crossing is timed.

#[allow(dead_code, reason = "only a part of it serves here")]
#[path = "../../checker/tests/checker/support/mod.rs"]
mod oracles;
#[allow(dead_code, reason = "only a part of it serves here")]
#[path = "../support/mod.rs"]
mod support;

mod budgets;
mod logs;
mod plants;
mod timing;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::json;
use tinalens::model::write::to_net;
use tinalens::model::{Disk, Files, Model};

use self::support::client::Client;
use self::support::process::{Measured, measure};
use self::support::{Folder, binary, read_table};
use self::timing::{bytes_a_class, cost, header, median, medians, once, ours, seconds};

/// The fifth train makes 345 million classes.
const MAX_TRAINS: usize = 4;

/// Prints a table, given the folder of the paper's nets.
type Table = fn(&Path);

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    if let [_, flag, path] = &arguments[..]
        && flag == "--textbook"
    {
        let net = Model::load(Disk.read(path.as_ref()).unwrap(), &Disk).net;
        return println!(
            "{} classes",
            oracles::textbook::graph(&net, usize::MAX).unwrap().classes.len()
        );
    }
    let crossings = Folder::with(&[]);
    for trains in 1..=MAX_TRAINS {
        let (marked, lines) = oracles::crossing::crossing(trains);
        let text = to_net(&oracles::notation::net(&marked, &lines), &["#@ fault jam".into()]);
        crossings.write(&format!("crossing{trains}.net"), text.unwrap());
    }
    let peer = std::env::var_os("TINALENS_PEER").map(PathBuf::from);
    let paper = std::env::var_os("TINALENS_NETS").map(|nets| Path::new(&nets).join("paper"));

    let mut compared = vec![crossings.path("crossing3.net")];
    // The oracle would need too much memory for the largest net.
    compared.extend(
        paper
            .iter()
            .map(|paper| paper.join(if peer.is_some() { "plant.net" } else { "wodes232.net" })),
    );
    let named: Vec<&String> = arguments[1..].iter().filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |table: &str| named.is_empty() || named.iter().any(|name| *name == table);
    if is_wanted("peer") {
        side_by_side(&compared, peer.as_deref());
    }
    let of_paper: [(&str, Table); 5] = [
        ("graphs", graphs),
        ("threads", threads),
        ("verdicts", verdicts),
        ("cancelling", cancelling),
        ("baseline", baseline),
    ];
    for (name, table) in of_paper.into_iter().filter(|(name, _)| is_wanted(name)) {
        match &paper {
            Some(paper) => table(paper),
            None => println!("\nSKIPPED: {name}, since TINALENS_NETS is not set."),
        }
    }
    if is_wanted("crossing") {
        growth(&crossings.path(""));
    }
    if is_wanted("plants") {
        plants::families();
    }
    if is_wanted("budgets") {
        budgets::long_steps();
    }
    if is_wanted("logs") {
        logs::speeds();
    }
    if is_wanted("tchecker") {
        plants::against_tchecker();
    }
}

/// What a second thread gains, beside the most that it could: what a second process gains.
fn threads(paper: &Path) {
    let columns = ["`graph`", "One thread", "Two threads", "Two processes", "Gain", "Limit"];
    header("The second core", &columns);
    for graph in ["plant.net", "train3.net --twin F1", "train4.net --twin F1"] {
        let run =
            |threads: u32| once(binary(), paper, &format!("graph {graph} --threads {threads}"));
        let both = || {
            let (own, other) = std::thread::scope(|scope| {
                let other = scope.spawn(|| run(1));
                (run(1), other.join().unwrap())
            });
            Measured { time: (own.time + other.time) / 2, ..own }
        };
        let [one, two, both] = medians([&|| run(1), &|| run(2), &both]).map(|run| run.time);
        let (gain, limit) = (one.div_duration_f64(two), 2.0 * one.div_duration_f64(both));
        let times = [one, two, both].map(seconds).join(" | ");
        println!("| {graph} | {times} | {gain:.2} | {limit:.2} |");
    }
}

/// This build and another, in turns, on the large graphs and on every verdict.
fn baseline(paper: &Path) {
    let Some(other) = std::env::var_os("TINALENS_BASELINE") else {
        return println!("\nSKIPPED: baseline, since TINALENS_BASELINE is not set.");
    };
    header("Against another build", &["Command", "Other build", "This build", "Ratio"]);
    let graphs = read_table(&paper.join("graphs.tsv")).into_iter();
    let graphs = graphs
        .filter(|row| row["classes"].len() > 6)
        .map(|row| format!("graph {}", row["arguments"]));
    let verdicts = read_table(&paper.join("verdicts.tsv")).into_iter();
    for arguments in graphs
        .chain(verdicts.map(|row| format!("diagnose {} --fault {}", row["file"], row["fault"])))
    {
        let theirs = || once(Command::new(&other), paper, &arguments);
        let [theirs, own] =
            medians([&theirs, &|| once(binary(), paper, &arguments)]).map(|run| run.time);
        let ratio = own.div_duration_f64(theirs);
        println!("| {arguments} | {} | {} | {ratio:.2} |", seconds(theirs), seconds(own));
    }
}

fn side_by_side(nets: &[PathBuf], peer: Option<&Path>) {
    let name = if peer.is_some() { "PaNDA" } else { "the textbook oracle" };
    header(&format!("Against {name}"), &["Net", "Program", "Time", "Peak memory", "Ratio"]);
    for net in nets {
        let baseline = median(|| {
            let mut command =
                Command::new(peer.map_or(std::env::current_exe().unwrap(), Into::into));
            measure(command.arg(if peer.is_some() { "-W" } else { "--textbook" }).arg(net))
        });
        let file = net.file_name().unwrap().to_str().unwrap();
        println!("| {file} | {name} | {} | 1 |", cost(&baseline));
        for threads in [1, 2] {
            let (run, graph) =
                ours(net.parent().unwrap(), &format!("graph {file} --threads {threads}"));
            assert!(
                baseline.stdout.contains(&graph["classes"].to_string()),
                "{name} counts otherwise"
            );
            let ratio = baseline.time.as_secs_f64() / run.time.as_secs_f64();
            println!("| {file} | tinalens, `--threads {threads}` | {} | {ratio:.0} |", cost(&run));
        }
    }
}

fn graphs(paper: &Path) {
    header("Graphs", &["`graph`", "Classes", "Time", "Peak memory", "Bytes a class"]);
    let (mut total, mut peak) = (Duration::ZERO, 0.0f64);
    for row in read_table(&paper.join("graphs.tsv")) {
        let (run, graph) = ours(paper, &format!("graph {}", row["arguments"]));
        assert_eq!(graph["classes"].to_string(), row["classes"]);
        (total, peak) = (total + run.time, peak.max(run.peak_megabytes));
        if graph["classes"].as_u64() > Some(1_000_000) {
            println!(
                "| {} | {} | {} | {} |",
                row["arguments"],
                row["classes"],
                cost(&run),
                bytes_a_class(&run, &graph)
            );
        }
    }
    println!("| all rows, the small ones too | | {} | {peak:.0} MB | |", seconds(total));
}

fn verdicts(paper: &Path) {
    header("Verdicts", &["`diagnose`", "Verdict", "Delay", "Time", "Peak memory"]);
    for row in read_table(&paper.join("verdicts.tsv")) {
        let (run, found) =
            ours(paper, &format!("diagnose {} --fault {}", row["file"], row["fault"]));
        assert_eq!(found["faults"][0]["verdict"], row["verdict"]);
        println!("| {} | {} | {} | {} |", row["file"], row["verdict"], row["delay"], cost(&run));
    }
}

/// From the user's cancel to the server's answer, which follows the end of the work.
fn cancelling(paper: &Path) {
    header("Cancelling", &["Work", "Cancelled after", "Longest wait"]);
    let options = json!({"capabilities": {"window": {"workDoneProgress": true}}, "initializationOptions": {"check.when": "manual"}});
    let mut client = Client::with(&[], options);
    for (file, command, moments) in [
        ("plant.net", "stateClasses", [50, 150, 300]),
        ("train4.net", "twin", [500, 2000, 4000]),
        ("wodes232.net", "twin", [1000, 6000, 12000]),
        ("wodes232.net", "diagnose", [5, 15, 30]),
    ] {
        client.open_text(file, &Disk.read(&paper.join(file)).unwrap().text);
        let waits = moments.map(|moment| {
            let id =
                client.command(&format!("tinalens.{command}"), file, json!({"faults": ["F1"]}));
            let token = client.take("$/progress", |progress| progress["value"]["kind"] == "begin")
                ["token"]
                .take();
            std::thread::sleep(Duration::from_millis(moment));
            let start = Instant::now();
            client.notify("window/workDoneProgress/cancel", json!({"token": token}));
            (client.answer(id)["error"]["code"] == -32800).then(|| start.elapsed())
        });
        let longest =
            waits.iter().flatten().max().map_or("it had ended".into(), |&wait| seconds(wait));
        println!("| {command} of {file} | {moments:?} ms | {longest} |");
    }
}

fn growth(folder: &Path) {
    let columns = ["Trains", "Classes", "`graph`", "Peak memory", "Bytes a class"];
    header("A level crossing", &columns);
    for trains in 1..=MAX_TRAINS {
        let (run, graph) = ours(folder, &format!("graph crossing{trains}.net"));
        let per_class =
            if run.peak_megabytes > 50.0 { bytes_a_class(&run, &graph) } else { String::new() };
        println!("| {trains} | {} | {} | {per_class} |", graph["classes"], cost(&run));
    }
}
