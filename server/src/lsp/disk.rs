//! What the disk holds under a name: which file that is, and whether it has changed.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::model::without_dots;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// A path as it was at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stamp {
    /// The same for every name that symbolic links give to the file.
    pub real: PathBuf,
    /// Its length and the time of its last change, if it exists.
    content: Option<(u64, Option<SystemTime>)>,
}

impl Stamp {
    pub fn of(path: &Path) -> Self {
        let content = path.metadata().ok().map(|file| (file.len(), file.modified().ok()));
        Self { real: real_path(path), content }
    }
}

/// The path without symbolic links. A buffer may be open on a file that does not exist yet.
pub fn real_path(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let known = path.ancestors().find(|part| part.symlink_metadata().is_ok());
        let Some(known) = known else { break };
        let rest = path.strip_prefix(known).unwrap_or(&path);
        path = match (known.canonicalize(), known.read_link(), known.parent()) {
            (Ok(real), ..) => return without_dots(&real.join(rest)),
            (_, Ok(target), Some(folder)) => folder.join(target).join(rest).components().collect(),
            _ => break,
        };
    }
    path
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn links_are_followed_to_a_file_that_does_not_exist() {
        let temporary = tempfile::tempdir().unwrap();
        let root = temporary.path().canonicalize().unwrap();
        std::fs::create_dir(root.join("real")).unwrap();
        for (target, link) in [("real", "folder"), ("folder/new.net", "file.net"), ("loop", "loop")]
        {
            symlink(target, root.join(link)).unwrap();
        }
        assert_eq!(real_path(&root.join("folder/new.net")), root.join("real/new.net"));
        assert_eq!(real_path(&root.join("file.net")), root.join("real/new.net"));
        assert_eq!(real_path(&root.join("loop")), root.join("loop"));
    }
}
