//! Decodes and validates bytes from a helper in the same way as the shell.
//! The fuzz target and `e2e/decoder.rs` both use it.

use std::io::{Read, Take};
use tab_protocol::{
    frame::{Frame, VERTEX_BYTES, Validator, check_indices},
    lent::LentBlobReader,
    message::Message,
    wire::Reader,
};

/// Counts the messages before the first invalid one. Panics if validation accepts a bad mesh.
pub fn accepted_messages(bytes: &[u8]) -> usize {
    let mut reader = Reader::new(bytes);
    let mut validator = Validator::default();
    let mut accepted = 0;
    while let Ok(Some((message, blob))) = reader.receive_head() {
        match message {
            Message::Hello(manifest) if manifest.check().is_err() => break,
            Message::Frame(mut frame) => {
                // A frame may point into the plugin's memory. The input also serves as that memory.
                let copy = |address: u64, buffer: &mut [u8]| {
                    bytes.get(address as usize..).unwrap_or_default().read_exact(buffer)
                };
                let was_read = match std::mem::take(&mut frame.lent) {
                    pieces if pieces.is_empty() => check_and_read(&mut validator, &frame, blob),
                    pieces => LentBlobReader::open(pieces, copy)
                        .is_ok_and(|mut lent| check_and_read(&mut validator, &frame, &mut lent)),
                };
                if !was_read {
                    break;
                }
            }
            _ => {}
        }
        accepted += 1;
    }
    accepted
}

/// Whether the frame is valid and its blob could be read.
fn check_and_read(validator: &mut Validator, frame: &Frame, blob: &mut Take<impl Read>) -> bool {
    let was_read =
        validator.check(frame, blob.limit(), 8192).is_ok() && read_blob(frame, blob).is_some();
    assert!(!was_read || blob.limit() == 0, "the frame describes all of its blob");
    was_read
}

/// Reads the textures and then the meshes from the blob, as the shell does.
fn read_blob(frame: &Frame, blob: &mut impl Read) -> Option<()> {
    let mut read = |length: usize| {
        let mut bytes = Vec::new();
        let count = blob.take(length as u64).read_to_end(&mut bytes).ok()?;
        if count == length { Some(bytes) } else { None }
    };
    for update in &frame.textures {
        read(update.size[0] * update.size[1] * 4)?;
    }
    for mesh in &frame.meshes {
        read(mesh.vertices * VERTEX_BYTES)?;
        let indices: Vec<_> =
            read(mesh.indices * 4)?.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        check_indices(&indices, mesh.vertices).ok()?;
        assert!(indices.iter().all(|index| (*index as usize) < mesh.vertices));
    }
    Some(())
}
