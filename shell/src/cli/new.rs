//! `tabshell new`: a plugin project that carries its own copy of the SDK, so it builds anywhere.

use super::{
    common::print,
    egui_versions::{self, EguiVersion},
    project::Project,
    sdk_copy,
};
use crate::config::{Config, ServiceTemplate};
use std::{fs, path::Path};
use tab_protocol::manifest::{SHELL_ID, check_id};
use tab_sdk::{Error, Result};

const COMMON_FILES: [(&str, &str); 5] = [
    ("Cargo.toml", include_str!("../../../assets/template/Cargo.toml.in")),
    ("README.md", include_str!("../../../assets/template/README.md")),
    (".gitignore", "/target\n"),
    (".cargo/config.toml", include_str!("../../../assets/template/config.toml")),
    (".github/workflows/package.yml", include_str!("../../../assets/template/package.yml")),
];
const TAB_FILES: [(&str, &str); 2] = [
    ("src/lib.rs", include_str!("../../../assets/template/lib.rs")),
    ("src/tests.rs", include_str!("../../../assets/template/tests.rs")),
];
const PLAIN_SERVICE: &str = include_str!("../../../assets/template/services/command.rs");

#[derive(clap::Args)]
pub struct Arguments {
    /// The plugin's id, and the name of its folder
    #[arg(required_unless_present = "update")]
    pub name: Option<String>,
    /// Make a plugin with no tab, which builds without egui
    #[arg(long)]
    service: bool,
    /// Make such a plugin from one of the app's templates
    #[arg(long)]
    template: Option<String>,
    /// The tab's version of egui [default: the newest]
    #[arg(long, value_name = "VERSION", conflicts_with_all = ["service", "template"])]
    egui: Option<EguiVersion>,
    /// Replace the copy of the SDK in the project here with this app's
    #[arg(long, conflicts_with_all = ["name", "service", "template", "egui"])]
    update: bool,
}

/// What a new project starts as.
enum Kind {
    Tab(EguiVersion),
    Service(ServiceTemplate),
}

impl Arguments {
    fn kind(&self, config: &Config) -> Result<Kind> {
        if let Some(name) = &self.template {
            let template = config.project.templates.iter().find(|template| template.name == name);
            return template.map(|template| Kind::Service(*template)).ok_or_else(|| {
                Error::new(match template_names(config) {
                    Some(names) => format!("there is no template {name:?}; choose from {names}"),
                    None => "this app has no templates; use `--service`".into(),
                })
            });
        }
        if self.service {
            let dependencies = config.project.dependencies;
            let plain = ServiceTemplate { name: "service", dependencies, source: PLAIN_SERVICE };
            return Ok(Kind::Service(plain));
        }
        Ok(Kind::Tab(self.egui.unwrap_or(egui_versions::NEWEST)))
    }
}

fn template_names(config: &Config) -> Option<String> {
    let names = Vec::from_iter(config.project.templates.iter().map(|template| template.name));
    if names.is_empty() { None } else { Some(names.join(", ")) }
}

/// Lists the app's templates in the help of `new`.
pub fn describe_templates(new: clap::Command, config: &Config) -> clap::Command {
    new.mut_arg("template", |argument| match template_names(config) {
        Some(names) => argument.help(format!("Make such a plugin from a template: {names}")),
        None => argument.hide(true),
    })
}

pub fn run(arguments: &Arguments, config: &Config) -> Result<()> {
    let Some(name) = &arguments.name else { return update() };
    check_name(name)?;
    let kind = arguments.kind(config)?;
    if Path::new(name).symlink_metadata().is_ok() {
        return Err(Error::new(format!(
            "./{name} exists already; choose another name, or move it away"
        )));
    }
    let failed = |error| Error::new(format!("cannot create ./{name}: {error}"));
    let staging = tempfile::tempdir_in(".").map_err(failed)?;
    let project = staging.path().join(name);
    write_project(&project, name, &kind, config)
        .and_then(|()| fs::rename(&project, name))
        .map_err(failed)?;
    print(format!("Created ./{name}. Next:\n\n    cd {name}\n    {} dev\n", config.app.name))
}

fn update() -> Result<()> {
    match sdk_copy::update(&Project::here(Vec::new())?.root)? {
        None => print("The project has this app's SDK already.\n"),
        Some(backup) => print(format!(
            "Updated the SDK. The project keeps its version of egui.\nThe previous copy is in {}\n",
            backup.display()
        )),
    }
}

fn check_name(name: &str) -> Result<()> {
    check_id(name).map_err(Error::new)?;
    let library = name.replace('-', "_").to_lowercase();
    let reserved = [
        SHELL_ID,
        "std",
        "core",
        "alloc",
        "test",
        "self",
        "super",
        "crate",
        "tab_sdk",
        "tab_sdk_base",
        "tab_bridge",
        "tab_core",
        "tab_compose",
        "tab_kit",
        "tab_macros",
        "tab_protocol",
        "tab_contracts",
    ];
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || reserved.contains(&&*library) {
        return Err(Error::new(format!(
            "{name:?} cannot name a plugin's crate; try something like my-notes"
        )));
    }
    Ok(())
}

fn write_project(root: &Path, name: &str, kind: &Kind, config: &Config) -> std::io::Result<()> {
    let write = |path: &str, contents: &str| {
        let path = root.join(path);
        fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(path, contents))
    };
    let title = tab_host::text::sentence(&name.replace(['-', '_'], " "));
    let sdk = format!("{}{}", config.app.name, sdk_copy::SUFFIX);
    let mut modules = "";
    if let Some(source) = config.project.contracts {
        write("src/contracts.rs", source)?;
        modules = "pub mod contracts;\n\n";
    }
    let mut files = COMMON_FILES.to_vec();
    let mut values = match kind {
        Kind::Tab(egui) => {
            files.extend(TAB_FILES);
            vec![
                ("{{kind}}", "tab".into()),
                ("{{dependencies}}", config.project.dependencies.into()),
                ("{{features}}", format!(r#""{}", "log", "memory""#, egui.feature())),
                ("{{egui_crates}}", egui.workspace_dependencies()),
            ]
        }
        Kind::Service(template) => {
            files.push(("src/lib.rs", template.source));
            vec![
                ("{{kind}}", "service".into()),
                ("{{dependencies}}", template.dependencies.into()),
                ("{{features}}", r#""log""#.into()),
                ("{{egui_crates}}", String::new()),
            ]
        }
    };
    values.extend([
        ("{{name}}", name.into()),
        ("{{title}}", title.trim_end_matches('.').into()),
        ("{{library}}", name.replace('-', "_")),
        ("{{app}}", config.app.title.clone()),
        ("{{command}}", config.app.name.clone()),
        ("{{sdk}}", sdk.clone()),
        ("{{modules}}", modules.into()),
    ]);
    for (path, template) in files {
        let text = values.iter().fold(template.to_owned(), |text, (key, to)| text.replace(key, to));
        write(path, &text)?;
    }
    sdk_copy::write_lock_file(root)?;
    sdk_copy::write(&root.join(sdk))
}
