//! What `fmt` does to files.

use crate::support::{Folder, run_in};

#[test]
fn fmt_keeps_the_encoding_and_the_line_ends() {
    let utf16 =
        |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    let folder = Folder::with(&[]);
    folder.write("a.net", utf16("\u{feff}tr  {é} p->q\r\n"));
    folder.write("b.net", b"tr  {\xE9}\rtr  [\r");
    assert_eq!(folder.run("fmt --check a.net b.net").shown(), "a.net\nb.net\n[exit 1]\n");
    assert_eq!(folder.run("fmt a.net b.net").code, 0);
    assert_eq!(folder.read("a.net"), utf16("\u{feff}tr {é} p -> q\r\n"));
    assert_eq!(folder.read("b.net"), b"tr {\xE9}\rtr  [\r");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
    assert_eq!(run_in(&folder.path(""), "fmt -", b"pl  p").stdout, "pl p");
}

#[test]
fn fmt_keeps_a_stray_byte_in_a_name_and_the_accents_round_it() {
    let folder = Folder::with(&[]);
    folder.write("a.net", b"pl  {\xC3\xA9\xC3\xA8}\npl {\xE0}\n");
    assert_eq!(folder.run("fmt a.net").code, 0);
    assert_eq!(folder.run("convert a.net --to net").stdout, "pl {éè}\npl {à}\n");
}

#[test]
#[cfg(unix)]
fn fmt_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("a.net", "pl  p")]);
    std::fs::set_permissions(folder.path("a.net"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("a.net", folder.path("link.net")).unwrap();
    assert_eq!(folder.run("fmt link.net").code, 0);
    assert!(folder.path("link.net").is_symlink() && folder.read("a.net") == b"pl p");
    assert_eq!(folder.path("a.net").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
#[cfg(unix)]
fn fmt_changes_a_file_under_all_its_names() {
    let folder = Folder::with(&[("a.net", "pl  p")]);
    std::fs::hard_link(folder.path("a.net"), folder.path("b.net")).unwrap();
    assert_eq!(folder.run("fmt a.net").code, 0);
    assert_eq!(folder.read("b.net"), b"pl p");
}
