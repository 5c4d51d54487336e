//! Editor features, one in each file, with plain data in and out.
