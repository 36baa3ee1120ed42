//! What the shell does with a helper's bytes before it trusts them.

use std::io::Read;
use tab_protocol::{
    frame::{Frame, VERTEX_BYTES, Validator, check_indices},
    message::Message,
    wire::Reader,
};

/// Counts the messages up to the first that is refused, and panics if a bad mesh gets through.
pub fn accepted_messages(bytes: &[u8]) -> usize {
    let (mut reader, mut validator, mut accepted) = (Reader::new(bytes), Validator::default(), 0);
    while let Ok(Some((message, blob))) = reader.receive_head() {
        match message {
            Message::Hello(manifest) if manifest.check().is_err() => break,
            Message::Frame(frame) => {
                if validator.check(&frame, blob.limit(), 8192).is_err()
                    || read_blob(&frame, blob).is_none()
                {
                    break;
                }
                assert_eq!(blob.limit(), 0, "the frame describes all of its blob");
            }
            _ => {}
        }
        accepted += 1;
    }
    accepted
}

/// Reads it piece by piece, as the shell does.
fn read_blob(frame: &Frame, blob: &mut impl Read) -> Option<()> {
    let mut read = |length: usize| {
        let mut bytes = Vec::new();
        (blob.take(length as u64).read_to_end(&mut bytes).ok()? == length).then_some(bytes)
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
