//! `tinalens play`

use std::io::{self, BufRead, IsTerminal, Write};
use std::path::Path;

use tinalens_grammar::{quote, unquote};

use super::arguments::{Play, Style};
use super::output::{note, print, print_json};
use super::{Ending, Failure, input, render};
use crate::analysis::{Standing, Stepper};
use crate::model::words::printable;
use crate::model::{Code, Output, write_output};

const HELP: &str = "\
  NAME or NUMBER   fire it as early as it can; write `fire NAME` if NAME is a command
  NAME@DELAY       fire it after that delay
  NAME$DATE        fire it at that date
  wait [DELAY]     let time pass, by default until the next event
  back             take back the last wait or step
  random [N [SEED]]  fire N steps at random
  run              show the run so far
  save FILE        write the run as a scenario; `load FILE` reads one
  quit";

pub fn run(arguments: &Play) -> Ending {
    let commands = arguments.scenario.as_deref().unwrap_or("-".as_ref());
    let (model, of) = arguments.subject.load_with(Some(commands))?;
    let mut stepper = Stepper::start(model, of)?;
    match &arguments.scenario {
        Some(path) => replay(&mut stepper, path, arguments.format),
        None => converse(&mut stepper, arguments.format),
    }
}

fn replay(stepper: &mut Stepper, path: &Path, style: Style) -> Ending {
    let failure = stepper.play(input::read(path)?).err();
    // A text that is no scenario is a wrong call, and a scenario that is no run of the net fails.
    if let Some(error) = failure.as_ref().filter(|error| error.code == Code::Syntax) {
        return Err(Failure::At(error.clone()));
    }
    match style {
        Style::Json => print_json(&stepper.json(failure.as_deref()))?,
        Style::Human => print(|out| {
            out.write_all(stepper.trace().table().trim_start_matches('\n').as_bytes())?;
            write_state(stepper, out)?;
            failure.iter().try_for_each(|failure| {
                writeln!(out)?;
                render::finding(failure, out)
            })
        })?,
    };
    Ok(if failure.is_some() { Standing::Failed } else { Standing::Passed })
}

/// Takes commands from standard input. Where that is no terminal, one that fails fails the run.
fn converse(stepper: &mut Stepper, style: Style) -> Ending {
    let is_live = io::stdin().is_terminal();
    let show = |stepper: &Stepper| match style {
        Style::Human => print(|out| write_state(stepper, out)),
        Style::Json => Ok(true),
    };
    if is_live {
        _ = writeln!(
            io::stderr(),
            "{}. Type `help` for the commands.",
            printable(&stepper.title())
        );
    }
    let (mut standing, mut lines) = (Standing::Passed, io::stdin().lock().split(b'\n'));
    let mut is_read = show(stepper)?;
    while is_read {
        if is_live {
            _ = write!(io::stderr(), "> ");
        }
        let Some(line) = lines.next() else { break };
        let line = line.map_err(|why| Failure::Message(format!("cannot read a command: {why}")))?;
        match obey(stepper, String::from_utf8_lossy(&line).trim()) {
            Ok(Reply::Quit) => break,
            Ok(Reply::State) => is_read = show(stepper)?,
            Ok(Reply::Text(text)) => is_read = print(|out| out.write_all(text.as_bytes()))?,
            Err(why) => {
                note("error", &why);
                standing = if is_live { standing } else { Standing::Failed };
            }
        }
    }
    if style == Style::Json {
        print_json(&stepper.json(None))?;
    }
    Ok(standing)
}

enum Reply {
    State,
    Text(String),
    Quit,
}

fn obey(stepper: &mut Stepper, line: &str) -> Result<Reply, String> {
    let (command, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    match (command, rest.trim()) {
        _ if line.is_empty() || line.starts_with('#') => return Ok(Reply::Text(String::new())),
        ("quit" | "exit", "") => return Ok(Reply::Quit),
        ("help" | "?", "") => return Ok(Reply::Text(format!("  {HELP}\n"))),
        ("run", "") => return Ok(Reply::Text(stepper.text())),
        ("save", path) if !path.is_empty() => {
            let scenario = stepper.scenario();
            write_output(path.as_ref(), Output::Scenario, |out| out.write_all(scenario.as_bytes()))
                .map_err(|why| format!("cannot write {path}: {why}"))?;
            return Ok(Reply::Text(String::new()));
        }
        ("load", path) if !path.is_empty() && path != "-" => {
            let source =
                input::read(path.as_ref()).map_err(|failure| failure.message().to_string())?;
            stepper.load_scenario(&source.text, &Default::default())?;
            stepper.note().inspect(|said| note("note", said));
        }
        ("wait", "") => stepper.wait_for_next_event()?,
        ("wait", delay) => stepper.wait(delay)?,
        ("back", "") => stepper.back().then_some(()).ok_or("The run is at its start.")?,
        ("random", numbers) => {
            let numbers: Result<Vec<u64>, _> = numbers.split_whitespace().map(str::parse).collect();
            let (steps, seed) = match numbers.as_deref() {
                Ok([]) => (1, 0),
                Ok(&[steps]) => (steps, 0),
                Ok(&[steps, seed]) => (steps, seed),
                _ => return Err("Write `random STEPS SEED`, with whole numbers.".into()),
            };
            stepper.random(usize::try_from(steps).unwrap_or(usize::MAX), seed);
            stepper.note().inspect(|said| note("note", said));
        }
        ("fire", step) if !step.is_empty() => fire(stepper, step)?,
        _ => fire(stepper, line)?,
    }
    Ok(Reply::State)
}

/// `step` is a choice, by its number or its names, and perhaps `@DELAY` or `$DATE`.
fn fire(stepper: &mut Stepper, step: &str) -> Result<(), String> {
    let after_names = step.rfind('}').unwrap_or(0);
    let timing = step[after_names..].find(['@', '$']).map_or(step.len(), |at| after_names + at);
    let (written, timing) = (step[..timing].trim(), &step[timing..]);
    let choices = stepper.choices(&|_| ());
    let numbered = || choices.get(written.parse::<usize>().ok()?.checked_sub(1)?);
    let names = match choices.iter().find(|choice| choice.name == written).or_else(numbered) {
        Some(choice) => choice.fire.clone(),
        None if written.matches('{').count() == 1 && !written.contains('|') => {
            vec![unquote(written).into()]
        }
        None => (unquote_all(written).split([' ', '|']).filter(|name| !name.is_empty()))
            .map(String::from)
            .collect(),
    };
    match timing.split_at(timing.len().min(1)) {
        ("@", delay) => stepper.fire_after(&names, delay.trim()),
        ("$", date) => stepper.fire(&names, Some(date.trim())),
        _ => stepper.fire(&names, None),
    }
}

fn unquote_all(names: &str) -> String {
    names.replace(['{', '}'], " ")
}

fn write_state(stepper: &Stepper, out: &mut impl Write) -> io::Result<()> {
    let marking = stepper.marking(&|_| ()).into_iter().map(|held| match held.tokens {
        1 => format!(" {}", quote(&held.place)),
        tokens => format!(" {}*{tokens}", quote(&held.place)),
    });
    writeln!(out, "date {}, marking:{}", stepper.date(), printable(&marking.collect::<String>()))?;
    for (number, choice) in (1..).zip(stepper.choices(&|_| ())) {
        let label = choice.label.map(|label| format!(" : {}", quote(&label))).unwrap_or_default();
        let line = format!("{number:>3}  {}{label}  {}", choice.name, choice.text);
        writeln!(out, "{}", printable(&line))?;
    }
    writeln!(out, "{}", printable(&stepper.outlook()))
}
