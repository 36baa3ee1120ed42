//! The plugin indexes that the user has added: fetching them, and what is known from them.
//!
//! [`Indexes`] adds, removes and refreshes sources. It publishes an immutable [`IndexView`], which
//! answers every question without I/O. `download` fetches files in a sandboxed helper, and the
//! crate `tab-index` verifies them in this process. Installing is in `host::from_index`.

mod cache;
mod download;
mod progress;
mod sources;
mod stored;
mod view;

pub use progress::Progress;
pub use sources::{Indexes, RefreshFailure};
pub use stored::UpdatePolicy;
pub(crate) use stored::{Binding, InstalledBuild};
pub use view::{IndexView, InstalledPlugin, Source, Update};
