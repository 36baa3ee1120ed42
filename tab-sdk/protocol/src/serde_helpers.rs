//! Functions for the `#[serde(...)]` attributes of the message types.

use serde::de::{Deserialize, Deserializer, Error as _, SeqAccess, Visitor};
use std::{fmt, marker::PhantomData};

/// Deserializes a list of at most `LIMIT` entries. The limit is checked while reading, because
/// three bytes of JSON can expand to a large struct and so exhaust memory.
pub(crate) fn bounded<'de, D: Deserializer<'de>, T: Deserialize<'de>, const LIMIT: usize>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    struct List<T>(usize, PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<Vec<T>, A::Error> {
            let mut list = Vec::new();
            let limit = self.0;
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
