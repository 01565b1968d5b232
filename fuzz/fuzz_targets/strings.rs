#![no_main]

libfuzzer_sys::fuzz_target!(|raw: &str| ifcls::invariants::decoding(raw));
