//! Fuzzes the unpacking of packages: `cargo xtask fuzz`.

#![no_main]

mod package;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    package::is_accepted(input);
    package::is_accepted(&package::zipped(&[package::example().as_bytes(), input].concat()));
});
