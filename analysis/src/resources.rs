//! What the machine can give to a check.

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

pub const MEGABYTE: u64 = 1 << 20;
pub const MAX_THREADS: u64 = 1024;
/// The default for the checks that run unasked.
pub const CHECK_MEMORY: u64 = 1024 * MEGABYTE;

/// What a search that starts now may count, if the process should stay within `total` and `apart`
/// together. What it holds already is taken off, since the allocator keeps part of an earlier search.
pub fn search_memory(total: u64, apart: u64) -> u64 {
    let held = resident_memory().unwrap_or(0).saturating_sub(apart).next_multiple_of(8 * MEGABYTE);
    (total / 8 * 7).saturating_sub(held).max(total / 4)
}

/// In bytes: two thirds of what the machine, or the container, has free.
pub fn memory_to_spare() -> u64 {
    let Ok(mut system) = System::new() else { return CHECK_MEMORY };
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let container =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let known = [system.available_memory()].into_iter().chain(container).filter(|&bytes| bytes > 0);
    known.min().map_or(CHECK_MEMORY, |free| free / 3 * 2)
}

fn resident_memory() -> Option<u64> {
    let (mut system, own) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    let only = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), true, only);
    Some(system.process(own)?.memory())
}
