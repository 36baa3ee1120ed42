//! The `plugin!` macro, which exports a plugin's entry point, and the location of its assets.

/// The folder with the files that were packed with this plugin, or its project's `assets` folder
/// under `tabshell dev`. A bare library has none.
pub fn assets_dir() -> crate::Result<std::path::PathBuf> {
    let folder = std::env::var_os(tab_protocol::entry::ASSETS_VARIABLE).map(Into::into);
    folder.ok_or_else(|| {
        crate::Error::new(
            "this plugin has no assets; install the package that the command `pack` makes",
        )
    })
}

/// Makes this crate a plugin with the parts listed: `plugin!(NotesTab, NoteStore);`.
///
/// Its id is the package's name. Its version, authors and description come from `Cargo.toml`.
/// Either of `id` and `name` can be given first: `plugin!(id = "notes", name = "Notes", NotesTab);`.
///
/// After those, `permissions` declares in JSON what the plugin may do beyond using its own data
/// folder, its assets and the files that the user gives it. `permissions = {}` allows nothing more.
/// A plugin that omits `permissions` has full access.
///
/// ```text
/// plugin!(name = "Notes", permissions = {"write": ["~/Notes"], "network": true}, NotesTab);
/// ```
#[macro_export]
macro_rules! plugin {
    (id = $id:expr, name = $name:expr, permissions = $json:tt, $($part:ty),+ $(,)?) => {
        #[doc(hidden)]
        pub const __TABSHELL_PERMISSIONS: &str = stringify!($json);

        #[doc(hidden)]
        #[unsafe(export_name = concat!("tabshell_permissions_v1_", env!("CARGO_CRATE_NAME")))]
        pub static __TABSHELL_DECLARATION: [u8; __TABSHELL_PERMISSIONS.len() + 1] =
            *concat!(stringify!($json), "\0").as_bytes().first_chunk().unwrap();

        $crate::plugin!(id = $id, name = $name, $($part),+);
    };
    (id = $id:expr, permissions = $json:tt, $($part:ty),+ $(,)?) => {
        $crate::plugin!(id = $id, name = $id, permissions = $json, $($part),+);
    };
    (name = $name:expr, permissions = $json:tt, $($part:ty),+ $(,)?) => {
        $crate::plugin!(id = env!("CARGO_PKG_NAME"), name = $name, permissions = $json, $($part),+);
    };
    (permissions = $json:tt, $($part:ty),+ $(,)?) => {
        $crate::plugin!(id = env!("CARGO_PKG_NAME"), permissions = $json, $($part),+);
    };
    (id = $id:expr, name = $name:expr, $($part:ty),+ $(,)?) => {
        /// The plugin's entry point.
        ///
        /// # Safety
        /// Only Tabshell's helper calls it, once, with a host that outlives the call.
        #[doc(hidden)]
        #[unsafe(export_name = concat!("tabshell_plugin_v1_", env!("CARGO_CRATE_NAME")))]
        pub unsafe extern "C" fn __tabshell_entry(host: *const $crate::__private::Host) -> i32 {
            #[cfg(panic = "abort")]
            compile_error!("a plugin reports its panics by catching them: remove `panic = \"abort\"` from the profile");
            // Projects share a build folder. Reading this makes cargo rebuild the plugin if the last
            // build of that name was another project's.
            const _: Option<&str> = option_env!("TAB_PROJECT_DIR");
            fn describe() -> ($crate::__private::Manifest, Vec<$crate::__private::PartSpec>) {
                let manifest = $crate::__private::Manifest {
                    id: $id.into(),
                    name: $name.into(),
                    version: env!("CARGO_PKG_VERSION").into(),
                    author: env!("CARGO_PKG_AUTHORS").replace(':', ", "),
                    description: env!("CARGO_PKG_DESCRIPTION").into(),
                    parts: Vec::new(),
                };
                (manifest, vec![$(<$part as $crate::Part>::__spec()),+])
            }
            // SAFETY: `run` has the same requirement for `host` as this function.
            unsafe { $crate::__private::run(host, describe) }
        }
    };
    (id = $id:expr, $($part:ty),+ $(,)?) => {
        $crate::plugin!(id = $id, name = $id, $($part),+);
    };
    (name = $name:expr, $($part:ty),+ $(,)?) => {
        $crate::plugin!(id = env!("CARGO_PKG_NAME"), name = $name, $($part),+);
    };
    ($($part:ty),+ $(,)?) => {
        $crate::plugin!(id = env!("CARGO_PKG_NAME"), $($part),+);
    };
    ($($other:tt)*) => {
        compile_error!("write `plugin!(MyTab, MyService);` or `plugin!(id = \"notes\", name = \"Notes\", MyTab);`");
    };
}
