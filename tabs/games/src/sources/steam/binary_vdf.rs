//! A streaming parser for Valve's binary VDF format.
//!
//! Streaming keeps the fields that come before any damage. It also needs no recursion, and no tree
//! in memory for `appinfo.vdf`, which can reach hundreds of megabytes.

/// The bytes that have not been parsed yet.
pub struct Cursor<'a>(pub &'a [u8]);

/// A value that [`Cursor::walk`] visits.
pub enum Field<'a> {
    Text(&'a [u8]),
    Number(u32),
    /// The end of the block at this path.
    End,
}

impl Field<'_> {
    /// The value as text, or `None` if it is empty. Steam stores a name such as "140" as a number.
    pub fn text(&self) -> Option<String> {
        match self {
            Self::Text([]) | Self::End => None,
            Self::Text(text) => Some(String::from_utf8_lossy(text).into()),
            Self::Number(number) => Some(number.to_string()),
        }
    }

    pub fn number(&self) -> Option<i64> {
        self.text()?.trim().parse().ok()
    }
}

impl<'a> Cursor<'a> {
    pub fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub fn u32(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.take(4)?.try_into().ok()?))
    }

    pub fn text(&mut self) -> Option<&'a [u8]> {
        let length = self.0.iter().position(|&byte| byte == 0)?;
        self.take(length + 1).map(|text| &text[..length])
    }

    /// Visits each field of the outermost block with its path. Returns `None` if the data is
    /// damaged.
    ///
    /// With a `key_table`, keys are indices into that table. Without one, keys are inline strings.
    pub fn walk(
        &mut self,
        key_table: Option<&[&'a [u8]]>,
        mut visit: impl FnMut(&[&'a [u8]], Field<'a>),
    ) -> Option<()> {
        let mut path = Vec::new();
        while !(self.0.is_empty() && path.is_empty()) {
            let kind = self.take(1)?[0];
            if kind == 8 {
                visit(&path, Field::End);
                if path.pop().is_none() {
                    break;
                }
                continue;
            }
            path.push(match key_table {
                Some(table) => *table.get(self.u32()? as usize)?,
                None => self.text()?,
            });
            match kind {
                0 => continue,
                1 => visit(&path, Field::Text(self.text()?)),
                2 => visit(&path, Field::Number(self.u32()?)),
                3 | 4 | 6 => drop(self.take(4)?),
                5 => while self.take(2)? != [0, 0] {},
                7 | 10 => drop(self.take(8)?),
                _ => return None,
            }
            path.pop();
        }
        Some(())
    }
}
