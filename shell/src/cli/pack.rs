//! `tabshell pack`: one file with a plugin's libraries, assets and licence notices.

use super::{
    common::print, cross_compile, glibc::GlibcVersion, manifest_probe::probe_manifest,
    project::Project, sdk_copy, signing_key,
};
use object::{Architecture, BinaryFormat, Object as _, ReadRef as _};
use std::{
    collections::{BTreeMap, BTreeSet},
    fs::{self, File},
    io::{self, Write as _},
    path::{Path, PathBuf},
};
use tab_host::{
    host::Options,
    loader::package::{
        self, ASSETS, FORMAT, ICON_FILE, MAX_ENTRIES, MAX_METADATA_BYTES, MAX_UNPACKED,
        METADATA_FILE, Metadata, PACKAGE_EXTENSION, README_FILE, SYSTEMS,
    },
    store::files::{Durability, folder_of, write_atomically},
    text::{counted, eprint, plain},
};
use tab_index::{MAX_ICON_BYTES, MAX_README_BYTES};
use tab_sdk::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {
    /// The plugin's library for each system; with none, the project here is built for release
    #[arg(value_name = "LIBRARY")]
    libraries: Vec<PathBuf>,
    /// Build the project for this system: linux, windows, macos or a target triple; may be repeated
    #[arg(long = "target", value_name = "SYSTEM", conflicts_with = "libraries")]
    targets: Vec<String>,
    /// Files that the plugin reads as it runs [default: ./assets]
    #[arg(long, value_name = "DIR")]
    assets: Option<PathBuf>,
    /// A library that it links to or loads; those beside it that it links to are found anyway
    #[arg(long = "with", value_name = "LIBRARY")]
    siblings: Vec<PathBuf>,
    /// A licence notice, besides ./LICENSE*, ./COPYING* and ./NOTICE*
    #[arg(long = "license", value_name = "FILE")]
    licences: Vec<PathBuf>,
    /// Where to write it [default: ./NAME.tabshell]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// A square PNG image for indexes to show, of at most 256 KiB [default: ./icon.png]
    #[arg(long, value_name = "FILE")]
    icon: Option<PathBuf>,
    /// A description for indexes to show, of at most 256 KiB [default: ./README.md]
    #[arg(long, value_name = "FILE")]
    readme: Option<PathBuf>,
    /// Sign it as its author, with this Ed25519 SSH key. The signature goes in FILE.sig
    #[arg(long, value_name = "KEY")]
    key: Option<PathBuf>,
}

/// The files to pack, by their names in the package.
#[derive(Default)]
struct Contents(BTreeMap<String, PathBuf>);

struct Binary {
    system: String,
    extension: &'static str,
    links_to: Vec<String>,
    glibc: Option<GlibcVersion>,
}

pub fn run(arguments: Arguments, options: Options) -> Result<()> {
    let Arguments { mut libraries, targets, assets, siblings, licences, output, icon, readme, key } =
        arguments;
    let key = key.as_deref().map(signing_key::read).transpose()?;
    let mut contents = Contents::default();
    let mut root = PathBuf::from(".");
    if libraries.is_empty() {
        root = Project::here(Vec::new())?.root;
        libraries = build_project(&targets, &mut contents)?;
    }
    for library in &libraries {
        for binary in read_binaries(library)? {
            contents
                .add(format!("{SYSTEMS}/{}/plugin.{}", binary.system, binary.extension), library)?;
            contents.add_linked(library, &binary)?;
        }
    }
    for sibling in &siblings {
        for binary in read_binaries(sibling)? {
            contents.add(format!("{SYSTEMS}/{}/{}", binary.system, name_of(sibling)?), sibling)?;
            contents.add_linked(sibling, &binary)?;
        }
    }
    if let Some(assets) = assets.or(Some(root.join(ASSETS)).filter(|folder| folder.is_dir())) {
        contents.add_folder(ASSETS, &assets, 0)?;
    }
    contents.add_licences(&root, "licenses")?;
    let sdk = sdk_copy::find(&root);
    if let Some(sdk) = &sdk {
        contents.add_licences(sdk, &format!("licenses/{}", name_of(sdk)?))?;
    }
    let fonts = sdk.map(|sdk| sdk.join("assets/font-notices.txt")).filter(|file| file.is_file());
    for licence in licences.iter().chain(&fonts) {
        contents.add(format!("licenses/{}", name_of(licence)?), licence)?;
    }
    contents.add_for_indexes(ICON_FILE, icon, &root, MAX_ICON_BYTES)?;
    contents.add_for_indexes(README_FILE, readme, &root, MAX_README_BYTES)?;

    report_glibc(&contents)?;

    let stem = libraries[0].file_stem().unwrap_or_default().to_string_lossy();
    let output = output.unwrap_or_else(|| {
        format!("{}.{PACKAGE_EXTENSION}", stem.strip_prefix("lib").unwrap_or(&stem)).into()
    });
    let unwritable = |error| Error::new(format!("cannot write {}: {error}", output.display()));
    // The plugin may need its other files to load, so its manifest comes from a draft package.
    let folder = tempfile::tempdir()?;
    let draft = folder.path().join(stem.as_ref()).with_extension(PACKAGE_EXTENSION);
    contents.write(&mut File::create(&draft)?).map_err(unwritable)?;
    let metadata = metadata_for(&draft, &contents, options)?;
    let path = std::path::absolute(&output)?;
    write_atomically(&path, Durability::Kept, |file| copy_with_metadata(&draft, &metadata, file))
        .map_err(unwritable)?;
    let files = counted(contents.0.len(), "file");
    let systems = counted(libraries.len(), "system");
    print(format!("Packed {files} for {systems} into {}\n", output.display()))?;
    match key {
        Some(key) => signing_key::sign_package(&key, &output),
        None => signing_key::remove_signature(&output),
    }
}

