//! A run-time composition container modelled on .NET's Managed Extensibility Framework.
//!
//! Parts export and import contracts. Composition has three stages. A [`Catalog`] lists parts. A
//! [`Graph`] records what each import is bound to, and why any part is rejected. A [`Container`]
//! creates and owns the instances.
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

// How the modules fit together. Each layer uses only the layers before it.
//
// 1. Plain data and utilities: `contract`, `definition`, `rejection`, `error`, `export`, `binding`,
//    `part_state`, `serial`, `nesting`, `create_once` and `weak_list`.
// 2. `core_types` declares the types that refer to each other. Later layers add their methods.
// 3. `part` builds part definitions, and `graph` validates them and binds their imports.
// 4. `batch` describes a change, `plan` computes its result, and `apply` puts that into effect.
// 5. `resolver` creates instances by following the graph, and `fast_path` caches a quicker way.
// 6. `imports`, `lazy` and `many` have the import types. `importer` and `constructor` support
//    `#[derive(Part)]`.
// 7. `catalog`, `directory_catalog` and `container` are where a user of the crate starts.
mod apply;
mod batch;
mod binding;
mod catalog;
mod constructor;
mod container;
mod contract;
mod core_types;
mod create_once;
mod definition;
mod directory_catalog;
mod error;
mod export;
mod fast_path;
mod graph;
mod importer;
mod imports;
mod lazy;
mod many;
mod nesting;
mod part;
mod part_state;
mod plan;
mod rejection;
mod resolver;
mod serial;
mod weak_list;

pub use batch::Batch;
pub use catalog::{AggregateCatalog, TypeCatalog};
#[doc(hidden)]
pub use constructor::Constructor;
pub use container::{Container, ContainerHandle};
pub use contract::{Contract, ContractId, Instance};
pub use core_types::{Catalog, Change, Graph, Imports, PartDef};
pub use definition::{Cardinality, ExportDef, ImportDef, ImportKind, Metadata, Policy};
pub use directory_catalog::DirectoryCatalog;
pub use error::{BoxError, Error, Result};
pub use export::{Export, ExportProvider};
pub use graph::PartView;
pub use importer::{Importer, Part};
pub use imports::{Element, Import, Importable};
pub use lazy::{Factory, Lazy};
pub use many::Many;
pub use part::PartBuilder;
pub use rejection::{Cause, MAX_DEPTH, Mismatch, NearMiss, Rejection};
pub use tab_macros::{ComposePart as Part, compose_contract as contract};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/composition.md")]
struct CompositionManual;
