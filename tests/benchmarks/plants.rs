//! The diagnosis of plants that grow, alone and beside TChecker.

use std::path::Path;
use std::process::Command;

use tinalens::model::write::to_net;

use crate::oracles::{notation, plants};
use crate::support::Folder;
use crate::support::process::measure;
use crate::timing::{cost, header, median, ours, seconds};

/// Each family with its sizes. The last is that of its target.
const SIZES: [(&str, [u64; 4]); 8] = [
    ("alarm", [4, 10, 20, 50]),
    ("slow_gate", [4, 10, 20, 50]),
    ("cells", [4, 10, 20, 50]),
    ("mirage", [4, 10, 20, 50]),
    ("shop", [4, 10, 20, 50]),
    ("pumps", [4, 6, 10, 20]),
    ("ring", [4, 6, 8, 10]),
    ("line", [4, 6, 8, 10]),
];
/// The seconds after which TChecker is given up.
const PATIENCE: &str = "100";

pub fn families() {
    header("Plants", &["Family", "Answer", "Time at each size", "Peak memory"]);
    let folder = Folder::with(&[]);
    for (family, sizes) in SIZES {
        let runs = sizes.map(|size| {
            let (run, found) =
                ours(&folder.path(""), &format!("diagnose {}", write(&folder, family, size)));
            let delay = plants::delay(family, size);
            assert_eq!(found["faults"][0]["verdict"] == "not-diagnosable", delay.is_none());
            assert_eq!(found["faults"][0]["delay"].as_u64(), delay);
            run
        });
        let answer = plants::delay(family, sizes[3])
            .map_or("not diagnosable".into(), |delay| format!("within {delay}"));
        let times: Vec<_> = sizes
            .iter()
            .zip(&runs)
            .map(|(size, run)| format!("{size}: {}", seconds(run.time)))
            .collect();
        let peak = runs.iter().map(|run| run.peak_megabytes).fold(0.0, f64::max);
        println!("| `{family}` | {answer} | {} | {peak:.0} MB |", times.join("; "));
    }
    let (run, _) = ours(&folder.path(""), &format!("sensors {}", write(&folder, "mirage", 20)));
    println!("| `mirage` | sensors | 20: {} |", cost(&run));
}

/// TChecker is only asked to confirm the delay, on automata that are made beforehand.
pub fn against_tchecker() {
    let (Some(tchecker), Some(nets)) =
        (std::env::var_os("TINALENS_TCHECKER"), std::env::var_os("TINALENS_NETS"))
    else {
        return println!(
            "\nSKIPPED: tchecker, since TINALENS_TCHECKER or TINALENS_NETS is not set."
        );
    };
    header("Against TChecker", &["Plant", "TChecker", "tinalens", "Ratio"]);
    let folder = Folder::with(&[]);
    for (family, size) in
        ["alarm", "slow_gate", "cells"].into_iter().flat_map(|family| [(family, 3), (family, 4)])
    {
        let file = write(&folder, family, size);
        let (own, found) = ours(&folder.path(""), &format!("diagnose {file}"));
        let mut translate = Command::new("python3");
        translate.arg(Path::new(&nets).join("plants/to_automata.py")).arg(folder.path(&file));
        folder.write(
            "twin.tck",
            measure(translate.arg(found["faults"][0]["delay"].to_string())).stdout,
        );
        let theirs = median(|| {
            let mut command = Command::new("timeout");
            measure(
                command
                    .arg(PATIENCE)
                    .arg(&tchecker)
                    .args(["-a", "aLU-covreach", "-l", "late"])
                    .arg(folder.path("twin.tck")),
            )
        });
        let has_finished = theirs.code != Some(124);
        assert!(
            !has_finished || theirs.stdout.contains("REACHABLE false"),
            "TChecker answers otherwise"
        );
        let (over, ratio) =
            (if has_finished { "" } else { "over " }, theirs.time.div_duration_f64(own.time));
        println!(
            "| `{family}` {size} | {over}{} | {} | {over}{ratio:.0} |",
            seconds(theirs.time),
            seconds(own.time)
        );
    }
}

/// Returns the name of the file.
fn write(folder: &Folder, family: &str, size: u64) -> String {
    let ((marked, lines), file) = (plants::plant(family, size), format!("{family}{size}.net"));
    folder.write(&file, to_net(&notation::net(&marked, &lines), &["#@ fault f".into()]).unwrap());
    file
}
