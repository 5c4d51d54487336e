//! The protocol, open documents and background jobs.
