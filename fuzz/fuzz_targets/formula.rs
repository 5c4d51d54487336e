#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tinalens_fuzz::formulas(bytes));
