//! Names every public item of this release's `tab-sdk`, `tab-compose` and `tab-contracts` by its
//! path, and uses all that the release added to the first. It is only compiled.

#![expect(dead_code, reason = "compiling is the test")]

mod contracts;
mod drawing;
mod parts;
mod paths;
mod traits;

tab_sdk::plugin!(
    id = "released",
    name = "Released",
    permissions = {"read": ["~/Notes"], "write": ["~/Scores"], "network": true, "programs": false},
    parts::Page,
    parts::Command,
    contracts::Store,
);

/// The other forms of `plugin!`. A crate can define the entry point only once, so these are checked
/// only by clippy, which generates no code.
#[cfg(clippy)]
mod other_forms {
    macro_rules! forms {
        ($($module:ident: ($($arguments:tt)*);)*) => {
            $(mod $module { tab_sdk::plugin!($($arguments)* crate::parts::Page); })*
        };
    }

    forms! {
        id_and_permissions: (id = "released", permissions = {},);
        name_and_permissions: (name = "Released", permissions = {},);
        permissions: (permissions = {},);
        id: (id = "released",);
        name: (name = "Released",);
        parts_only: ();
    }
}
