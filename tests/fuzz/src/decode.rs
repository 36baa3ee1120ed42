//! What the shell does with a helper's bytes before it trusts them.

use tab_protocol::{frame::Validator, message::Message, wire::Reader};

/// Counts the messages up to the first that is refused, and panics if a bad mesh gets through.
pub fn accepted_messages(bytes: &[u8]) -> usize {
    let (mut reader, mut validator, mut accepted) = (Reader::new(bytes), Validator::default(), 0);
    while let Ok(Some((message, blob))) = reader.receive() {
        match message {
            Message::Hello(manifest) if manifest.check().is_err() => break,
            Message::Frame(frame) => {
                let Ok(contents) = validator.check(&frame, blob, 8192) else { break };
                for mesh in contents.meshes {
                    assert!(
                        mesh.indices.iter().all(
                            |index| (u32::from_le_bytes(*index) as usize) < mesh.vertices.len()
                        )
                    );
                }
                for (update, pixels) in frame.textures.iter().zip(contents.pixels) {
                    assert_eq!(pixels.len(), update.size[0] * update.size[1]);
                }
            }
            _ => {}
        }
        accepted += 1;
    }
    accepted
}
