//! The entry point and the messages between Tabshell and a plugin. It knows nothing of egui.
//!
//! The wire format, described in `docs/protocol.md`, is the promise. These Rust types are internal
//! to the shell and the SDK, and gain fields without notice.

#![expect(missing_docs, reason = "the fields are the wire's, which docs/protocol.md describes")]

pub mod allocator;
pub mod entry;
pub mod frame;
pub mod input;
pub mod lent;
pub mod log;
pub mod manifest;
pub mod message;
pub mod wire;

use serde::de::{Deserialize, Deserializer, Error as _, SeqAccess, Visitor};
use std::{fmt, marker::PhantomData};

/// Reads a list of at most `LIMIT` entries. Three bytes of JSON can stand for a large struct, so
/// counting afterwards would come too late.
fn bounded<'de, D: Deserializer<'de>, T: Deserialize<'de>, const LIMIT: usize>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    struct List<T>(usize, PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<Vec<T>, A::Error> {
            let (mut list, limit) = (Vec::new(), self.0);
            while let Some(entry) = entries.next_element()? {
                if list.len() == limit {
                    let kind = std::any::type_name::<T>().rsplit(':').next().unwrap_or_default();
                    let excess = format_args!("a list of {kind} is over its limit of {limit}");
                    return Err(A::Error::custom(excess));
                }
                list.push(entry);
            }
            Ok(list)
        }
    }

    deserializer.deserialize_seq(List(LIMIT, PhantomData))
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
