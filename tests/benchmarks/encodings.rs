//! The paper's comparison: the linear classes of a product beside the strong classes of its IPTPN, with
//! the published figures. `TINALENS_NETS` is the folder of the conformance nets.

#[allow(dead_code, reason = "only a part of it serves here")]
#[path = "../support/mod.rs"]
mod support;
#[allow(dead_code, reason = "only a part of it serves here")]
mod timing;

use std::path::{Path, PathBuf};

use serde_json::Value;

use self::support::{Folder, binary, run_in};
use self::timing::{header, once, seconds};

/// Rows whose published strong graph is larger than this are left out.
const MOST_CLASSES: u64 = 12_000_000;

fn main() {
    let Some(nets) = std::env::var_os("TINALENS_NETS").map(PathBuf::from) else {
        return println!("SKIPPED: the encodings, since TINALENS_NETS is not set.");
    };
    let (paper, scratch) = (nets.join("paper"), Folder::with(&[]));
    let columns =
        ["Model", "Linear classes", "Time", "Strong classes of the IPTPN", "Time", "More"];
    header("Products beside their IPTPN", &columns);
    for row in std::fs::read_to_string(paper.join("published.csv")).unwrap().lines().skip(1) {
        let [model, experiment, _, linear, _, _, _, strong, ..] =
            row.split(',').collect::<Vec<_>>()[..]
        else {
            panic!("a short row: {row}");
        };
        let [linear, strong] = [linear, strong].map(|classes| classes.parse::<u64>().unwrap());
        if strong > MOST_CLASSES {
            println!("| {model}, {experiment} | | | SKIPPED (published: {strong}) | | |");
            continue;
        }
        let subject = match (experiment, model) {
            ("plain", _) => format!("{model}.net"),
            ("obs", _) => format!("{model}.net --product {model}-obs.net"),
            (_, "jdeds") => format!("{model}.net --twin f"),
            (_, "plant") => format!("{model}.net --twin F"),
            _ => format!("{model}.net --twin F1"),
        };
        let encoded = run_in(&paper, &format!("convert {subject} --encode iptpn --to net"), b"");
        assert_eq!(encoded.code, 0, "{encoded:?}");
        scratch.write("iptpn.net", encoded.stdout);

        let (product, product_cells) = graph(&paper, &subject, linear);
        let (iptpn, iptpn_cells) = graph(&scratch.path(""), "iptpn.net --strong", strong);
        let more = 100.0 * (iptpn as f64 / product as f64 - 1.0);
        println!("| {model}, {experiment} | {product_cells} | {iptpn_cells} | {more:.0}% |");
    }
}

/// The number of classes, and two cells of the table.
fn graph(folder: &Path, arguments: &str, published: u64) -> (u64, String) {
    let run = once(binary(), folder, &format!("graph {arguments}"));
    let found: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(found["complete"], true, "{arguments}");
    let classes = found["classes"].as_u64().unwrap();
    let note =
        if classes == published { String::new() } else { format!(" (published: {published})") };
    (classes, format!("{classes}{note} | {}", seconds(run.time)))
}
