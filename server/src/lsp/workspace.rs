//! The net files around the open ones.

use std::collections::VecDeque;
use std::path::PathBuf;

use super::buffers::Buffers;
use super::uri::path_of;
use crate::model::{Disk, Files};

const MAX_FOLDERS: usize = 2_000;
const MAX_FILES: usize = 2_000;
/// Larger files are looked at only if they are open.
const MAX_BYTES: u64 = 1 << 20;
const SKIPPED: [&str; 2] = ["node_modules/", "target/"];

/// The open files first, then those beside them, then those under the workspace folders.
pub fn nets(roots: &[PathBuf], buffers: &Buffers) -> Vec<PathBuf> {
    let mut nets: Vec<PathBuf> = buffers.open().filter_map(|buffer| path_of(&buffer.uri)).collect();
    nets.sort_unstable();
    let beside = nets.iter().filter_map(|path| Some((path.parent()?.to_owned(), false)));
    let mut folders: VecDeque<(PathBuf, bool)> =
        beside.chain(roots.iter().map(|root| (root.clone(), true))).collect();
    for _ in 0..MAX_FOLDERS {
        let Some((folder, descends)) = folders.pop_front().filter(|_| nets.len() < MAX_FILES)
        else {
            break;
        };
        for name in Disk.list(&folder) {
            let path = folder.join(&name);
            if !name.ends_with('/') {
                let is_small = path.metadata().is_ok_and(|file| file.len() <= MAX_BYTES);
                nets.extend((is_small && !nets.contains(&path)).then_some(path));
            } else if descends
                && !SKIPPED.contains(&&*name)
                && !path.components().as_path().is_symlink()
            {
                folders.push_back((path, true));
            }
        }
    }
    nets
}
