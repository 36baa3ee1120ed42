//! The parsers of packages, manifests and declarations withstand corrupted input. This runs the fuzz
//! targets' checks on seeded mutations of valid input. `PROPTEST_CASES` sets how many.

#[path = "../fuzz/src/manifest.rs"]
mod manifest;
#[path = "../fuzz/src/package.rs"]
mod package;

use proptest::{collection::vec, prelude::*, sample::Index, test_runner::RngSeed};

const MANIFEST: &[u8] = include_bytes!("../fuzz/seeds/manifest.json");
const DECLARATION: &[u8] = include_bytes!("../fuzz/seeds/declaration.json");
/// Pieces that mean something in a path, in JSON or in a zip header.
const TOKENS: &[&str] = &[
    "",
    "/",
    "../",
    "/../../",
    "./",
    "\\",
    ":",
    "~",
    ">",
    "\n",
    "\0",
    "\"",
    "[",
    "{",
    "null",
    "-1",
    "1e999",
    "\\u0000",
    "\\ud800",
    "aux",
    " ",
    "é",
    "PK\u{1}\u{2}",
];

/// `original`, with a few of its ranges replaced by a token or by random bytes.
fn mutations(original: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    let token = prop::sample::select(TOKENS).prop_map(|token| token.as_bytes().to_vec());
    let replacement = prop_oneof![token, vec(any::<u8>(), 1..3), Just(vec![0xff; 4])];
    // Overwriting keeps a zip file's offsets valid, and inserting keeps the rest of a name.
    vec((any::<Index>(), replacement, any::<bool>()), 1..4).prop_map(move |edits| {
        let mut bytes = original.clone();
        for (place, replacement, overwrites) in edits {
            let start = place.index(bytes.len());
            let removed = if overwrites { replacement.len().max(1) } else { 0 };
            bytes.splice(start..bytes.len().min(start + removed), replacement);
        }
        bytes
    })
}

#[test]
fn the_unmutated_inputs_are_accepted() {
    assert!(manifest::is_manifest_accepted(MANIFEST));
    assert!(manifest::is_declaration_accepted(DECLARATION));
    assert!(package::is_accepted(&package::zipped(package::example().as_bytes())));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_manifest_panics_or_gets_a_bad_id_through(bytes in mutations(MANIFEST.into())) {
        manifest::is_manifest_accepted(&bytes);
    }

    #[test]
    fn no_declaration_panics_or_gets_a_relative_path_through(bytes in mutations(DECLARATION.into())) {
        manifest::is_declaration_accepted(&bytes);
    }

    #[test]
    fn no_damaged_package_panics_or_leaves_files(bytes in mutations(package::zipped(package::example().as_bytes()))) {
        package::is_accepted(&bytes);
    }

    #[test]
    fn no_entry_of_a_package_leaves_its_folder(description in mutations(package::example().into())) {
        package::is_accepted(&package::zipped(&description));
    }
}
