//! Finds plugins, runs them in sandboxed helper processes, and connects their services.
//!
//! [`host::Session`] starts a host, and [`host::Host`] has the operations that the window and the
//! command line share. This crate does not depend on egui.
//!
//! [`catalog`] finds plugin libraries, [`composition`] connects their parts, and [`supervisor`] runs
//! a helper process for each plugin. [`loader`] is the code that runs inside a helper.
//! `docs/architecture.md` says what each module owns, which modules it may use, and the order of
//! the locks.

#![expect(missing_docs, reason = "the crate is internal, and only its types are documented")]

pub mod catalog;
pub mod composition;
pub mod concurrency;
pub mod diagnostics;
pub mod host;
pub mod ids;
pub mod indexes;
pub mod loader;
pub mod permissions;
pub mod platform;
pub mod services;
pub mod single_instance;
pub mod snapshot;
pub mod store;
pub mod supervisor;
pub mod text;
pub mod ui_queue;
