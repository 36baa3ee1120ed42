//! Pins the wire format. Lines may be added to `golden.jsonl`, but existing lines must never
//! change.

use tab_protocol::{
    message::Message,
    wire::{self, Reader},
};

fn framed(json: &str, blob: &[u8]) -> Vec<u8> {
    let lengths = [json.len(), blob.len()].map(|length| (length as u32).to_le_bytes());
    [lengths.as_flattened(), json.as_bytes(), blob].concat()
}

#[test]
fn every_golden_message_is_read_and_written_back_byte_for_byte() {
    for line in include_str!("golden.jsonl").lines() {
        let bytes = framed(line, b"blob");
        let mut written = Vec::new();
        let mut reader = Reader::new(&bytes[..]);
        let (message, blob) =
            reader.receive().unwrap().unwrap_or_else(|| panic!("skipped: {line}"));
        wire::encode(&mut written, &message, blob.len()).unwrap();
        written.extend(blob);
        assert_eq!(String::from_utf8_lossy(&written[8..]), format!("{line}blob"));
        assert_eq!(written[..8], bytes[..8]);
    }
}

#[test]
fn unknown_messages_fields_and_events_are_skipped() {
    let later = r#"{"draw":{"instance":1,"new":1,"input":{"events":[{"type":"pen","tilt":1}]}}}"#;
    let bytes = [framed(r#"{"teleport":{"to":1}}"#, b"xyz"), framed(later, b"")].concat();
    let mut reader = Reader::new(&bytes[..]);
    let Some((Message::Draw { input, .. }, _)) = reader.receive().unwrap() else {
        panic!("expected a draw message")
    };
    assert_eq!(input.events, [tab_protocol::input::InputEvent::Unknown]);
}

#[test]
fn a_known_message_with_wrong_contents_is_an_error() {
    assert!(Reader::new(&framed(r#"{"drop":{"instance":"one"}}"#, b"")[..]).receive().is_err());
}
