use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Output, rewrite, write_atomically, write_output};

fn folder_with(name: &str, text: &str) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    (folder, path)
}

fn put(path: &Path, text: &str) -> io::Result<()> {
    write_atomically(path, |out| out.write_all(text.as_bytes()))
}

fn text(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

fn entries(folder: &TempDir) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_file_that_changed_after_it_was_read_is_left() {
    let (folder, path) = folder_with("a.net", "pl  q");
    for stale in ["pl  p", "pl  ", "pl  qq"] {
        let refusal = rewrite(&path, stale.as_bytes(), b"pl p").unwrap_err();
        assert!(refusal.to_string().contains("changed since it was read"));
    }
    assert_eq!((text(&path).as_str(), entries(&folder)), ("pl  q", 1));
    rewrite(&path, b"pl  q", b"pl q").unwrap();
    assert_eq!(text(&path), "pl q");
    fs::remove_file(&path).unwrap();
    assert!(rewrite(&path, b"pl q", b"pl q").is_err() && !path.exists());
}

#[test]
fn a_failure_leaves_the_old_content_and_nothing_else() {
    let (folder, path) = folder_with("a", "old");
    let failing = write_atomically(&path, |out| {
        out.write_all(&[0; 100_000]).and(Err(io::Error::other("the disk is full")))
    });
    assert!(failing.is_err() && put(&folder.path().join("new/"), "").is_err());
    assert_eq!((text(&path).as_str(), entries(&folder)), ("old", 1));
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_during_the_writing_would_leave_no_file() {
    let (folder, path) = folder_with("a", "old");
    let written = write_atomically(&path, |out| {
        assert_eq!(entries(&folder), 1);
        out.write_all(b"new")
    });
    assert!(written.is_ok() && text(&path) == "new");
}

#[test]
#[cfg(unix)]
fn links_of_both_kinds_are_kept() {
    use std::os::unix::fs::symlink;
    let (folder, path) = folder_with("a", "old");
    let at = |name| folder.path().join(name);
    fs::hard_link(&path, at("b")).unwrap();
    for new in ["much longer", "short", ""] {
        put(&path, new).unwrap();
        assert_eq!(text(&at("b")), new);
    }
    fs::create_dir(at("sub")).unwrap();
    symlink("../made", at("sub/second")).unwrap();
    symlink("sub/second", at("first")).unwrap();
    put(&at("first"), "new").unwrap();
    assert!(at("first").is_symlink() && at("sub/second").is_symlink());
    assert_eq!(text(&at("made")), "new");
    symlink("loop", at("loop")).unwrap();
    assert!(put(&at("loop"), "").is_err() && at("loop").is_symlink());
}

#[test]
#[cfg(unix)]
fn the_owner_and_the_attributes_are_kept() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let (_folder, path) = folder_with("a", "old");
    // Only root can give a file away, and not every file system has attributes.
    _ = chown(&path, Some(1234), Some(5678));
    _ = xattr::set(&path, "user.reviewed", b"yes");
    fs::set_permissions(&path, PermissionsExt::from_mode(0o750)).unwrap();
    let identity = || {
        let found = path.metadata().unwrap();
        (found.uid(), found.gid(), found.mode(), xattr::get(&path, "user.reviewed").ok())
    };
    let (before, inode) = (identity(), path.metadata().unwrap().ino());
    put(&path, "new").unwrap();
    assert_eq!(identity(), before);
    assert_ne!(path.metadata().unwrap().ino(), inode, "it is replaced in one step");
}

#[test]
fn an_output_replaces_an_earlier_one_and_no_work_of_the_user() {
    for (name, content, output, is_written) in [
        ("a.scn", "t@1\np@2\n", Output::Scenario, true),
        ("a.SCN", "t p e", Output::Scenario, true),
        ("a.scn", "tr t p -> q", Output::Scenario, false),
        ("a.txt", "t@1", Output::Scenario, false),
        ("a.gv", "digraph \"a\" {\n}", Output::Graph, true),
        ("a.txt", "# states 1\n\nclass 0\nmarking: p\ndomain:\nt - p <= 1\n", Output::Graph, true),
        ("a.txt", "pl p (1)\ntr [", Output::Graph, false),
        ("a.txt", "load a.net", Output::Graph, false),
        ("a.xml", "<pnml><net>", Output::Graph, false),
        ("a.NET", "", Output::Graph, false),
        ("a.ltl", "<> p;", Output::Graph, false),
        ("a.scn", "t", Output::Graph, false),
    ] {
        let (_folder, path) = folder_with(name, content);
        let written = write_output(&path, output, |out| out.write_all(b"new"));
        let expected = if is_written { "new" } else { content };
        assert_eq!((written.is_ok(), text(&path).as_str()), (is_written, expected), "{name}");
    }
}