/// The contents of `package.json`. A plugin that cannot be loaded here is packed with no manifest.
fn metadata_for(draft: &Path, contents: &Contents, options: Options) -> Result<Vec<u8>> {
    let own_system = package::current_system_folder(Path::new(""));
    let manifest = if contents.0.keys().any(|name| Path::new(name).starts_with(&own_system)) {
        probe_manifest(draft, options)
    } else {
        Err(Error::new("it has no build for this system; add one to get a manifest"))
    };
    let with_manifest = manifest.and_then(|manifest| {
        let manifest = Some(serde_json::to_value(manifest)?);
        let json = serde_json::to_vec(&Metadata { format: FORMAT, manifest })?;
        if json.len() as u64 > MAX_METADATA_BYTES {
            return Err(Error::new("it is larger than 1 MiB"));
        }
        Ok(json)
    });
    with_manifest.or_else(|error| {
        let reason = plain(&error.to_string().replace(&*draft.to_string_lossy(), "the package"));
        eprint(format_args!("Packing it with no manifest, which only an index needs: {reason}"));
        Ok(serde_json::to_vec(&Metadata { format: FORMAT, manifest: None })?)
    })
}

fn copy_with_metadata(draft: &Path, metadata: &[u8], output: &mut File) -> io::Result<()> {
    let mut draft = zip::ZipArchive::new(io::BufReader::new(File::open(draft)?))?;
    let mut zip = zip::ZipWriter::new(io::BufWriter::new(output));
    zip.start_file(METADATA_FILE, zip::write::SimpleFileOptions::default())?;
    zip.write_all(metadata)?;
    // The first entry is the draft's own metadata.
    for position in 1..draft.len() {
        zip.raw_copy_file(draft.by_index_raw(position)?)?;
    }
    zip.finish()?.flush()
}

/// Builds the project for each of `targets`, or else for this system, and returns the libraries. It
/// adds the licence notices of their crates to `contents`.
fn build_project(targets: &[String], contents: &mut Contents) -> Result<Vec<PathBuf>> {
    let triples = targets.iter().map(|target| cross_compile::prepare(target));
    let mut triples = triples.collect::<Result<BTreeSet<_>>>()?;
    if triples.is_empty() {
        triples.insert(None);
    }
    let mut libraries = Vec::new();
    for triple in triples {
        let mut arguments = vec!["--release".into()];
        arguments.extend(triple.map(|triple| format!("--target={triple}").into()));
        let project = Project::here(arguments)?;
        project.build_with_progress()?;
        let built = project.build()?;
        for folder in &built.crates {
            contents.add_licences(folder, &format!("licenses/{}", name_of(folder)?))?;
        }
        libraries.push(built.library);
    }
    Ok(libraries)
}

/// Prints the glibc that each Linux system's libraries need.
fn report_glibc(contents: &Contents) -> Result<()> {
    let mut needed = BTreeMap::<String, Option<GlibcVersion>>::new();
    for (name, file) in &contents.0 {
        if name.starts_with(&format!("{SYSTEMS}/linux-")) {
            for Binary { system, glibc, .. } in read_binaries(file)? {
                let newest = needed.entry(system).or_default();
                *newest = newest.take().max(glibc);
            }
        }
    }
    for (system, glibc) in needed {
        if let Some(glibc) = glibc {
            eprint(format_args!(
                "On {system}, it needs glibc {glibc} or later. To support older distributions, build it on one."
            ));
        }
    }
    Ok(())
}

fn name_of(path: &Path) -> Result<&str> {
    let name = path.file_name().and_then(|name| name.to_str());
    name.ok_or_else(|| {
        Error::new(format!("the name of {} is not UTF-8; rename it", path.display()))
    })
}

/// Reads each build in a library. A universal library of macOS has several.
fn read_binaries(path: &Path) -> Result<Vec<Binary>> {
    let bad = |what: String| Error::new(format!("cannot pack {}: {what}", path.display()));
    let bytes = fs::read(path).map_err(|error| bad(error.to_string()))?;
    let read = |tab_host::loader::BuildRange { start, length, .. }| {
        read_binary((&*bytes).read_bytes_at(start, length).unwrap_or_default()).map_err(bad)
    };
    tab_host::loader::builds_in(&*bytes).into_iter().map(read).collect()
}

