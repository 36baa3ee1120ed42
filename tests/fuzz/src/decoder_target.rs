//! Fuzzes the shell's message decoder: `cargo xtask fuzz`.

#![no_main]

mod decode;

/// Turns each line of the input into a message with correct length prefixes. A line is JSON up to
/// its first zero byte, and the blob from there on.
///
/// If the fuzzer had to guess the lengths, it would almost never reach the frame checks.
fn framed(input: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    for line in input.split(|byte| *byte == b'\n') {
        let (json, blob) =
            line.split_at(line.iter().position(|byte| *byte == 0).unwrap_or(line.len()));
        stream.extend(
            [json.len(), blob.len()].into_iter().flat_map(|length| (length as u32).to_le_bytes()),
        );
        stream.extend([json, blob].concat());
    }
    stream
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    decode::accepted_messages(input);
    decode::accepted_messages(&framed(input));
});
