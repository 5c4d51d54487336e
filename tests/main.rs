//! End to end: the real binary, on its command line and through the protocol.

mod cli;
mod conformance;
mod files;
mod promises;
mod protocol;
#[allow(dead_code, reason = "the benchmarks use the rest")]
mod support;

/// The random nets and the simulator of the checker's own tests.
#[allow(dead_code, reason = "only a part of it serves here")]
#[path = "../checker/tests/checker/support/mod.rs"]
mod oracles;
