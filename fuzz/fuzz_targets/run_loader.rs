#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pdec::fuzzing::run_loader(bytes));