fn read_binary(bytes: &[u8]) -> Result<Binary, String> {
    let file = object::File::parse(bytes).map_err(|_| "it is no .so, .dll or .dylib library")?;
    let (os, extension) = match file.format() {
        BinaryFormat::Pe => ("windows", "dll"),
        BinaryFormat::MachO => ("macos", "dylib"),
        _ => ("linux", "so"),
    };
    let cpu: Architecture = file.architecture();
    let known = tab_host::loader::ARCHITECTURES.iter().find(|(_, known)| *known == cpu);
    let (arch, _) = known.ok_or_else(|| format!("the app does not run on its CPU ({cpu:?})"))?;
    let linked = file.import_libraries().into_iter().flatten().flatten();
    let links_to =
        linked.map(|library| String::from_utf8_lossy(library.name()).into_owned()).collect();
    Ok(Binary {
        system: format!("{os}-{arch}"),
        extension,
        links_to,
        glibc: GlibcVersion::needed_by(&file),
    })
}

impl Contents {
    /// Adds a file, and returns whether it was not there before.
    fn add(&mut self, name: String, file: &Path) -> Result<bool> {
        if !file.is_file() {
            return Err(Error::new(format!("there is no file {}; check the path", file.display())));
        }
        if !package::is_plain_name(&name) {
            return Err(Error::new(format!(
                "{name:?} is no name for a file on every system; rename it"
            )));
        }
        match self.0.insert(name.clone(), file.into()) {
            Some(other) if fs::read(&other)? != fs::read(file)? => Err(Error::new(format!(
                "{} and {} would both be {name}; leave one out",
                other.display(),
                file.display()
            ))),
            other => Ok(other.is_none()),
        }
    }

    /// Adds the libraries that `library` links to and that lie beside it. Others are the system's.
    fn add_linked(&mut self, library: &Path, binary: &Binary) -> Result<()> {
        for name in &binary.links_to {
            let name = name_of(Path::new(name))?;
            let beside = folder_of(library).join(name);
            let is_system_library = ["/lib", "/lib64", "/usr/lib", "/usr/lib64"]
                .iter()
                .any(|folder| beside.starts_with(folder));
            if beside.is_file()
                && !is_system_library
                && self.add(format!("{SYSTEMS}/{}/{name}", binary.system), &beside)?
            {
                for linked in read_binaries(&beside)?.iter().filter(|it| it.system == binary.system)
                {
                    self.add_linked(&beside, linked)?;
                }
            }
        }
        Ok(())
    }

    /// Adds a folder. A symbolic link is packed as a copy of its target.
    fn add_folder(&mut self, name: &str, folder: &Path, depth: usize) -> Result<()> {
        if depth > 32 || self.0.len() >= MAX_ENTRIES {
            return Err(Error::new(format!(
                "{} is too deep, or makes over {MAX_ENTRIES} files; is there a loop of links?",
                folder.display()
            )));
        }
        let unreadable = |error| Error::new(format!("cannot read {}: {error}", folder.display()));
        for entry in fs::read_dir(folder).map_err(unreadable)? {
            let path = entry?.path();
            let name = format!("{name}/{}", name_of(&path)?);
            if path.is_dir() {
                self.add_folder(&name, &path, depth + 1)?
            } else {
                _ = self.add(name, &path)?
            }
        }
        Ok(())
    }

    /// Adds the icon or the README: the `named` file, or else the project's own if it is usable.
    fn add_for_indexes(
        &mut self,
        name: &str,
        named: Option<PathBuf>,
        root: &Path,
        limit: u64,
    ) -> Result<()> {
        let file = named.clone().unwrap_or_else(|| root.join(name));
        if file.metadata().is_ok_and(|file| file.len() > limit) {
            let reason = format!("{} is larger than {} KiB", file.display(), limit >> 10);
            if named.is_some() {
                return Err(Error::new(format!("{reason}; make it smaller")));
            }
            eprint(format_args!("{reason}, so it is left out."));
        } else if named.is_some() || file.is_file() {
            self.add(name.into(), &file)?;
        }
        Ok(())
    }

    fn add_licences(&mut self, folder: &Path, into: &str) -> Result<()> {
        for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
            let name = name_of(&path).unwrap_or_default();
            if path.is_file()
                && ["LICEN", "COPYING", "NOTICE"]
                    .iter()
                    .any(|start| name.to_uppercase().starts_with(start))
            {
                self.add(format!("{into}/{name}"), &path)?;
            }
        }
        Ok(())
    }

    fn write(&self, file: &mut File) -> io::Result<()> {
        let sizes = self.0.values().filter_map(|path| path.metadata().ok());
        if sizes.map(|file| file.len()).sum::<u64>() > MAX_UNPACKED {
            return Err(io::Error::other("a package may hold 2 GiB"));
        }
        let mut zip = zip::ZipWriter::new(io::BufWriter::new(file));
        let options = zip::write::SimpleFileOptions::default();
        zip.start_file(METADATA_FILE, options)?;
        zip.write_all(&serde_json::to_vec(&Metadata { format: FORMAT, manifest: None })?)?;
        for (name, path) in &self.0 {
            zip.start_file(name, options)?;
            io::copy(&mut File::open(path)?, &mut zip)?;
        }
        zip.finish()?.flush()
    }
}
