//! Write a plugin for Tabshell: a page of ordinary egui, and services that it shares.
//!
//! ```
//! use tab_sdk::prelude::*;
//!
//! #[derive(Part)]
//! #[export(Tab, title = "Hello", icon = "hand")]
//! struct Hello {
//!     #[import]
//!     log: Import<dyn Logger>,
//!     #[state]
//!     name: String,
//! }
//!
//! impl Tab for Hello {
//!     fn ui(&mut self, ui: &mut egui::Ui) {
//!         widgets::text_field(ui, "Your name", &mut self.name);
//!         if ui.button("Greet").clicked() {
//!             self.log.info(format!("Hello, {}", self.name));
//!         }
//!     }
//! }
//!
//! plugin!(Hello);
//! ```
//!
//! Build it as a `cdylib`, and never with `panic = "abort"`. It runs in a process of its own.
//!
//! This crate always has egui 0.37. For a newer egui, or for none, depend on `tab-sdk-base` under
//! the name `tab-sdk`, as a project from `tabshell new` does.

#[doc(inline)]
pub use tab_sdk_base::*;

#[cfg(all(doctest, feature = "testing"))]
#[doc = include_str!("../../docs/writing-a-tab.md")]
#[doc = include_str!("../../docs/contracts.md")]
struct Manual;
