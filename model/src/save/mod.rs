//! Writes a user's files, so that nothing is lost: not the old content if the writing fails, nor what
//! the file system knows of the file, nor another program's save, nor a net that was named by mistake.

mod draft;
mod identity;
mod target;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use self::draft::Draft;
pub use self::target::Output;
use self::target::{check_overwrite, resolved};

/// Puts what `write` produces in place of the file, so that a failure leaves the old content whole.
/// Through a symbolic link, it is the target that changes.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> io::Result<()> {
    replace(path, write, || Ok(()))
}

/// As [`write_atomically`], for what a command puts out. It fails if the path leads to a net, or to
/// another file that is plainly no earlier output.
pub fn write_output(
    path: &Path,
    output: Output,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> io::Result<()> {
    check_overwrite(path, output)?;
    replace(path, write, || check_overwrite(path, output))
}

/// Puts `new` in place of `old`, which was read from the file. It fails if the file has since changed.
pub fn rewrite(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let is_unchanged = || -> io::Result<bool> {
        let stamp = || fs::metadata(path).map(|found| (found.len(), found.modified().ok()));
        let (before, mut now) = (stamp()?, Vec::with_capacity(old.len()));
        File::open(path)?.take(old.len() as u64 + 1).read_to_end(&mut now)?;
        Ok(now == old && stamp()? == before)
    };
    let check = || match is_unchanged() {
        Ok(true) => Ok(()),
        Err(why) if why.kind() != io::ErrorKind::NotFound => Err(why),
        _ => Err(io::Error::other("it has changed since it was read, and is left as it is now")),
    };
    replace(path, |out| out.write_all(new), check)
}

/// `check` runs when all the slow work is done, just before the file changes.
fn replace(
    named: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    check: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    let path = resolved(named)?;
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| old.permissions().readonly() || !old.is_file()) {
        return Err(io::Error::other("it is read-only, or no ordinary file"));
    }
    let draft = Draft::beside(&path)?;
    let can_stand_in = match &old {
        Some(old) => identity::hand_on(&path, old, draft.file())?,
        None => true,
    };
    let mut out = BufWriter::new(draft.file());
    write(&mut out)?;
    out.into_inner()?.sync_all()?;
    check()?;
    if resolved(named)? != path {
        return Err(io::Error::other("it has come to lead to another file"));
    }
    if can_stand_in { draft.rename_to(&path) } else { copy_into(draft.file(), &path) }
}

/// For a file that no new one can stand for. What goes past its old end is written first, so that a
/// full disk leaves the old content.
fn copy_into(mut draft: &File, path: &Path) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let (old_length, length) = (file.metadata()?.len(), draft.metadata()?.len());
    let mut copy = |file: &mut File, from: u64, to: u64| {
        draft.seek(SeekFrom::Start(from))?;
        file.seek(SeekFrom::Start(from))?;
        io::copy(&mut draft.take(to.saturating_sub(from)), file)
    };
    copy(&mut file, old_length, length).inspect_err(|_| _ = file.set_len(old_length))?;
    copy(&mut file, 0, old_length.min(length))?;
    file.set_len(length)?;
    file.sync_all()
}
