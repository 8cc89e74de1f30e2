#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| macrodbg_fuzz::check_machine("m4", source));
