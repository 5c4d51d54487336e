//! Runs the binary in a folder of its own.

pub mod client;
pub mod process;

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// The fault would hide, but only after two billion steps. So its graph and its verdict outlast every
/// budget.
pub const ENDLESS: &str =
    "#@ fault f\npl go (1)\ntr grow : a [1,1] go?1 heap?-2G -> heap\ntr fail : f go?1 heap?2G ->\n";

/// `go` fires at this date and no other, after as many ticks.
pub fn far_window(date: u32) -> String {
    format!("pl ready (1)\ntr tick [1,1] ->\ntr go [{date},{date}] ready ->\n")
}

/// Loops with lower bounds and priorities, so that every class has a variable for each.
pub fn ranked_loops(count: u32) -> String {
    let one = |i| format!("pl p{i} (1)\ntr t{i} [{},w[ p{i} -> p{i}\n", 1 + i % 97);
    let rank = |i| format!("pr t{} > t{i}\n", i - 1);
    (0..count).map(one).chain((1..count).step_by(2).map(rank)).collect()
}

pub struct Folder(TempDir);

#[derive(Debug, PartialEq)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The build under test, unless `TINALENS_SERVER` names another.
pub fn binary() -> Command {
    let path = std::env::var_os("TINALENS_SERVER").unwrap_or(env!("CARGO_BIN_EXE_tinalens").into());
    Command::new(path)
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().into()
}

pub fn sample(name: &str) -> String {
    std::fs::read_to_string(repository().join("samples").join(name)).unwrap()
}

/// The rows of a file of tab-separated values, by the names in its first line.
pub fn read_table(path: &Path) -> Vec<HashMap<String, String>> {
    let text = std::fs::read_to_string(path).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(String::from));
    let header = lines.next().unwrap();
    let rows: Vec<_> = lines.map(|cells| header.clone().zip(cells).collect()).collect();
    assert!(!rows.is_empty(), "{} has no rows", path.display());
    rows
}

/// The arguments are separated by spaces.
pub fn run_in(folder: &Path, arguments: &str, input: &[u8]) -> Run {
    run_words(folder, &arguments.split_whitespace().collect::<Vec<_>>(), input)
}

pub fn run_words(folder: &Path, arguments: &[&str], input: &[u8]) -> Run {
    let mut command = binary();
    command.args(arguments).current_dir(folder);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Run {
        code: output.status.code().unwrap(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

impl Folder {
    /// Its name has a space and an accent, as people's folders do.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::Builder::new().prefix("mes réseaux ").tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn run(&self, arguments: &str) -> Run {
        run_in(self.0.path(), arguments, b"")
    }

    /// For arguments that hold spaces.
    pub fn run_with(&self, arguments: &[&str]) -> Run {
        run_words(self.0.path(), arguments, b"")
    }
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON: {self:?}"))
    }

    /// All that the user sees.
    pub fn shown(&self) -> String {
        format!("{}{}[exit {}]\n", self.stdout, self.stderr, self.code)
    }
}
