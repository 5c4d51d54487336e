//! The time between two firings.
