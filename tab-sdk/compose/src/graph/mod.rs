//! The methods of `Graph`, which checks parts against each other and holds no instances.
//!
//! Each module uses only those before it in this list:
//!
//! - `lookup` finds parts and rejections, and has the public [`PartView`].
//! - `matching` finds the exports that match an import.
//! - `explain` says why an import has no binding.
//! - `strongly_connected` finds the groups of parts that import each other.
//! - `validate` builds a graph and decides which parts are rejected.

mod explain;
mod lookup;
mod matching;
mod strongly_connected;
mod validate;

pub use lookup::PartView;
