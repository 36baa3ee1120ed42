//! Fuzzes the shell's message decoder: `cargo xtask fuzz`.

#![no_main]

mod decode;

// Each line of the input is one message's JSON, and what follows a zero byte is its blob. Lengths
// that a fuzzer must guess would keep it from ever reaching the frame checks.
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
