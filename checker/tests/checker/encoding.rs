//! Nets without firing sets that behave as a given net does.
