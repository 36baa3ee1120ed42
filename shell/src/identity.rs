//! What makes a shell Tabshell, apart from its tabs. It belongs to the executable, not the library.

use tabshell::{Policy, Shell};

/// An author uncomments the last line to use the bundled tabs' services.
const PROJECT_DEPENDENCIES: &str = "\
# The contracts that Games, Wishlist and Home export and import:
# tab-contracts = { path = \"tabshell-sdk/tabs/contracts\" }";

const CONTRACTS: &str = r#"tab-contracts = { path = "tabshell-sdk/tabs/contracts" }"#;
const GAME_SOURCE: &str = include_str!("../../assets/template/services/game_source.rs");
const PRICE_SOURCE: &str = include_str!("../../assets/template/services/price_source.rs");
const HOME_CARD: &str = include_str!("../../assets/template/services/home_card.rs");

pub fn shell() -> Shell {
    Shell::new("tabshell", "Tabshell", env!("CARGO_PKG_VERSION"))
        .icon(include_bytes!("../../assets/icon.png"))
        .license(env!("CARGO_PKG_LICENSE"))
        .policy(Policy::default().allow_full_access())
        .project_dependencies(PROJECT_DEPENDENCIES)
        .service_template("game-source", CONTRACTS, GAME_SOURCE)
        .service_template("price-source", CONTRACTS, PRICE_SOURCE)
        .service_template("home-card", CONTRACTS, HOME_CARD)
}
