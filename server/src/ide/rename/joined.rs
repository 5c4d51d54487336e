//! The nets that directives and scripts join to one, in either direction.

use std::path::PathBuf;
use std::sync::Arc;

use hashbrown::HashSet;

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
    let sources: Vec<_> =
        nearby.iter().filter_map(read).filter(|source| may_link(&source.text)).collect();

    let mut seen: HashSet<PathBuf> = model.source.path.iter().cloned().collect();
    let (mut group, mut next) = (vec![Arc::clone(model)], 0);
    while let Some(member) = group.get(next).cloned() {
        next += 1;
        if !spreads(&member) {
            continue;
        }
        let unseen = member.dependencies.iter().filter(|&path| seen.insert(path.clone()));
        group.extend(unseen.filter_map(read).map(|source| Arc::new(Model::load(source, files))));
        let (Some(own), name) = (&member.source.path, member.source.name()) else { continue };
        for path in sources
            .iter()
            .filter(|source| source.text.contains(&name))
            .flat_map(|source| &source.path)
        {
            let user =
                (!seen.contains(path)).then(|| read(path)).flatten().map(|s| Model::load(s, files));
            if let Some(user) = user.filter(|user| user.dependencies.contains(own)) {
                seen.insert(path.clone());
                group.push(Arc::new(user));
            }
        }
    }
    group
}
