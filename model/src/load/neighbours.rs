//! A net may be a part that a script in its folder completes. What such a script marks or uses is
//! no slip in the part.

use std::path::{Path, PathBuf};

use hashbrown::HashSet;
use tinalens_checker::ArcKind;
use tinalens_grammar::Span;

use super::{Links, Loader, load};
use crate::{Code, Files, Finding, Format, Model, ReadError, Source, without_dots};

/// The scripts of a folder that are looked at, and the most bytes of one.
const MAX_SCRIPTS: usize = 50;
const MAX_SCRIPT_BYTES: usize = 1 << 20;
/// Once the scripts have taken so many steps, no other is run.
const MAX_STEPS: usize = 200_000;

/// The files, with the text that is being loaded in place of the saved one.
struct Overlay<'a> {
    files: &'a dyn Files,
    part: &'a Source,
}

impl Loader<'_> {
    /// Takes back `never-marked` and `unused-place` where a neighbouring script proves them wrong.
    pub(super) fn excuse_shared_places(&mut self) {
        let part = self.builder.source().clone();
        let is_suspect = |f: &Finding| matches!(f.code, Code::NeverMarked | Code::UnusedPlace);
        let Some(path) = part.path.as_deref() else { return };
        if !self.builder.findings.warnings().iter().any(is_suspect) {
            return;
        }
        let (mut excused, mut steps) = (HashSet::new(), 0);
        for script in users(path, self.files) {
            script.path.iter().for_each(|path| self.depend_on(path));
            let whole = load(script, &Overlay { files: self.files, part: &part }, Links::Ignored);
            excused.extend(excuses(&whole, &part));
            steps += whole.script_steps;
            if steps > MAX_STEPS {
                break;
            }
        }
        self.builder.findings.withdraw(|f| excused.contains(&(f.code, f.location.span)));
    }
}

/// The scripts in the folder that mention the file, or a script that does.
fn users(part: &Path, files: &dyn Files) -> Vec<Source> {
    let folder = part.parent().unwrap_or(Path::new(""));
    let paths = files.list(folder).into_iter().map(|name| folder.join(name));
    let mut scripts: Vec<Source> = paths
        .filter(|path| Format::of_path(path) == Some(Format::Script) && path != part)
        .take(MAX_SCRIPTS)
        .filter_map(|path| files.read(&path).ok().filter(|s| s.text.len() <= MAX_SCRIPT_BYTES))
        .collect();
    let (mut users, mut pending) = (Vec::new(), vec![PathBuf::from(part)]);
    while let Some(used) = pending.pop() {
        let name = used.file_name().unwrap_or_default().to_string_lossy();
        for user in scripts.extract_if(.., |script| script.text.contains(&*name)) {
            pending.extend(user.path.clone());
            users.push(user);
        }
    }
    users
}

/// The findings that would be wrong of the whole, by where they would stand in the part.
fn excuses(whole: &Model, part: &Source) -> Vec<(Code, Span)> {
    let net = &whole.net;
    let marked = net.place_ids().filter(|&p| net[p].tokens > 0).map(|p| (p, Code::NeverMarked));
    let mut refuted: HashSet<_> = marked.collect();
    for arc in net.transitions.iter().flat_map(|transition| &transition.arcs) {
        refuted.insert((arc.place, Code::UnusedPlace));
        refuted.extend((arc.kind == ArcKind::Output).then_some((arc.place, Code::NeverMarked)));
    }
    let map = &whole.map;
    let sites = |(place, code)| {
        let names = map.place_symbols(place).iter().flat_map(|&symbol| map.latest_first(symbol));
        names.map(|name| map.location(name)).filter(|l| l.is_in(part)).map(move |l| (code, l.span))
    };
    refuted.into_iter().flat_map(sites).collect()
}

impl Files for Overlay<'_> {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        match self.part.path.as_deref().map(without_dots) == Some(without_dots(path)) {
            true => Ok(Source::new(self.part.path.clone(), self.part.text.clone())),
            false => self.files.read(path),
        }
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        self.files.list(folder)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{load_files, summary};

    #[test]
    fn only_what_a_script_completes_is_excused() {
        let part = ("d/part.net", "pl spare\npl idle\ntr hear reply key ->");
        let model = load_files([
            part,
            ("d/half.tpn", "source part.net\ntr rest idle?-1 ->"),
            ("d/whole.tpn", "source half.tpn\ntr answer -> reply"),
            ("d/other.tpn", "tr give -> key spare"),
        ]);
        assert_eq!(
            summary(&model.findings),
            [
                "part.net:1:4 unused-place: `spare` has no arc.",
                "part.net:3:15 never-marked: `key` is needed, but it starts empty and no transition marks it."
            ]
        );
        assert_eq!(model.dependencies.len(), 2);
    }
}
