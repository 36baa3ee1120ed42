//! The catalogs that list their parts in memory.

use crate::{
    core_types::{Catalog, PartDef},
    error::Result,
    importer::Part,
};
use std::sync::Arc;

impl Catalog for Vec<PartDef> {
    fn parts(&self) -> Result<Vec<PartDef>> {
        Ok(self.clone())
    }
}

impl<C: Catalog + ?Sized> Catalog for Arc<C> {
    fn parts(&self) -> Result<Vec<PartDef>> {
        C::parts(self)
    }
}

/// A fixed list of types that derive [`Part`].
#[derive(Clone, Debug, Default)]
pub struct TypeCatalog(Vec<PartDef>);

impl TypeCatalog {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a type.
    pub fn with<P: Part>(mut self) -> Self {
        self.0.push(P::definition());
        self
    }
}

impl Catalog for TypeCatalog {
    fn parts(&self) -> Result<Vec<PartDef>> {
        self.0.parts()
    }
}

/// Combines several catalogs into one.
#[derive(Default)]
pub struct AggregateCatalog(Vec<Box<dyn Catalog>>);

impl AggregateCatalog {
    /// An empty catalog.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a catalog.
    pub fn with(mut self, catalog: impl Catalog) -> Self {
        self.0.push(Box::new(catalog));
        self
    }
}

impl Catalog for AggregateCatalog {
    fn parts(&self) -> Result<Vec<PartDef>> {
        let lists: Result<Vec<_>> = self.0.iter().map(|catalog| catalog.parts()).collect();
        Ok(lists?.concat())
    }
}
