//! Decoding, the reader and the grammar, on any bytes: `cargo +nightly fuzz run --fuzz-dir .fuzz parsers`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    subtyper::fuzz_parsers(bytes);
});
