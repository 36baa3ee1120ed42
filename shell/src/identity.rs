//! What makes a shell Tabshell, apart from its tabs. It belongs to the executable, not the library.

use tabshell::{Policy, Shell};

/// An author uncomments the last line to use the bundled tabs' services.
const PROJECT_DEPENDENCIES: &str = "\
# The contracts that Games, Wishlist and Home export and import:
# tab-contracts = { path = \"tabshell-sdk/tabs/contracts\" }";

pub fn shell() -> Shell {
    Shell::new("tabshell", "Tabshell", env!("CARGO_PKG_VERSION"))
        .icon(include_bytes!("../../assets/icon.png"))
        .license(env!("CARGO_PKG_LICENSE"))
        .policy(Policy::default().allow_full_access())
        .project_dependencies(PROJECT_DEPENDENCIES)
}
