//! The reader of Prolog, on any bytes: `cargo +nightly fuzz run --fuzz-dir .fuzz prolog`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    subtyper::fuzz_prolog(bytes);
});
