//! The message decoder withstands corrupted input. This runs the fuzz target's checks on seeded
//! mutations of valid messages, so that an ordinary test run covers them.

#[path = "../fuzz/src/decode.rs"]
mod target;

use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

/// One message in the wire format: two lengths, the JSON and the blob.
fn framed(json: &str, blob: &[u8]) -> Vec<u8> {
    let lengths = [json.len(), blob.len()].map(|length| (length as u32).to_le_bytes());
    [lengths.as_flattened(), json.as_bytes(), blob].concat()
}

/// A valid `hello` and a valid `frame`.
fn stream() -> Vec<u8> {
    let frame = r#"{"frame":{"textures":[{"id":0,"size":[1,1]},{"id":0,"size":[1,1],"at":[0,0]}],"meshes":[{"texture":0,"clip":[0,0,9,9],"vertices":1,"indices":3}],"free":[0]}}"#;
    [framed(r#"{"hello":{"id":"a","parts":[{"id":"b"}]}}"#, &[]), framed(frame, &[0; 40])].concat()
}

#[test]
fn the_unmutated_stream_is_accepted() {
    assert_eq!(target::accepted_messages(&stream()), 2);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_mutation_panics_or_lets_a_bad_mesh_through(edits in vec((0..stream().len(), prop_oneof![b'0'..=b'9', any::<u8>()]), 1..3)) {
        let mut bytes = stream();
        for (at, byte) in edits {
            bytes[at] = byte;
        }
        prop_assert!(target::accepted_messages(&bytes) <= 2);
    }
}
