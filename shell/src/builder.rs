//! The crate's public API, which configures a shell and runs it.

use crate::{
    cli,
    config::{BuiltinPlugin, Config, ProjectExtras, ServiceTemplate},
};
use std::{process::ExitCode, sync::Arc};
use tab_host::{Policy, Service, ids::AppInfo, loader::Builtin, platform, text};
use tab_sdk::Result;

/// A desktop app whose tabs are plugins, with its window and its command line.
///
/// It also loads the plugins in `plugins` beside its executable, and in `../lib/NAME/plugins`.
#[must_use = "call `run`"]
pub struct Shell {
    app: AppInfo,
    builtins: Vec<Builtin>,
    services: Vec<Box<dyn FnOnce() -> Service>>,
    indexes: Vec<String>,
    policy: Policy,
    project: ProjectExtras,
}

impl Shell {
    /// `name` is the app's command and names its folders, as in `acme`. `title` is what its window
    /// and its messages call it, as in `Acme Studio`.
    pub fn new(name: &str, title: &str, version: &str) -> Self {
        Self {
            app: AppInfo { title: title.into(), version: version.into(), ..AppInfo::named(name) },
            builtins: Vec::new(),
            services: Vec::new(),
            indexes: Vec::new(),
            policy: Policy::default(),
            project: ProjectExtras::default(),
        }
    }

    /// Sets the window's icon, from the contents of a PNG file.
    pub fn icon(mut self, png: &'static [u8]) -> Self {
        self.app.icon = Some(png);
        self
    }

    /// Sets the licence that the Settings page names.
    pub fn license(mut self, license: &str) -> Self {
        self.app.license = Some(license.into());
        self
    }

    /// Adds a plugin that is linked into the executable. It runs in a helper like any other, and a
    /// library with the same id overrides it.
    pub fn builtin(mut self, plugin: BuiltinPlugin) -> Self {
        self.builtins.push(plugin.0);
        self
    }

    /// Adds the app's own plugin index, by its link, `URL#SHA256:...`.
    ///
    /// It is not contacted until the user browses, searches, installs or updates. The user cannot
    /// remove it, and it may update the bundled plugins.
    pub fn index(mut self, link: &str) -> Self {
        self.indexes.push(link.into());
        self
    }

    /// Adds a service for plugins to import. Helpers do not run `create`, so it may open files and
    /// start threads.
    pub fn service(mut self, create: impl FnOnce() -> Service + 'static) -> Self {
        self.services.push(Box::new(create));
        self
    }

    /// Sets the most that any plugin may do. By default, that is to use its own data folder.
    pub fn policy(mut self, policy: Policy) -> Self {
        self.policy = policy;
        self
    }

    /// Gives the app's contracts to its plugins' authors. The `new` command writes `source` to
    /// `src/contracts.rs` in each project.
    pub fn contracts(mut self, source: &'static str) -> Self {
        self.project.contracts = Some(source);
        self
    }

    /// Sets lines of TOML that `new` adds to each project's `[dependencies]`, such as the crates
    /// that the contracts use.
    pub fn project_dependencies(mut self, lines: &'static str) -> Self {
        self.project.dependencies = lines;
        self
    }

    /// Adds a starting point for a plugin with no tab, which `new --template NAME` uses.
    ///
    /// `dependencies` are lines for the project's `[dependencies]`, and `source` is its `src/lib.rs`.
    /// In that, `{{title}}` stands for the plugin's name, and `{{modules}}` declares the module
    /// from [`Self::contracts`].
    pub fn service_template(
        mut self,
        name: &'static str,
        dependencies: &'static str,
        source: &'static str,
    ) -> Self {
        self.project.templates.push(ServiceTemplate { name, dependencies, source });
        self
    }

    /// Runs the command that the process's arguments name, or opens the window.
    ///
    /// Helpers are the same executable, and this call takes over in them. So `main` must do nothing
    /// else before it. It installs signal handlers, and tunes the allocator.
    pub fn run(self) -> ExitCode {
        tab_host::run_if_helper(&self.builtins);
        platform::join_terminal();
        let config = Config {
            app: Arc::new(self.app),
            builtins: self.builtins.leak(),
            services: self.services.into_iter().map(|create| create()).collect(),
            indexes: self.indexes,
            policy: self.policy,
            project: self.project,
        };
        run_command(&config).unwrap_or_else(|error| {
            platform::report_failure(&config.app, &text::plain_lines(&error.to_string()));
            ExitCode::FAILURE
        })
    }
}

fn run_command(config: &Config) -> Result<ExitCode> {
    tab_host::check_setup(&config.app.name, config.policy, &config.services)?;
    cli::run(&Vec::from_iter(std::env::args_os()), config)
}
