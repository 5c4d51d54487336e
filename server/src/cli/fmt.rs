//! `tinalens fmt`

use std::io::Write;
use std::path::{Path, PathBuf};

use super::arguments::Fmt;
use super::output::print;
use super::{Ending, Failure, input};
use crate::analysis::{Standing, usable};
use crate::model::words::printable;
use crate::model::{Disk, Format, Model, rewrite};

pub fn run(arguments: &Fmt) -> Ending {
    input::read_stdin_once(arguments.files.iter().map(PathBuf::as_path))?;
    let standings = arguments.files.iter().map(|path| format(path, arguments.check));
    Ok(standings.map(|ending| ending.unwrap_or_else(Failure::report)).max().unwrap_or_default())
}

fn format(path: &Path, only_check: bool) -> Ending {
    let (source, bytes) = input::read_with_bytes(path)?;
    let model = Model::load(source, &Disk);
    let shown = model.source.shown_path();
    if model.format == Format::Pnml {
        return Err(Failure::Message(format!("{shown} is PNML, which `fmt` does not format")));
    } else if !model.has_lines() {
        usable(&model)?;
    }
    match (model.formatted(), &model.source.path) {
        (Some(_), _) if only_check => {
            print(|out| writeln!(out, "{}", printable(&shown)))?;
            return Ok(Standing::Failed);
        }
        (tidy, None) if !only_check => {
            let bytes = tidy.unwrap_or_else(|| model.source.encoding.encode(&model.source.text));
            print(|out| out.write_all(&bytes))?;
        }
        (Some(tidy), Some(path)) => rewrite(path, &bytes, &tidy)
            .map_err(|why| Failure::Message(format!("cannot write {shown}: {why}")))?,
        _ => {}
    }
    Ok(Standing::Passed)
}
