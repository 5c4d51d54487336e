//! Times the language server through the protocol, and prints the table of `docs/performance.md`.

#[allow(dead_code, reason = "only a part of it serves here")]
#[path = "../support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use self::support::ENDLESS;
use self::support::client::{Client, position, range};
use self::support::process::status;

const SAMPLES: usize = 200;
const HEADER: &str = "#@ fault f\npl slot0 (1)\ntr fail : f slot0 ->\n";
const HEADER_LINES: usize = 3;
/// Each transition's line is as long as this one.
const TEMPLATE: &str = "tr t00000 : a00 [1,5] p00000 p00000 -> p00000 p00000";

fn main() {
    println!(
        "| Lines | Size | Check running | Keystroke | Hover | Definition | Completion | Peak memory | CPU when idle |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for lines in [10_000, 100_000] {
        for is_busy in [false, true] {
            row(lines, is_busy);
        }
    }
}

/// Two transitions for every place, each with four arcs to places far apart. It has no finding.
fn net(lines: usize) -> String {
    let places = (lines - HEADER_LINES).div_ceil(3);
    let line = |line: usize| {
        let place = |quarter: usize| {
            format!("p{:05}", (line / 3 * 103 + line % 3 + quarter * places / 4) % places)
        };
        match line % 3 {
            0 => format!("pl p{:05} (1)\n", line / 3),
            _ => format!(
                "tr t{line:05} : a{:02} [1,5] {} {} -> {} {}\n",
                line % 50,
                place(0),
                place(1),
                place(2),
                place(3)
            ),
        }
    };
    HEADER.to_string() + &(0..lines - HEADER_LINES).map(line).collect::<String>()
}

fn row(lines: usize, is_busy: bool) {
    let settings = json!({"check.when": "manual", "lens.timeout": 3600, "lens.maxMemory": 2000});
    let mut client = Client::with(
        &[],
        json!({"capabilities": {}, "initializationOptions": settings, "processId": std::process::id()}),
    );
    let (text, pid) = (net(lines), client.process.id());
    client.open_text("large.net", &text);
    assert_eq!(client.codes("large.net"), [""; 0]);
    // An edit would cancel a check of the same file, so the check is of another. It takes all cores,
    // and with its many edges to a class it grows slowly.
    let timed = (0..4).map(|n| format!("tr timed{n} [1,{}]\n", n + 2));
    let noise: String = timed.chain((0..200).map(|n| format!("tr free{n}\n"))).collect();
    client.open_text("endless.net", &(noise + ENDLESS));
    let mut slowest = |sample: &dyn Fn(&mut Client, usize)| {
        let check =
            is_busy.then(|| client.command("tinalens.stateClasses", "endless.net", json!({})));
        let time = percentile(|index| sample(&mut client, index));
        if let Some(id) = check {
            client.notify("$/cancelRequest", json!({"id": id}));
            assert_eq!(client.answer(id)["error"]["code"], -32800, "the check ended too early");
            std::thread::sleep(Duration::from_secs(1));
        }
        time
    };

    let column = |text| TEMPLATE.find(text).unwrap();
    let line = |sample: usize| HEADER_LINES + 1 + sample / 2 * 7919 % (lines / 3 - 2) * 3;
    // In turn, a keystroke breaks a line and the next mends it with another bound.
    let keystroke = slowest(&|client, sample| {
        let bound = column("5]");
        client.edit(
            "large.net",
            range(line(sample), bound, bound + 1),
            if sample % 2 == 0 { "." } else { "7" },
        );
        client
            .diagnostics_until("large.net", |codes| codes.contains(&"syntax") == (sample % 2 == 0));
    });
    let requests =
        [("hover", column(",5")), ("definition", column("p0")), ("completion", column("p0") + 5)]
            .map(|(method, column)| {
                slowest(&|client, sample| {
                    assert_ne!(
                        client.ask(
                            method,
                            "large.net",
                            json!({"position": position(line(sample), column)})
                        ),
                        Value::Null
                    )
                })
            });

    let memory = status(pid, "VmHWM")
        .filter(|_| !is_busy)
        .map(|kilobytes| format!("{} MB", kilobytes / 1024));
    let idle = if is_busy { None } else { idle_time(pid) };
    println!(
        "| {lines} | {:.1} MB | {} | {keystroke} | {} | {} | {} |",
        text.len() as f64 / 1e6,
        if is_busy { "yes" } else { "no" },
        requests.join(" | "),
        memory.unwrap_or_default(),
        idle.unwrap_or_default()
    );
}

/// The 95th percentile. A pause between samples stands for the user's next move.
fn percentile(mut sample: impl FnMut(usize)) -> String {
    let time = |index| {
        std::thread::sleep(Duration::from_millis(15));
        let start = Instant::now();
        sample(index);
        start.elapsed()
    };
    let mut times: Vec<Duration> = (0..SAMPLES).map(time).collect();
    times.sort_unstable();
    format!("{:.1} ms", times[SAMPLES * 95 / 100].as_secs_f64() * 1e3)
}

/// What the main thread, which is the only one that wakes, runs in ten seconds. `None` off Linux.
fn idle_time(pid: u32) -> Option<String> {
    let nanoseconds = || {
        std::fs::read_to_string(format!("/proc/{pid}/schedstat"))
            .ok()?
            .split(' ')
            .next()?
            .parse::<f64>()
            .ok()
    };
    let before = nanoseconds()?;
    std::thread::sleep(Duration::from_secs(10));
    Some(format!("{:.1} ms in 10 s", (nanoseconds()? - before) / 1e6))
}
