//! The traits that `#[derive(Part)]` implements, and the function with which it declares exports.

use crate::{
    contract::Contract,
    core_types::{Imports, PartDef},
    definition::{ExportDef, ImportDef},
    error::{BoxError, Result},
    fast_path::FastPathBuilder,
};
use std::sync::Arc;

/// A type that describes itself to a container. Implement it with `#[derive(Part)]`.
pub trait Part: Importer + Send + Sync + 'static {
    /// The part's id, exports, imports and creation policy.
    fn definition() -> PartDef;
}

/// A type whose fields a container can fill. `#[derive(Part)]` implements it.
pub trait Importer: Sized + 'static {
    /// The imports that the type needs.
    fn imports() -> Vec<ImportDef>;

    /// Like `imports`, but with a `None` in the place of each `ContainerHandle`.
    #[doc(hidden)]
    fn __wants() -> Vec<Option<ImportDef>> {
        Self::imports().into_iter().map(Some).collect()
    }

    /// Creates an instance. It must take the imports in the order of [`Self::imports`].
    fn construct(imports: &mut Imports<'_>) -> Result<Self, BoxError>;

    /// Returns a closure that does the same as `construct`, if every import has a fast path.
    /// See `fast_path.rs`.
    #[doc(hidden)]
    fn wire(_imports: &mut Imports<'_>) -> Option<impl Fn() -> Self + Send + Sync + use<Self>> {
        None::<fn() -> Self>
    }
}

impl ExportDef {
    /// Like [`Self::of`], for a part that [`Importer::construct`] creates. Such a part can have a
    /// fast path.
    #[doc(hidden)]
    pub fn derived<P: Importer + Send + Sync + 'static, T: Contract + ?Sized>(
        cast: impl Fn(Arc<P>) -> Arc<T> + Copy + Send + Sync + 'static,
    ) -> Self {
        let builder: FastPathBuilder<T> = Box::new(move |imports| {
            let construct = P::wire(imports)?;
            Some(Box::new(move || cast(Arc::new(construct()))))
        });
        Self::with_type_info(cast, Some(Box::new(builder)))
    }
}
