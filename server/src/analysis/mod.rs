//! From what a file asks for, through the checker, to findings at source spans.
