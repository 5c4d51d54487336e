//! Diagnosis of a log.
