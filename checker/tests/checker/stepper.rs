//! Runs of a net, step by step.
