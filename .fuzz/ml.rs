//! The reader of ML, on any bytes: `cargo +nightly fuzz run --fuzz-dir .fuzz ml`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    subtyper::fuzz_ml(bytes);
});
