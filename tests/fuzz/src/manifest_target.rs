//! Fuzzes the parsers of manifests and of declarations of permissions: `cargo xtask fuzz`.

#![no_main]

mod manifest;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    manifest::is_manifest_accepted(input);
    manifest::is_declaration_accepted(input);
});
