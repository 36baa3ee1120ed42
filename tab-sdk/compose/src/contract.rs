use serde::{Deserialize, Serialize};
use std::{any::Any, borrow::Cow, fmt, sync::Arc};

/// A created part, with its type erased.
pub type Instance = Arc<dyn Any + Send + Sync>;

/// A type or trait object that parts can export and import.
///
/// `#[contract]` implements it for a trait, and `#[export(Self)]` for a part's own type.
pub trait Contract: Send + Sync + 'static {
    /// Names the contract across programs and compilers, which a `TypeId` cannot.
    const ID: &'static str;
    /// The major version. Only equal versions match.
    const VERSION: u32 = 1;

    /// Wraps an instance that is no Rust value of this type, such as one in another process.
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

    pub(crate) fn key(&self, name: Option<&str>) -> u64 {
        let key = lookup_key(&self.id, self.version);
        name.map_or(key, |name| fnv(!key, name.as_bytes()))
    }
}

impl fmt::Display for ContractId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.id, self.version)
    }
}

/// Constant, so that a typed query hashes no text at run time.
pub(crate) const fn lookup_key(id: &str, version: u32) -> u64 {
    fnv(fnv(0xcbf2_9ce4_8422_2325, id.as_bytes()), &version.to_le_bytes())
}

const fn fnv(mut hash: u64, mut bytes: &[u8]) -> u64 {
    while let [byte, rest @ ..] = bytes {
        hash = (hash ^ *byte as u64).wrapping_mul(0x0100_0000_01b3);
        bytes = rest;
    }
    hash
}
