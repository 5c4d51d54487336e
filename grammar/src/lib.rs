//! Lexer, parser and formatter for Tina's .net language.
