//! This crate has no code. Each shipped tab is built by a cargo command of its own, and a dependency
//! whose features differ between those would make cargo compile egui again for each. All tabs depend
//! on this crate, which turns on the same features for all of them.
