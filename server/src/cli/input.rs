//! Loads the files that the command line names.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::Failure;
use super::arguments::{Labels, Question, Subject};
use crate::analysis::{FaultQuestion, GraphOf, Overrides};
use crate::model::{Disk, MAX_FILE_BYTES, Model, ReadError, Source, split_pick};

pub fn load(path: &Path) -> Result<Arc<Model>, Failure> {
    let source = match path.to_str().map(split_pick) {
        Some((file, net @ Some(_))) if !path.exists() => read(file.as_ref())?.picking(net),
        _ => read(path)?,
    };
    Ok(Arc::new(Model::load(source, &Disk)))
}

pub fn read(path: &Path) -> Result<Source, Failure> {
    read_with_bytes(path).map(|(source, _)| source)
}

pub fn read_with_bytes(path: &Path) -> Result<(Source, Vec<u8>), Failure> {
    let (name, mut bytes) = ((path.as_os_str() != "-").then(|| path.into()), Vec::new());
    let read = open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
    let source = read.map_err(ReadError::from).and_then(|_| Source::decode(name, &bytes));
    Ok((source.map_err(|why| unreadable(path, &why))?, bytes))
}

/// Unlike a directive, the user may name a pipe, as `<(...)` does.
pub fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    match path.to_str() {
        Some("-") => Ok(Box::new(std::io::stdin())),
        _ if path.is_dir() => Err(unreadable(path, &ReadError::Folder)),
        _ => Ok(Box::new(File::open(path).map_err(|why| unreadable(path, &why.into()))?)),
    }
}

fn unreadable(path: &Path, why: &ReadError) -> Failure {
    Failure::Message(format!("cannot read {}: {why}", path.display()))
}

/// Standard input has nothing left for a second reading, which would pass for an empty net.
pub fn read_stdin_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| path.as_os_str() == "-").count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::Message("standard input can be read only once".into())),
    }
}

impl Subject {
    /// `other` is one more file that the command will read.
    pub fn load_with(&self, other: Option<&Path>) -> Result<(Arc<Model>, GraphOf), Failure> {
        read_stdin_once([&*self.file].into_iter().chain(self.product.as_deref()).chain(other))?;
        let model = load(&self.file)?;
        let of = match (&self.product, &self.twin) {
            (Some(other), _) => GraphOf::Product(load(other)?),
            (_, Some(fault)) => {
                GraphOf::Twin(FaultQuestion::select(&model, Some(fault), None)?.remove(0))
            }
            _ => GraphOf::Net,
        };
        Ok((model, of))
    }
}

impl Question {
    /// `other` is one more file that the command will read.
    pub fn load_with(&self, other: Option<&Path>) -> Result<(Arc<Model>, Overrides), Failure> {
        read_stdin_once([&*self.file].into_iter().chain(self.pattern.as_deref()).chain(other))?;
        let model = load(&self.file)?;
        let mut overrides = self.labels.overrides();
        if let Some(path) = &self.pattern {
            overrides.pattern = Some((path.display().to_string(), load(path)?));
        }
        if overrides.questions(&model)?.is_empty() {
            return Err(Failure::Message(format!(
                "{} declares no fault; add a line `#@ fault LABEL`, or pass --fault LABEL",
                model.source.shown_path()
            )));
        }
        Ok((model, overrides))
    }
}

impl Labels {
    pub fn overrides(&self) -> Overrides {
        let names = |labels: &[String]| {
            labels.iter().map(|l| tinalens_grammar::unquote(l).into()).collect()
        };
        Overrides { faults: names(&self.fault), hidden: names(&self.hide), pattern: None }
    }
}
