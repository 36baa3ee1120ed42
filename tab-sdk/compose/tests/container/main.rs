//! Tests the container through its public API.
//!
//! The doctests in `docs/composition.md` cover the basic use of each feature.

mod changes;
mod lifetimes;
mod properties;
mod rejections;
mod support;
