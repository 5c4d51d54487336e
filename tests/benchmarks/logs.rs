//! How many observations a second `monitor` takes.

use std::fmt::Write;
use std::path::Path;

use tinalens::model::write::to_net;
use tinalens::model::{Disk, Files, Model};
use tinalens_checker::stepper::Stepper;
use tinalens_checker::{Net, System};

use crate::oracles::{notation, plants};
use crate::support::{Folder, sample};
use crate::timing::{header, ours};

pub fn speeds() {
    let columns = ["Net", "Lines", "Lines a second"];
    header("Logs", &columns);
    let (marked, lines) = plants::plant("cells", 10);
    let cells = to_net(&notation::net(&marked, &lines), &["#@ fault f".into()]).unwrap();
    let nets = [
        ("watchdog.net", sample("watchdog.net"), "hang", 500_000),
        ("late-reply.net", sample("late-reply.net"), "cache_lost", 500_000),
        ("leaky-valve.net", sample("leaky-valve.net"), "leak", 500_000),
        ("cells10.net", cells, "f", 10_000),
    ];
    for (name, text, fault, lines) in nets {
        let folder = Folder::with(&[(name, &text)]);
        folder.write("log.csv", healthy_log(&folder.path(name), fault, lines));
        let (run, found) = ours(&folder.path(""), &format!("monitor {name} log.csv"));
        assert_eq!(found["consistent"], true);
        println!("| `{name}` | {lines} | {:.0} |", lines as f64 / run.time.as_secs_f64());
    }
}

/// The log of a random run without the fault.
fn healthy_log(path: &Path, fault: &str, lines: usize) -> String {
    let mut net = Net::clone(&Model::load(Disk.read(path).unwrap(), &Disk).net);
    let healthy = net.set_ids().filter(|&set| net.label_of(set).is_none_or(|label| label != fault));
    net.sets = healthy.map(|set| net[set].clone()).collect();
    let net = System::new(net).unwrap();
    let (mut stepper, mut log, mut written) = (Stepper::new(&net).unwrap(), String::new(), 0);
    while written < lines {
        assert_eq!(stepper.run_at_random(1, 1), 1);
        if let Some(label) = stepper.steps().last().and_then(|step| net.label_of(step.set)) {
            writeln!(log, "{},{label}", stepper.now()).unwrap();
            written += 1;
        }
    }
    log
}
