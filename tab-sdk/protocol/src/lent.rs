//! Reads a lent blob. A plugin lends a blob by keeping it in its own memory and sending only the
//! addresses, which saves copying it through the stream.

use crate::wire::MAX_BLOB;
use std::{
    collections::VecDeque,
    io::{self, Read, Take},
};

/// Reads the pieces of a blob out of a plugin's memory, as one stream.
pub struct LentBlobReader<F> {
    /// The address and length of each piece that is still unread.
    pieces: VecDeque<[u64; 2]>,
    copy: F,
}

impl<F: FnMut(u64, &mut [u8]) -> io::Result<()>> LentBlobReader<F> {
    /// `copy` fills a buffer from an address in the plugin. The returned reader's limit is the
    /// blob's length.
    pub fn open(mut pieces: Vec<[u64; 2]>, copy: F) -> Result<Take<Self>, String> {
        let length = pieces.iter().map(|[_, length]| *length).fold(0, u64::saturating_add);
        if length > MAX_BLOB as u64 {
            return Err(format!("it lends {length} bytes, and the limit is {MAX_BLOB}"));
        }
        if pieces.iter().any(|[address, length]| address.checked_add(*length).is_none()) {
            return Err("it lends memory beyond the last address".into());
        }
        pieces.retain(|[_, length]| *length > 0);
        Ok(Self { pieces: pieces.into(), copy }.take(length))
    }
}

impl<F: FnMut(u64, &mut [u8]) -> io::Result<()>> Read for LentBlobReader<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some([address, left]) = self.pieces.front_mut() else { return Ok(0) };
        let count = buffer.len().min(*left as usize);
        (self.copy)(*address, &mut buffer[..count])?;
        *address += count as u64;
        *left -= count as u64;
        self.pieces.pop_front_if(|[_, left]| *left == 0);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(pieces: &[[u64; 2]]) -> Result<String, String> {
        let copy =
            |address, buffer: &mut [u8]| (&b"abcdefgh"[address as usize..]).read_exact(buffer);
        Ok(io::read_to_string(LentBlobReader::open(pieces.into(), copy)?).unwrap())
    }

    #[test]
    fn pieces_are_joined_in_their_order_and_within_limits() {
        assert_eq!(read(&[[5, 3], [7, 0], [0, 2], [1, 1]]).unwrap(), "fghabb");
        assert!(read(&[[0, u64::MAX], [0, 2]]).unwrap_err().contains("the limit is"));
        assert!(read(&[[u64::MAX, 2]]).unwrap_err().contains("beyond the last address"));
    }
}
