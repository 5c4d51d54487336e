//! Families of plants, at sizes whose twin no search could hold.

use std::collections::HashMap;
use std::process::Command;

use serde_json::{Value, json};

use super::nets;
use crate::support::Folder;

/// The plant, and its delay if the fault is diagnosable.
fn plant(family: &str, size: usize) -> (String, Option<u64>) {
    let script = format!(
        "import families as f; print(f.delay('{family}', {size})); print(f.text('{family}', {size}))"
    );
    let output =
        Command::new("python3").args(["-B", "-c", &script]).current_dir(nets("plants")).output();
    let printed = String::from_utf8(output.unwrap().stdout).unwrap();
    let (delay, text) = printed.split_once('\n').unwrap();
    (text.into(), delay.trim().parse().ok())
}

/// The same plant with other names, and with its lines in another order.
fn disguised(text: &str) -> String {
    let mut names = HashMap::new();
    let mut rename = |word: &str| {
        let length = word.find(['?', '*']).unwrap_or(word.len());
        let is_name = word.starts_with(|c: char| c.is_ascii_lowercase())
            && !["net", "pl", "tr", "fault"].contains(&word);
        if !is_name {
            return word.to_string();
        }
        let next = names.len();
        let number = *names.entry(word[..length].to_string()).or_insert(next);
        format!("n{}{}", number * 7919 % 100_003, &word[length..])
    };
    let mut lines: Vec<String> = text
        .lines()
        .map(|line| line.split(' ').map(&mut rename).collect::<Vec<_>>().join(" "))
        .collect();
    lines.sort_unstable();
    lines.join("\n")
}

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn every_family_gets_its_delay_under_any_names() {
    let large = ["alarm", "slow_gate", "cells", "mirage", "shop"].map(|family| (family, 50));
    for (family, size) in large.into_iter().chain([("pumps", 20), ("ring", 10), ("line", 10)]) {
        let (text, delay) = plant(family, size);
        let folder = Folder::with(&[("a.net", &text), ("b.net", &disguised(&text))]);
        for file in ["a.net", "b.net"] {
            let answer = folder.run(&format!("diagnose {file} --max-memory 1024 --format json"));
            let found = &answer.json()["faults"][0];
            let case = format!("{family} {size} as {file}: {}", found["message"]);
            assert_eq!(found["delay"], delay.map_or(json!("unbounded"), Value::from), "{case}");
            assert_eq!(found["witness"].is_object(), delay.is_none(), "{case}");
            assert_eq!(answer.code, i32::from(delay.is_none()), "{case}");
        }
    }
}

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn sensors_for_a_large_plant() {
    let folder = Folder::with(&[("a.net", &plant("mirage", 20).0)]);
    let found = &folder.run("sensors a.net --max-memory 1024 --format json").json()["faults"][0];
    assert_eq!(found["complete"], true, "{found}");
    let chosen = found["observe"].as_array().or(found["relabel"].as_array()).unwrap();
    let labels = chosen.iter().map(|name| format!("lb {0} own_{0}\n", name.as_str().unwrap()));
    folder.write("b.net", plant("mirage", 20).0 + &labels.collect::<String>());
    assert_eq!(folder.run("diagnose b.net --max-memory 1024").code, 0);
}
