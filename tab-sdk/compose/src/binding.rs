//! Bindings, which connect an import to the exports that fill it, and the rules that choose them.

use crate::{
    contract::ContractId,
    export::{Export, ExportProvider},
};
use foldhash::HashMap;
use smallvec::SmallVec;
use std::sync::Arc;

/// The position of an export in a graph.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ExportIndex {
    /// An index into the graph's nodes.
    pub part: usize,
    /// An index into that part's exports.
    pub export: usize,
}

/// The exports of one contract and name. There is usually one, which needs no allocation.
pub(crate) type ExportIndices = SmallVec<[ExportIndex; 1]>;

/// An export that fills an import.
#[derive(Clone)]
pub(crate) enum Binding {
    /// An export of a part in the same graph.
    Part(ExportIndex),
    /// An export from an [`ExportProvider`].
    Provided(Box<Export>),
}

/// The bindings of one import. There is usually one, which needs no allocation.
pub(crate) type Bindings = SmallVec<[Binding; 1]>;

/// The indices of the parts that one part points to.
pub(crate) type Edges = SmallVec<[usize; 4]>;

/// Everything besides the parts themselves that decides the bindings.
#[derive(Clone, Default)]
pub(crate) struct BindingRules {
    /// Maps a contract and its name to the id of the part to choose when several match.
    pub preferences: HashMap<(ContractId, Option<String>), Arc<str>>,
    pub providers: Vec<Arc<dyn ExportProvider>>,
}
