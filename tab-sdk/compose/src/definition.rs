//! [`ExportDef`] and [`ImportDef`], which describe exports and imports as serializable data.

use crate::contract::{Contract, ContractId, Instance};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};
use std::{any::Any, fmt, sync::Arc};

/// A creation policy: whether importers share one instance, or each get their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Policy {
    /// Shared, unless the other side (the part or the import) is non-shared.
    #[default]
    Any,
    /// One instance for the container.
    Shared,
    /// A new instance for each import.
    NonShared,
}

impl Policy {
    /// Given the policies of a part and an import, whether the import gets the shared instance.
    pub(crate) fn is_shared_with(self, other: Self) -> bool {
        self != Self::NonShared && other != Self::NonShared
    }

    /// Given the policies of a part and an import, whether they can match.
    pub(crate) fn is_compatible_with(self, other: Self) -> bool {
        self == other || self == Self::Any || other == Self::Any
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Any => "any",
            Self::Shared => "shared",
            Self::NonShared => "non-shared",
        })
    }
}

/// How many exports an import takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cardinality {
    /// Exactly one. Otherwise the importing part is rejected.
    #[default]
    One,
    /// One if exactly one matches, and otherwise none.
    Optional,
    /// Every export that matches.
    Many,
}

/// When the imported part is created.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ImportKind {
    /// Before the importer.
    #[default]
    Value,
    /// On first use.
    Lazy,
    /// On each use, as a new instance.
    Factory,
}

/// Facts about an export that can be read without creating its part.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Metadata(Map<String, Value>);

impl Metadata {
    /// The value of one key.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(key)
    }

    /// The value of one key, if it is a string.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_str()
    }

    /// The `order` key, by which many-imports are sorted. It is 0 when absent.
    pub fn order(&self) -> i64 {
        self.get("order").and_then(Value::as_i64).unwrap_or(0)
    }

    /// Every key with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.0.iter()
    }

    /// Deserializes the keys into a struct of your own. MEF calls this a metadata view.
    pub fn view<M: DeserializeOwned>(&self) -> Result<M, serde_json::Error> {
        M::deserialize(&self.0)
    }
}

/// Connects an export to the Rust type of its contract, `T`.
pub(crate) struct TypeInfo<T: ?Sized> {
    pub cast: Box<dyn Fn(Instance) -> Option<Arc<T>> + Send + Sync>,
    /// A `FastPathBuilder<T>`, if the part is derived. See `fast_path.rs`.
    pub fast_path_builder: Option<Box<dyn Any + Send + Sync>>,
}

/// Describes a contract that a part exports.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExportDef {
    /// The exported contract.
    pub contract: ContractId,
    /// The contract name, which tells exports of one contract apart. Only an import with the same
    /// name matches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// See [`Metadata`].
    #[serde(default)]
    pub metadata: Metadata,
    /// A `TypeInfo<T>`, if the export has a Rust type.
    #[serde(skip)]
    typed: Option<Arc<dyn Any + Send + Sync>>,
}

impl ExportDef {
    /// An export with no Rust type. Get its instance with
    /// [`Export::instance`](crate::Export::instance).
    pub fn new(contract: ContractId) -> Self {
        Self { contract, name: None, metadata: Metadata::default(), typed: None }
    }

    /// Exports a part of type `P` as `T`. `cast` is usually `|part| part`.
    pub fn of<P: Send + Sync + 'static, T: Contract + ?Sized>(
        cast: impl Fn(Arc<P>) -> Arc<T> + Send + Sync + 'static,
    ) -> Self {
        Self::with_type_info(cast, None)
    }

    pub(crate) fn with_type_info<P: Send + Sync + 'static, T: Contract + ?Sized>(
        cast: impl Fn(Arc<P>) -> Arc<T> + Send + Sync + 'static,
        fast_path_builder: Option<Box<dyn Any + Send + Sync>>,
    ) -> Self {
        let cast = Box::new(move |instance: Instance| instance.downcast().ok().map(&cast));
        Self {
            typed: Some(Arc::new(TypeInfo { cast, fast_path_builder })),
            ..Self::new(ContractId::of::<T>())
        }
    }

    /// Sets the contract name.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Adds one key of metadata.
    pub fn with(mut self, key: impl Into<String>, value: impl Into<Value>) -> Self {
        self.metadata.0.insert(key.into(), value.into());
        self
    }

    #[inline]
    pub(crate) fn type_info<T: Contract + ?Sized>(&self) -> Option<&TypeInfo<T>> {
        self.typed.as_deref()?.downcast_ref()
    }
}

/// Describes a contract that a part imports, or that a query asks for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ImportDef {
    /// The imported contract.
    pub contract: ContractId,
    /// The contract name. An unnamed import does not match a named export.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// How many exports the import takes.
    #[serde(default)]
    pub cardinality: Cardinality,
    /// When the imported parts are created.
    #[serde(default)]
    pub kind: ImportKind,
    /// The creation policy that the import requires.
    #[serde(default)]
    pub policy: Policy,
    /// Metadata keys that an export must have.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requires: Vec<String>,
}

impl ImportDef {
    /// Imports exactly one unnamed export of `contract`, by value.
    pub fn new(contract: ContractId) -> Self {
        Self {
            contract,
            name: None,
            cardinality: Cardinality::One,
            kind: ImportKind::Value,
            policy: Policy::Any,
            requires: Vec::new(),
        }
    }

    /// Like [`Self::new`], for a Rust type.
    pub fn of<T: Contract + ?Sized>() -> Self {
        Self::new(ContractId::of::<T>())
    }

    /// Sets the contract name.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Sets how many exports the import takes.
    pub fn cardinality(self, cardinality: Cardinality) -> Self {
        Self { cardinality, ..self }
    }

    /// Sets when the imported parts are created.
    pub fn kind(self, kind: ImportKind) -> Self {
        Self { kind, ..self }
    }

    /// Sets the required creation policy.
    pub fn policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    /// Matches only exports that have this metadata key.
    pub fn requiring(mut self, key: impl Into<String>) -> Self {
        self.requires.push(key.into());
        self
    }

    /// Whether the export has the contract, name and metadata keys that this import asks for.
    pub fn matches(&self, export: &ExportDef) -> bool {
        self.contract == export.contract
            && self.name == export.name
            && self.missing_metadata_key(export).is_none()
    }

    pub(crate) fn missing_metadata_key(&self, export: &ExportDef) -> Option<&String> {
        self.requires.iter().find(|key| export.metadata.get(key).is_none())
    }

    /// The policy that applies. A factory always needs new instances, whatever `policy` says.
    #[inline]
    pub(crate) fn required_policy(&self) -> Policy {
        match self.kind {
            ImportKind::Factory => Policy::NonShared,
            _ => self.policy,
        }
    }
}

impl fmt::Display for ImportDef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.contract.fmt(f)?;
        if let Some(name) = &self.name {
            write!(f, " named {name:?}")?;
        }
        Ok(())
    }
}
