//! Frames messages on a byte stream: two little-endian `u32` lengths, the JSON, then the blob.

use crate::message::Message;
use serde::de::IgnoredAny;
use std::{
    collections::BTreeMap,
    io::{self, BufRead as _, BufReader, Read, Take},
};

pub const MAX_JSON: usize = 128 << 20;
pub const MAX_BLOB: usize = 512 << 20;
const HEADER: usize = 8;
/// Buffers are reused, since fresh ones double a frame's cost, unless they grew beyond this.
const KEPT_BUFFER: usize = 4 << 20;

#[derive(Debug, thiserror::Error)]
pub enum WireError {
    #[error("a message's {what} has {length} bytes, and the limit is {limit}")]
    TooLarge { what: &'static str, length: usize, limit: usize },
    #[error("a message is malformed: {0}")]
    Malformed(#[from] serde_json::Error),
    #[error("the stream broke off: {0}")]
    Io(#[from] io::Error),
}

fn checked(json: usize, blob: usize) -> Result<(), WireError> {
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
    buffer.shrink_to(KEPT_BUFFER);
    buffer.extend([0; HEADER]);
    serde_json::to_writer(&mut *buffer, message)?;
    let json = buffer.len() - HEADER;
    checked(json, blob)?;
    buffer[..4].copy_from_slice(&(json as u32).to_le_bytes());
    buffer[4..HEADER].copy_from_slice(&(blob as u32).to_le_bytes());
    Ok(())
}

pub type Blob<R> = Take<BufReader<R>>;

pub struct Reader<R> {
    /// Its limit is what is left of the current piece.
    stream: Take<BufReader<R>>,
    buffer: Vec<u8>,
    /// The length of the JSON at the start of the buffer.
    json: usize,
}

impl<R: Read> Reader<R> {
    pub fn new(stream: R) -> Self {
        Self { stream: BufReader::new(stream).take(0), buffer: Vec::new(), json: 0 }
    }

    /// The next message and its blob, or `None` at the end. Messages of later versions are skipped.
    pub fn receive(&mut self) -> Result<Option<(Message, &[u8])>, WireError> {
        let Some((message, blob)) = self.receive_head()? else { return Ok(None) };
        let length = blob.limit() as usize;
        self.fill(self.json, length)?;
        Ok(Some((message, &self.buffer[self.json..][..length])))
    }

    /// As [`Self::receive`], but the blob is left to be read. What is not read of it is skipped.
    pub fn receive_head(&mut self) -> Result<Option<(Message, &mut Blob<R>)>, WireError> {
        loop {
            if self.buffer.len() > KEPT_BUFFER {
                self.buffer = Vec::new();
            }
            if self.stream.limit() > 0 {
                io::copy(&mut self.stream, &mut io::sink())?;
            }
            self.stream.set_limit(u64::MAX);
            if self.stream.fill_buf()?.is_empty() {
                return Ok(None);
            }
            let [json, blob] = [self.length()?, self.length()?];
            checked(json, blob)?;
            self.fill(0, json)?;
            self.json = json;
            self.stream.set_limit(blob as u64);
            match serde_json::from_slice(&self.buffer[..json]) {
                Ok(message) => return Ok(Some((message, &mut self.stream))),
                Err(_) if is_from_a_later_version(&self.buffer[..json]) => {}
                Err(error) => return Err(error.into()),
            }
        }
    }

    /// The JSON of the message that has just been received, as it was sent.
    pub fn json(&self) -> &[u8] {
        self.buffer.get(..self.json).unwrap_or_default()
    }

    fn length(&mut self) -> io::Result<usize> {
        let mut bytes = [0; 4];
        self.stream.read_exact(&mut bytes)?;
        Ok(u32::from_le_bytes(bytes) as usize)
    }

    /// Grows only as bytes arrive, so that a false length costs no memory.
    fn fill(&mut self, from: usize, more: usize) -> io::Result<()> {
        let (mut filled, length) = (from, from + more);
        while filled < length {
            let end = length.min(filled + KEPT_BUFFER);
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
