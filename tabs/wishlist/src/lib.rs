//! The Wishlist tab: keeps the games you want and tells you when to buy them.

mod error;
mod export;
#[cfg(test)]
mod fixtures;
mod import;
mod model;
mod progress;
mod store;
mod text;
