#![no_main]

libfuzzer_sys::fuzz_target!(
    // libFuzzer's hook would abort on the panics of other crates' parsers, which the reader catches.
    // One that escapes is still a crash.
    init: drop(std::panic::take_hook()),
    |bytes: &[u8]| pdec::fuzzing::data_reader(bytes)
);
