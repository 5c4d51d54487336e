//! Loads the files that the command line names.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use super::Failure;
use super::arguments::{Labels, Subject};
use crate::analysis::{FaultQuestion, GraphOf, Overrides};
use crate::model::{Disk, Model, ReadError, Source};

/// Unlike a directive, the user may name a pipe, as `<(...)` does.
pub fn load(path: &Path) -> Result<Arc<Model>, Failure> {
    let source = match path.to_str() {
        Some("-") => Source::read(None, std::io::stdin()),
        _ if path.is_dir() => Err(ReadError::Folder),
        _ => File::open(path)
            .map_err(ReadError::from)
            .and_then(|file| Source::read(Some(path.into()), file)),
    };
    let source =
        source.map_err(|why| Failure::Message(format!("cannot read {}: {why}", path.display())))?;
    Ok(Arc::new(Model::load(source, &Disk)))
}

/// Standard input has nothing left for a second reading, which would pass for an empty net.
pub fn read_stdin_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| path.as_os_str() == "-").count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::Message("standard input can be read only once".into())),
    }
}

impl Subject {
    pub fn load(&self) -> Result<(Arc<Model>, GraphOf), Failure> {
        read_stdin_once([&*self.file].into_iter().chain(self.product.as_deref()))?;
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

impl Labels {
    pub fn overrides(&self) -> Overrides {
        let names = |labels: &[String]| {
            labels.iter().map(|l| tinalens_grammar::unquote(l).into()).collect()
        };
        Overrides { faults: names(&self.fault), hidden: names(&self.hide), pattern: None }
    }
}
