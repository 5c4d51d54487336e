//! A long day of editing.

use std::time::Duration;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};

use super::full_client;
use crate::support::client::{Client, each};
use crate::support::process::status;
use crate::support::{ENDLESS, sample};

const STEPS: usize = 10_000;
const FILES: [&str; 4] = ["valve.net", "door.net", "parts/door-observer.net", "endless.net"];
const COMMANDS: [&str; 3] = ["tinalens.stateClasses", "tinalens.diagnose", "tinalens.check"];

/// The forms that a file goes through. The first has the finding, and the second does not.
fn forms(file: usize) -> [String; 3] {
    let (text, from, to) = match file {
        0 => (sample("leaky-valve.net"), "top_up [", "top_up : pump ["),
        1 => (sample("door.net"), "retries*2", "retries*0"),
        2 => (sample("parts/door-observer.net"), "]10,", "]99,"),
        _ => (ENDLESS.into(), "heap?-2G", "heap?-2"),
    };
    [text.clone(), text.replace(from, to), format!("\n{text}tr broken [")]
}

#[test]
fn ten_thousand_steps_leave_the_right_diagnostics_and_nothing_else() {
    let mut options = full_client();
    options["initializationOptions"] = json!({"check.maxMemory": 4, "lens.maxMemory": 4});
    let forms = [0, 1, 2, 3].map(forms);
    let mut client = Client::with(&[], options);
    for (name, forms) in FILES.iter().zip(&forms) {
        client.folder.write(name, &forms[0]);
        client.open(name);
    }
    let (mut random, pid) = (TestRng::deterministic_rng(RngAlgorithm::ChaCha), client.process.id());
    let mut below = |bound: u32| (random.next_u32() % bound) as usize;
    let (mut current, mut commands, mut memory) = ([0; 4], Vec::new(), Vec::new());
    for step in 1..=STEPS {
        let file = below(4);
        match below(10) {
            0..=3 => {
                current[file] = below(3);
                client.edit(FILES[file], Value::Null, &forms[file][current[file]]);
            }
            4..=6 => client.save(FILES[file]),
            7 | 8 => commands.push(client.command(COMMANDS[below(3)], FILES[file], json!({}))),
            _ => client.notify("$/cancelRequest", json!({"id": commands.last().unwrap_or(&0)})),
        }
        if step % 5 == 0 {
            let has = |client: &mut Client, file: usize, code: &str| {
                client.codes(FILES[file]).contains(&code.into())
            };
            assert!(
                current[0] == 0 || !has(&mut client, 0, "not-diagnosable"),
                "stale at step {step}"
            );
            assert!(
                current[1..3] == [0, 0] || !has(&mut client, 1, "observer-fires"),
                "stale at step {step}"
            );
            assert_eq!(has(&mut client, file, "syntax"), current[file] == 2, "at step {step}");
        }
        if step % 50 == 0 {
            commands
                .drain(..)
                .for_each(|id| assert_ne!(client.answer(id)["error"]["code"], -32603));
            client.received.clear();
            memory.extend(status(pid, "VmRSS"));
        }
    }

    let last = [0, 0, 0, 1];
    for file in 0..4 {
        client.edit(FILES[file], Value::Null, &forms[file][last[file]]);
        client.folder.write(FILES[file], &forms[file][last[file]]);
    }
    for name in FILES {
        client.save(name);
        let expected = client.folder.run(&format!("check {name} --format json")).json();
        let mut expected = each(&expected["files"][0]["diagnostics"], "/code");
        expected.sort_unstable();
        client.diagnostics_until(name, |codes| {
            let mut codes = codes.to_vec();
            codes.sort_unstable();
            codes == expected
        });
    }

    if memory.is_empty() {
        return eprintln!(
            "SKIPPED: memory and threads are read from /proc, which this system lacks"
        );
    }
    let [early, late] = [1, 3].map(|quarter| *memory[quarter * 50..][..50].iter().min().unwrap());
    assert!(late <= early + 16 * 1024, "{early} kB grew to {late} kB");
    // The main thread and the one that reads the input. Others end soon after their last result.
    let is_quiet = |_| {
        status(pid, "Threads") == Some(2)
            || (std::thread::sleep(Duration::from_millis(100)), false).1
    };
    assert!((0..600).any(is_quiet), "{:?} threads are left", status(pid, "Threads"));
}
