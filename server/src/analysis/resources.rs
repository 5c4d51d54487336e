//! What the machine can give to a check.

use sysinfo::{MemoryRefreshKind, System};

pub const MEGABYTE: u64 = 1 << 20;
pub const MAX_THREADS: u64 = 1024;
/// The default for the checks that run unasked.
pub const CHECK_MEMORY: u64 = 1024 * MEGABYTE;

/// In bytes: two thirds of what the machine, or the container, has free.
pub fn memory_to_spare() -> u64 {
    let Ok(mut system) = System::new() else { return CHECK_MEMORY };
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let container =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let known = [system.available_memory()].into_iter().chain(container).filter(|&bytes| bytes > 0);
    known.min().map_or(CHECK_MEMORY, |free| free / 3 * 2)
}
