//! Keeps the app to one main window, and lets the user's other processes send requests to it.
//!
//! The process that holds the [`InstanceLock`] is the main window, and listens on a local socket.
//! The system releases the lock however that process exits. A client sends one line of JSON and
//! receives one line of JSON. Lines of plain text may follow, until either end disconnects.

mod client;
mod json_lines;
mod messages;
mod server;

pub use client::{Claim, claim, query_window};
pub use messages::{CallRequest, Format, IpcRequest, IpcResponse, OpenRequest, Query, QueryOutput};
pub use server::{InstanceLock, is_locked};
