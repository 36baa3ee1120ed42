//! Contracts, which are the types that parts export and import, and their ids.

use serde::{Deserialize, Serialize};
use std::{any::Any, borrow::Cow, fmt, sync::Arc};

/// An instance of a part, with its type erased.
pub type Instance = Arc<dyn Any + Send + Sync>;

/// A type or trait object that parts can export and import.
///
/// `#[contract]` implements it for a trait, and `#[export(Self)]` for a part's own type.
pub trait Contract: Send + Sync + 'static {
    /// Identifies the contract. Unlike a `TypeId`, it is the same across programs and compilers.
    const ID: &'static str;
    /// The major version. Only equal versions match.
    const VERSION: u32 = 1;

    /// Wraps an instance that is not a Rust value of this type, such as one in another process.
    #[doc(hidden)]
    fn adapt(_foreign: Instance) -> Option<Arc<Self>> {
        None
    }
}

macro_rules! value_contracts {
    ($($value:ty),*) => {$(
        impl Contract for $value {
            const ID: &'static str = stringify!($value);
        }
    )*};
}
value_contracts!(String, bool, i32, i64, u16, u32, u64, usize, f64);

/// A contract as data: its id and major version.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ContractId {
    /// See [`Contract::ID`].
    pub id: Cow<'static, str>,
    /// See [`Contract::VERSION`].
    pub version: u32,
}

impl ContractId {
    /// A contract that has no Rust type here.
    pub fn new(id: impl Into<Cow<'static, str>>, version: u32) -> Self {
        Self { id: id.into(), version }
    }

    /// The id and version of `T`.
    pub fn of<T: Contract + ?Sized>() -> Self {
        Self::new(T::ID, T::VERSION)
    }

    /// The hash by which a graph looks up the exports of this contract and name.
    pub(crate) fn lookup_key(&self, name: Option<&str>) -> u64 {
        let key = unnamed_lookup_key(&self.id, self.version);
        match name {
            Some(name) => fnv1a(!key, name.as_bytes()),
            None => key,
        }
    }
}

impl fmt::Display for ContractId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.id, self.version)
    }
}

/// The lookup key of an unnamed export. It is `const` so that a typed query hashes nothing at run
/// time.
pub(crate) const fn unnamed_lookup_key(id: &str, version: u32) -> u64 {
    fnv1a(fnv1a(FNV_OFFSET_BASIS, id.as_bytes()), &version.to_le_bytes())
}

const FNV_OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x0100_0000_01b3;

/// Continues a 64-bit FNV-1a hash with more bytes.
const fn fnv1a(mut hash: u64, mut bytes: &[u8]) -> u64 {
    while let [byte, rest @ ..] = bytes {
        hash = (hash ^ *byte as u64).wrapping_mul(FNV_PRIME);
        bytes = rest;
    }
    hash
}
