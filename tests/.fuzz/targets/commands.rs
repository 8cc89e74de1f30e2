#![no_main]

libfuzzer_sys::fuzz_target!(|script: &str| macrodbg_fuzz::check_commands(script));
