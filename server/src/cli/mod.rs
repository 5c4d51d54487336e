//! The command line: arguments in, text and an exit code out.

mod arguments;
mod budget;
mod check;
mod convert;
mod diagnose;
mod fmt;
mod graph;
mod input;
mod invariants;
mod latency;
mod monitor;
mod output;
mod play;
mod render;
mod twina;
mod verify;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use crate::analysis::{Refusal, Standing};
use crate::model::Code;

/// Why a command could not do its work. The exit code is 2, or 3 if a budget is the cause.
enum Failure {
    Message(String),
    At(Refusal),
}

type Ending = Result<Standing, Failure>;

pub fn run() -> ExitCode {
    let ending = match Arguments::parse().command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Graph(arguments) => graph::run(&arguments),
        Command::Diagnose { arguments, explain, methods } => {
            diagnose::diagnose(&arguments, explain, methods)
        }
        Command::Sensors(arguments) => diagnose::sensors(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Latency(arguments) => latency::run(&arguments),
        Command::Invariants(arguments) => invariants::run(&arguments),
        Command::Play(arguments) => play::run(&arguments),
        Command::Monitor(arguments) => monitor::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Twina(arguments) => twina::run(&arguments),
        Command::Completions { shell } => completions(shell),
        Command::Lsp { .. } => return ExitCode::from(u8::from(!crate::lsp::run())),
    };
    ExitCode::from(match ending.unwrap_or_else(Failure::report) {
        Standing::Passed => 0,
        Standing::Failed => 1,
        Standing::Refused => 2,
        Standing::Inconclusive => 3,
    })
}

fn completions(shell: clap_complete::Shell) -> Ending {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tinalens", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Standing::Passed)
}

impl Failure {
    fn message(&self) -> &str {
        match self {
            Self::Message(message) => message,
            Self::At(finding) => &finding.message,
        }
    }

    fn report(self) -> Standing {
        let is_open = matches!(&self, Self::At(finding) if finding.code == Code::Inconclusive);
        match self {
            Self::Message(message) => output::note("error", &message),
            Self::At(finding) => render::to_stderr(&finding),
        }
        if is_open { Standing::Inconclusive } else { Standing::Refused }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::At(refusal)
    }
}
