//! A run-time composition container modelled on .NET's Managed Extensibility Framework.
//!
//! Parts export and import contracts. There are three stages: a [`Catalog`] lists parts, a
//! [`Graph`] says what each import is bound to and why a part is rejected, and a [`Container`]
//! owns the instances.
//!
//! ```
//! use tab_compose::{Container, Import, Part, TypeCatalog, contract};
//!
//! #[contract(id = "demo.greeter")]
//! trait Greeter {
//!     fn greet(&self) -> String;
//! }
//!
//! #[derive(Part)]
//! #[export(Greeter)]
//! struct English;
//!
//! impl Greeter for English {
//!     fn greet(&self) -> String {
//!         "Hello".into()
//!     }
//! }
//!
//! #[derive(Part)]
//! #[export(Self)]
//! struct App {
//!     #[import]
//!     greeter: Import<dyn Greeter>,
//! }
//!
//! let container = Container::from_catalog(TypeCatalog::new().with::<English>().with::<App>())?;
//! assert_eq!(container.get::<App>()?.greeter.greet(), "Hello");
//! # Ok::<(), tab_compose::Error>(())
//! ```

mod batch;
mod catalog;
mod cause;
mod constructor;
mod container;
mod contract;
mod definition;
mod directory;
mod error;
mod export;
mod graph;
mod imports;
mod lazy;
mod live;
mod many;
mod once;
mod part;
mod recompose;
mod shared;
mod weak;
mod wire;

pub use batch::{Batch, Change};
pub use catalog::{AggregateCatalog, Catalog, TypeCatalog};
pub use cause::{Cause, Mismatch, NearMiss, Rejection};
#[doc(hidden)]
pub use constructor::Constructor;
pub use container::{Container, ContainerHandle};
pub use contract::{Contract, ContractId, Instance};
pub use definition::{Cardinality, ExportDef, ImportDef, ImportKind, Metadata, Policy};
pub use directory::DirectoryCatalog;
pub use error::{BoxError, Error, Result};
pub use export::{Export, ExportProvider};
pub use graph::{Graph, PartView};
pub use imports::{Element, Import, Importable, Importer, Imports};
pub use lazy::{Factory, Lazy};
pub use many::Many;
pub use part::{Part, PartBuilder, PartDef};
pub use tab_macros::{ComposePart as Part, compose_contract as contract};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/composition.md")]
struct CompositionManual;

/// The longest chain of imports that a container follows. A part above it is rejected.
pub const MAX_DEPTH: usize = 1000;
