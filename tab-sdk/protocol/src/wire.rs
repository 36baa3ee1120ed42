//! Reads and writes messages on a byte stream. Each is two little-endian `u32` lengths, the JSON,
//! and then the blob, which is binary data.

use crate::message::Message;
use serde::de::IgnoredAny;
use std::{
    collections::BTreeMap,
    io::{self, BufRead as _, BufReader, Read, Take},
};

pub const MAX_JSON: usize = 128 << 20;
pub const MAX_BLOB: usize = 512 << 20;
const HEADER_BYTES: usize = 8;
/// Buffers up to this size are reused, because allocating new ones doubles the cost of a frame.
const MAX_REUSED_BUFFER_BYTES: usize = 4 << 20;

/// Why a message could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum WireError {
    #[error("a message's {what} has {length} bytes, and the limit is {limit}")]
    TooLarge { what: &'static str, length: usize, limit: usize },
    #[error("a message is malformed: {0}")]
    Malformed(#[from] serde_json::Error),
    #[error("the stream broke off: {0}")]
    Io(#[from] io::Error),
}

fn check_lengths(json: usize, blob: usize) -> Result<(), WireError> {
    for (what, length, limit) in [("JSON", json, MAX_JSON), ("blob", blob, MAX_BLOB)] {
        if length > limit {
            return Err(WireError::TooLarge { what, length, limit });
        }
    }
    Ok(())
}

/// Replaces the contents of `buffer` with the message. A blob of `blob` bytes must follow it.
pub fn encode(buffer: &mut Vec<u8>, message: &Message, blob: usize) -> Result<(), WireError> {
    buffer.clear();
    buffer.shrink_to(MAX_REUSED_BUFFER_BYTES);
    buffer.extend([0; HEADER_BYTES]);
    serde_json::to_writer(&mut *buffer, message)?;
    let json = buffer.len() - HEADER_BYTES;
    check_lengths(json, blob)?;
    buffer[..4].copy_from_slice(&(json as u32).to_le_bytes());
    buffer[4..HEADER_BYTES].copy_from_slice(&(blob as u32).to_le_bytes());
    Ok(())
}

/// The unread part of a message's blob.
pub type Blob<R> = Take<BufReader<R>>;

/// Reads messages from a stream.
pub struct Reader<R> {
    /// After a message's JSON has been read, the limit is the number of unread bytes in its blob.
    stream: Take<BufReader<R>>,
    buffer: Vec<u8>,
    /// The length of the JSON at the start of the buffer.
    json_length: usize,
}

impl<R: Read> Reader<R> {
    pub fn new(stream: R) -> Self {
        Self { stream: BufReader::new(stream).take(0), buffer: Vec::new(), json_length: 0 }
    }

    /// The next message and its blob, or `None` at the end. Messages of later versions are skipped.
    pub fn receive(&mut self) -> Result<Option<(Message, &[u8])>, WireError> {
        let Some((message, blob)) = self.receive_head()? else { return Ok(None) };
        let length = blob.limit() as usize;
        self.fill(self.json_length, length)?;
        Ok(Some((message, &self.buffer[self.json_length..][..length])))
    }

    /// Like [`Self::receive`], but the caller reads the blob. The next call skips any unread part
    /// of it.
    pub fn receive_head(&mut self) -> Result<Option<(Message, &mut Blob<R>)>, WireError> {
        loop {
            if self.buffer.len() > MAX_REUSED_BUFFER_BYTES {
                self.buffer = Vec::new();
            }
            if self.stream.limit() > 0 {
                io::copy(&mut self.stream, &mut io::sink())?;
            }
            self.stream.set_limit(u64::MAX);
            if self.stream.fill_buf()?.is_empty() {
                return Ok(None);
            }
            let json = self.read_length()?;
            let blob = self.read_length()?;
            check_lengths(json, blob)?;
            self.fill(0, json)?;
            self.json_length = json;
            self.stream.set_limit(blob as u64);
            match serde_json::from_slice(&self.buffer[..json]) {
                Ok(message) => return Ok(Some((message, &mut self.stream))),
                Err(_) if is_from_a_later_version(&self.buffer[..json]) => {}
                Err(error) => return Err(error.into()),
            }
        }
    }

    /// Whether bytes have been taken from the stream that belong to a later message.
    pub fn has_buffered(&self) -> bool {
        self.stream.get_ref().buffer().len() as u64 > self.stream.limit()
    }

    /// The JSON of the message that has just been received, as it was sent.
    pub fn json(&self) -> &[u8] {
        self.buffer.get(..self.json_length).unwrap_or_default()
    }

    fn read_length(&mut self) -> io::Result<usize> {
        let mut bytes = [0; 4];
        self.stream.read_exact(&mut bytes)?;
        Ok(u32::from_le_bytes(bytes) as usize)
    }

    /// Reads `more` bytes into the buffer at `from`. The buffer grows only as bytes arrive, so a
    /// false length cannot waste memory.
    fn fill(&mut self, from: usize, more: usize) -> io::Result<()> {
        let mut filled = from;
        let length = from + more;
        while filled < length {
            let end = length.min(filled + MAX_REUSED_BUFFER_BYTES);
            if self.buffer.len() < end {
                self.buffer.resize(end, 0);
            }
            self.stream.read_exact(&mut self.buffer[filled..end])?;
            filled = end;
        }
        Ok(())
    }
}

fn is_from_a_later_version(json: &[u8]) -> bool {
    serde_json::from_slice::<BTreeMap<String, IgnoredAny>>(json).is_ok_and(|object| {
        object.len() == 1 && object.keys().all(|name| !Message::NAMES.contains(&name.as_str()))
    })
}
