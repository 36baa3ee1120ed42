//! Real plugin libraries: the workspace's own, and C ones.

use serde_json::{Value, json};
use std::{
    env::consts::{DLL_PREFIX, DLL_SUFFIX},
    fs,
    path::PathBuf,
    sync::OnceLock,
};

/// Finds or compiles plugin libraries.
pub struct Libraries;

impl Libraries {
    /// `target/debug` or `target/release`.
    pub fn profile_folder() -> PathBuf {
        std::env::current_exe().unwrap().ancestors().nth(2).unwrap().into()
    }

    /// A bundled tab, a fixture or an example of the SDK.
    pub fn rust(name: &str) -> Vec<u8> {
        let paths = [
            format!("deps/{DLL_PREFIX}tab_{name}{DLL_SUFFIX}"),
            format!("examples/{DLL_PREFIX}{name}{DLL_SUFFIX}"),
        ];
        let found = paths.iter().find_map(|path| fs::read(Self::profile_folder().join(path)).ok());
        found.unwrap_or_else(|| panic!("the library {name} is not built; run `cargo xtask test`"))
    }

    /// A file of `fixtures/c`, compiled with these flags.
    pub fn c(name: &str, flags: &[&str]) -> Vec<u8> {
        crate::os::c_library(name, flags)
    }
}

/// Overwrites `marker` in a library with `replacement`, to get another build without compiling.
pub fn patched(mut library: Vec<u8>, marker: &str, replacement: impl AsRef<[u8]>) -> Vec<u8> {
    let replacement = replacement.as_ref();
    // The standard library's search is optimised even in a debug build.
    let mut offset = 0;
    let at = library.utf8_chunks().find_map(|chunk| {
        let found = chunk.valid().find(marker).map(|at| offset + at);
        offset += chunk.valid().len() + chunk.invalid().len();
        found
    });
    library[at.expect("the marker is in the library")..][..replacement.len()]
        .copy_from_slice(replacement);
    library
}

/// An import or export of version 1 of this contract, as a manifest has it.
pub fn contract(id: &str) -> Value {
    json!({"contract": {"id": id, "version": 1}})
}

/// A C plugin whose manifest and frame are fixed by the test.
pub struct Scripted {
    pub manifest: Value,
    /// Sent in answer to `draw`, in path of an empty frame.
    pub on_draw: Option<Vec<u8>>,
}

impl Scripted {
    pub fn new(id: &str, parts: Value) -> Self {
        Self {
            manifest: json!({"id": id, "name": id, "version": "1.0.0", "parts": parts}),
            on_draw: None,
        }
    }

    /// A plugin with one tab, titled by its id.
    pub fn tab(id: &str, imports: Value) -> Self {
        let export = json!({"contract": {"id": "tabshell.tab", "version": 1}, "metadata": {"title": id, "order": 500}});
        Self::new(id, json!([{"id": "Tab", "exports": [export], "imports": imports}]))
    }

    /// A plugin with one part, `Service`.
    pub fn service(id: &str, exports: &str, imports: &[&str]) -> Self {
        let imports: Vec<_> = imports.iter().map(|id| contract(id)).collect();
        Self::new(
            id,
            json!([{"id": "Service", "exports": [contract(exports)], "imports": imports}]),
        )
    }

    /// Answers `draw` with this frame. The plugin fills in the instance.
    pub fn drawing(self, mut frame: Value, blob: &[u8]) -> Self {
        frame["instance"] = "@INSTANCE@".into();
        let json = json!({"frame": frame}).to_string();
        let lengths = [json.len(), blob.len()].map(|length| (length as u32).to_le_bytes());
        self.sending(&[lengths.as_flattened(), json.as_bytes(), blob].concat())
    }

    pub fn sending(self, bytes: &[u8]) -> Self {
        Self { on_draw: Some(bytes.into()), ..self }
    }

    pub fn build(self) -> Vec<u8> {
        static TEMPLATE: OnceLock<Vec<u8>> = OnceLock::new();
        let template = TEMPLATE.get_or_init(|| Libraries::c("scripted.c", &[])).clone();
        self.fill(template)
    }

    /// Compiles the plugin with these flags, where [`Self::build`] reuses one build.
    pub fn build_with(self, flags: &[&str]) -> Vec<u8> {
        self.fill(Libraries::c("scripted.c", flags))
    }

    fn fill(self, template: Vec<u8>) -> Vec<u8> {
        let library = patched(template, "@MANIFEST@", json!({"hello": self.manifest}).to_string());
        match self.on_draw {
            Some(bytes) => patched(
                library,
                "@ON_DRAW@",
                [&(bytes.len() as u32).to_le_bytes(), &bytes[..]].concat(),
            ),
            None => library,
        }
    }
}
