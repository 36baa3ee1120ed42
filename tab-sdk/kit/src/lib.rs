//! What most useful plugins need, and what the bundled tabs are made of. Each module is a Cargo
//! feature of the same name, and none is on by default.
//!
//! | feature | gives | needs egui |
//! |---|---|---|
//! | `http` | a client that keeps to a service's rate limit | no |
//! | `database` | SQLite with migrations, backups and change notification | no |
//! | `steam` | searching Steam's store for a game, and the paths of its pictures | no |
//! | `text` | searching, and escaping for terminals | no |
//! | `pictures` | textures from files; with `http`, also from URLs through a disk cache | yes |
//! | `table` | a table or grid of any length, with sorting, selection and keys | yes |
//! | `testing` | a loopback server and other fakes | no |
//!
//! `examples/feed.rs` is a plugin that uses most of them. Everything here works in the sandbox.

#[cfg(feature = "database")]
pub mod database;
#[cfg(feature = "http")]
pub mod http;
#[cfg(feature = "pictures")]
pub mod pictures;
#[cfg(feature = "steam")]
pub mod steam;
#[cfg(feature = "table")]
pub mod table;
#[cfg(feature = "testing")]
pub mod testing;
#[cfg(feature = "text")]
pub mod text;
