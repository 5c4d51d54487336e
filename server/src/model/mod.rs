//! From syntax to a net with a source map: merging, scripts, imports and lints.
