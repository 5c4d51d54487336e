//! What a file has besides its content: permissions, an owner, extended attributes and other names.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Gives the new file all that it can of the old one. Tells whether that was all there is.
pub(super) fn hand_on(path: &Path, old: &Metadata, new: &File) -> io::Result<bool> {
    // A change of owner clears some permissions, so it comes first.
    let is_whole = hand_on_the_rest(path, old, new).unwrap_or(false);
    new.set_permissions(old.permissions())?;
    Ok(is_whole)
}

#[cfg(unix)]
fn hand_on_the_rest(path: &Path, old: &Metadata, new: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    if old.nlink() > 1 {
        return Ok(false);
    }
    let made = new.metadata()?;
    if (made.uid(), made.gid()) != (old.uid(), old.gid()) {
        fchown(new, Some(old.uid()), Some(old.gid()))?;
    }
    // A file system without attributes cannot list them.
    let names: Vec<_> = xattr::list(path).into_iter().flatten().collect();
    // The folder may have handed down an access list.
    for name in new.list_xattr().into_iter().flatten().filter(|name| !names.contains(name)) {
        new.remove_xattr(name)?;
    }
    for name in &names {
        if let Some(value) = xattr::get(path, name)?
            && new.get_xattr(name)?.as_ref() != Some(&value)
        {
            new.set_xattr(name, &value)?;
        }
    }
    Ok(true)
}

#[cfg(not(unix))]
fn hand_on_the_rest(_: &Path, _: &Metadata, _: &File) -> io::Result<bool> {
    Ok(true)
}
