//! The readers and writers of each format, through the binary.
