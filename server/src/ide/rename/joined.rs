//! The nets that directives and scripts join to one, in either direction.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use crate::model::{Files, Model};

/// The model, and the neighbours of each model that `spreads` accepts.
pub(super) fn joined(
    model: &Arc<Model>,
    files: &dyn Files,
    nearby: &[PathBuf],
    spreads: impl Fn(&Model) -> bool,
) -> Vec<Arc<Model>> {
    let may_link = |text: &str| ["#@", "load", "source"].iter().any(|word| text.contains(word));
    let read = |path: &PathBuf| files.read(path).ok();
    let (mut sources, mut aliases) = (Vec::new(), HashMap::<PathBuf, Vec<String>>::new());
    for source in nearby.iter().filter_map(read) {
        if let Some(real) = source.real_path() {
            aliases.entry(real.into()).or_default().push(source.name());
        }
        sources.extend(may_link(&source.text).then_some(source));
    }

    let mut seen: HashSet<PathBuf> = model.source.path.iter().cloned().collect();
    let (mut group, mut next) = (vec![Arc::clone(model)], 0);
    while let Some(member) = group.get(next).cloned() {
        next += 1;
        if !spreads(&member) {
            continue;
        }
        let unseen = member.dependencies.iter().filter(|&path| seen.insert(path.clone()));
        group.extend(unseen.filter_map(read).map(|source| Arc::new(Model::load(source, files))));
        let Some(own) = &member.source.path else { continue };
        // Symbolic links give it other names.
        let real = member.source.real_path();
        let mut names = real.and_then(|real| aliases.get(real)).cloned().unwrap_or_default();
        let spelt = [own.as_path()].into_iter().chain(real).filter_map(Path::file_name);
        names.extend(spelt.map(|name| name.to_string_lossy().into_owned()));
        let is_member = |path: &PathBuf| {
            path == own || read(path).is_some_and(|named| named.is_same_file(&member.source))
        };
        for path in sources
            .iter()
            .filter(|source| names.iter().any(|name| source.text.contains(name)))
            .flat_map(|source| &source.path)
        {
            let user =
                (!seen.contains(path)).then(|| read(path)).flatten().map(|s| Model::load(s, files));
            if let Some(user) = user.filter(|user| user.dependencies.iter().any(is_member)) {
                seen.insert(path.clone());
                group.push(Arc::new(user));
            }
        }
    }
    group
}
