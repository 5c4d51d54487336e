//! What a process takes from the machine.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

pub struct Measured {
    pub code: Option<i32>,
    pub stdout: String,
    pub time: Duration,
    pub peak_megabytes: f64,
}

/// Runs the command to its end.
pub fn measure(command: &mut Command) -> Measured {
    let start = Instant::now();
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let stdout = std::io::read_to_string(child.stdout.take().unwrap()).unwrap();
    let usage = child.wait4().unwrap();
    let peak_megabytes = usage.rusage.maxrss as f64 / f64::from(1 << 20);
    Measured { code: usage.status.code(), stdout, time: start.elapsed(), peak_megabytes }
}

/// A number from `/proc/PID/status`, such as `Threads` or `VmRSS` (in kB). `None` off Linux.
pub fn status(pid: u32, field: &str) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'))?;
    value.split_whitespace().next()?.parse().ok()
}
