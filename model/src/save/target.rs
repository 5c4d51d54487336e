//! The file that a path leads to, and whether the output of a command may take its place.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::format::holds_formulas;
use crate::{Format, Model, Source};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;
/// So much of a file tells whether it is a net.
const TELLING_BYTES: u64 = 1 << 16;

/// What a command writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    Scenario,
    Graph,
}

/// The path with no link in it. Its last link may lead to a file that is not there yet.
pub(super) fn resolved(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        if let Ok(real) = path.canonicalize() {
            return Ok(real);
        }
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) if path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) => {
                break;
            }
            Err(_) => return Ok(folder.canonicalize().unwrap_or(folder.into()).join(name)),
        }
    }
    Err(io::Error::other("it leads to no file"))
}

/// Fails if the path leads to a file that is plainly no earlier output of that kind. The ending of a
/// link tells nothing, and neither does that of a hard link, so the content counts too.
pub(super) fn check_overwrite(named: &Path, output: Output) -> io::Result<()> {
    let path = resolved(named)?;
    if !path.is_file() {
        return Ok(());
    }
    let ending = |path: &Path| path.extension().map(|ending| ending.to_ascii_lowercase());
    let is_scenario = ending(&path).is_some_and(|ending| ending == "scn");
    let why = match output {
        Output::Scenario if !is_scenario => "exists, and only a `.scn` file is overwritten",
        Output::Graph if is_scenario => "is a scenario, which a graph does not overwrite",
        _ if holds_formulas(&path) => "is a file of formulas, which is never overwritten",
        _ if Format::of_path(&path).is_some() || holds_net(&path) => {
            "is a net, which is never overwritten"
        }
        Output::Graph if ending(&path) != ending(named) => "is another kind of file",
        _ => return Ok(()),
    };
    Err(io::Error::other(match named.is_symlink() {
        true => format!("it is a link to {}, which {why}", path.display()),
        false => format!("it {why}"),
    }))
}

fn holds_net(path: &Path) -> bool {
    let head = File::open(path).map(|file| Source::read(None, file.take(TELLING_BYTES)));
    let Ok(Ok(head)) = head else { return false };
    let model = Model::load(head, &[]);
    let has_nodes = !model.net.places.is_empty() || !model.net.transitions.is_empty();
    has_nodes || model.format == Format::Pnml || !model.links.is_empty()
}
