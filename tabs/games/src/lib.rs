//! The Games plugin.
mod error;
mod launch;
mod library;
mod platform;
mod search;
mod sources;
mod store;
#[cfg(test)]
mod tests;
