//! Valve's binary format, as a stream of fields.
//!
//! A stream keeps what came before the damage in a broken file, and needs neither recursion nor a
//! tree of the hundreds of megabytes that `appinfo.vdf` can reach.

pub struct Cursor<'a>(pub &'a [u8]);

pub enum Field<'a> {
    Text(&'a [u8]),
    Number(u32),
    /// The end of the block at this path.
    End,
}

impl Field<'_> {
    /// Steam stores a name such as "140" as a number. `None` if empty.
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

    /// Visits each field of the outermost block with its path. `None` if the data is damaged.
    ///
    /// With a `key_table`, keys are indices into it; without, they are inline.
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
