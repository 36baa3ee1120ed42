//! Each mistake is reported at the author's line, with the right form.

#[test]
#[cfg_attr(windows, ignore = "it runs cargo, which Wine lacks, and macros are the same everywhere")]
fn mistakes_are_explained() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
