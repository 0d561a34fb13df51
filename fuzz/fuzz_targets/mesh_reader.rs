#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pdec::fuzzing::mesh_reader(bytes));
