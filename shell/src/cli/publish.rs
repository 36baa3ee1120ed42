//! `tabshell plugins index`: creates, changes and verifies an index of plugins.

use super::{manifest_probe::probe_manifest, signing_key};
use std::{
    fs, io,
    path::{Path, PathBuf},
};
use tab_host::{
    host::{Options, Session, from_index::Request},
    indexes::Progress,
    loader::PackageContents,
    text::counted,
};
use tab_index::{
    Contracts, DEFAULT_VALID_DAYS, Fetched, Fetcher, Fingerprint, FolderFetcher, Index, Link,
    Location, MAX_VALID_DAYS, PublicKey, Publisher, Role, SigningKey, Submission, Withdrawal,
    signature_path, verify_all,
};
use tab_protocol::manifest::Manifest;
use tab_sdk::{Error, Result};

/// The index to change, and the key to sign the change with.
#[derive(clap::Args)]
pub struct Target {
    /// The index's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The private Ed25519 SSH key to sign with
    #[arg(long)]
    key: PathBuf,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Create an empty index, and print the link to give to users
    Init {
        #[command(flatten)]
        target: Target,
        /// The public key that can replace a lost one; keep its private key elsewhere
        #[arg(long, value_name = "SPARE.pub")]
        spare: PathBuf,
        /// The name that users see [default: the folder's name]
        #[arg(long)]
        name: Option<String>,
        /// Where the folder will be served, for the printed link
        #[arg(long)]
        url: Option<Location>,
    },
    /// Publish a package, with its author's PACKAGE.sig if there is one
    Add(Add),
    /// Stop offering a version, and warn those who have it
    Withdraw {
        #[command(flatten)]
        target: Target,
        #[arg(value_name = "ID@VERSION")]
        version: Request,
        /// What users are told
        #[arg(long)]
        reason: String,
        /// Also disable it where it is installed
        #[arg(long)]
        harmful: bool,
    },
    /// Sign the index again, with a new expiry
    Renew {
        #[command(flatten)]
        target: Target,
        /// How long it stays valid
        #[arg(long, default_value_t = DEFAULT_VALID_DAYS, value_parser = clap::value_parser!(u16).range(..=i64::from(MAX_VALID_DAYS)))]
        days: u16,
    },
    /// Let another key sign the index
    AddKey {
        #[command(flatten)]
        target: Target,
        #[arg(value_name = "NEW.pub")]
        new: PathBuf,
        /// Let it change the keys too
        #[arg(long)]
        owner: bool,
    },
    /// Replace a lost or stolen key, signing with another owner's key such as the spare
    ReplaceKey {
        #[command(flatten)]
        target: Target,
        #[arg(value_name = "OLD.pub|FINGERPRINT")]
        old: String,
        #[arg(value_name = "NEW.pub")]
        new: PathBuf,
    },
    /// Ban a key of the index or of an author, and withdraw the packages that it signed
    RevokeKey {
        #[command(flatten)]
        target: Target,
        #[arg(value_name = "OLD.pub|FINGERPRINT")]
        old: String,
    },
    /// Check every signature and file of an index, and print its keys and its link
    Verify {
        #[arg(value_name = "DIR|LINK")]
        index: String,
    },
}

#[derive(clap::Args)]
pub struct Add {
    #[command(flatten)]
    target: Target,
    package: PathBuf,
    /// What has changed in this version
    #[arg(long, default_value = "", hide_default_value = true)]
    changes: String,
    /// For a package with no manifest: its id and version. Its dependencies stay unknown
    #[arg(long = "as", value_name = "ID@VERSION", conflicts_with = "probe")]
    identity: Option<Request>,
    /// For a package with no manifest: run it once, in a sandbox where there is one, to read it
    #[arg(long)]
    probe: bool,
}

pub fn run(command: Command, options: Options) -> Result<Vec<String>> {
    match command {
        Command::Init { target, spare, name, url } => init(&target, &spare, name, url),
        Command::Add(arguments) => add(arguments, options),
        Command::Withdraw { target, version: Request { id, version, .. }, reason, harmful } => {
            let version = version.ok_or_else(|| Error::new(format!("write {id}@VERSION")))?;
            target.change(|publisher, _| {
                publisher.withdraw(&id, &version, Withdrawal { reason, harmful })?;
                Ok(format!("Withdrew {id} {version}."))
            })
        }
        Command::Renew { target, days } => target.change(|publisher, _| {
            publisher.renew(days);
            Ok("Renewed the index.".into())
        }),
        Command::AddKey { target, new, owner } => target.change(|publisher, _| {
            let new = PublicKey::read(&new)?;
            publisher.add_key(new.clone(), if owner { Role::Owner } else { Role::Signer })?;
            Ok(format!("Added the key {}.", new.fingerprint()))
        }),
        Command::ReplaceKey { target, old, new } => target.change(|publisher, key| {
            let old = fingerprint(&old)?;
            publisher.replace_key(old, PublicKey::read(&new)?)?;
            Ok(format!(
                "Replaced the key {old}. Users need do nothing. If it was stolen, give new users \
                 a link that ends in #{}.",
                key.public().fingerprint()
            ))
        }),
        Command::RevokeKey { target, old } => target.change(|publisher, _| {
            let old = fingerprint(&old)?;
            let withdrawn = counted(publisher.revoke_key(old), "version");
            Ok(format!("Revoked the key {old}, and withdrew {withdrawn}."))
        }),
        Command::Verify { index } if Path::new(&index).is_dir() => {
            let folder = std::path::absolute(index)?;
            verify(&FolderFetcher(folder.clone()), Location::Folder(folder), None)
        }
        Command::Verify { index } if !index.contains('#') && !index.contains("://") => {
            Err(Error::new(format!("there is no folder {index}; check the path")))
        }
        Command::Verify { index } => {
            let link: Link = index.parse()?;
            let host = Session::start_for_process(options)?;
            let progress = Progress::default();
            let fetcher = host.indexes().fetcher(&link, &progress);
            verify(&fetcher, link.location.clone(), Some(&link.fingerprint))
        }
    }
}

impl Target {
    /// Applies and publishes a change, which returns the sentence to print.
    fn change(
        &self,
        change: impl FnOnce(&mut Publisher, &SigningKey) -> Result<String>,
    ) -> Result<Vec<String>> {
        let key = signing_key::read(&self.key)?;
        let mut publisher = Publisher::open(&self.folder, &key)?;
        let sentence = change(&mut publisher, &key)?;
        Ok(vec![sentence, expiry(&publisher.commit()?)])
    }
}

fn expiry(index: &Index) -> String {
    let verb = if index.is_expired() { "expired" } else { "expires" };
    format!("The index {verb} on {}.", index.expires.strftime("%F"))
}

fn fingerprint(key: &str) -> Result<Fingerprint> {
    if key.starts_with("SHA256:") {
        return Ok(key.parse()?);
    }
    Ok(PublicKey::read(key.as_ref())?.fingerprint())
}

fn init(
    target: &Target,
    spare: &Path,
    name: Option<String>,
    url: Option<Location>,
) -> Result<Vec<String>> {
    let spare = PublicKey::read(spare)?;
    let key = signing_key::read(&target.key)?;
    let folder = std::path::absolute(&target.folder)?;
    let folder_name = folder.file_name().unwrap_or("plugins".as_ref()).to_string_lossy();
    let name = name.unwrap_or_else(|| folder_name.into());
    let index = Publisher::create(&folder, &name, &key, spare)?.commit()?;
    let advice = match url {
        Some(_) => "Give users this link:",
        None => {
            "Give users this link, with the folder's address in place of its path if you serve it:"
        }
    };
    let location = url.unwrap_or(Location::Folder(folder));
    let link = Link { location, fingerprint: key.public().fingerprint() };
    Ok(vec![format!("Created {name}. {}", expiry(&index)), advice.into(), link.to_string()])
}

fn add(arguments: Add, options: Options) -> Result<Vec<String>> {
    let Add { target, package, changes, identity, probe } = arguments;
    let refused = |reason: &str| Error::new(format!("{} is refused: {reason}", package.display()));
    let PackageContents { manifest, systems, icon, readme } =
        PackageContents::read(&package).map_err(|reason| refused(&reason))?;
    let has_contracts = identity.is_none();
    let manifest = match (manifest, identity) {
        (Some(_), Some(_)) => return Err(refused("it has a manifest; leave out --as")),
        (Some(manifest), None) => manifest,
        (None, Some(Request { id, version: Some(version), .. })) => {
            Manifest { id, version: version.into(), ..Manifest::default() }
        }
        (None, None) if probe => probe_manifest(&package, options)?,
        (None, _) => {
            return Err(refused(
                "it has no manifest; pack it again, name it with --as ID@VERSION, or add --probe \
                 to run it once and read its manifest",
            ));
        }
    };
    let signature = match fs::read(signature_path(&package)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        signature => Some(signature?),
    };
    let contracts = has_contracts.then(|| Contracts::of(&manifest));
    let submission =
        Submission { package, signature, manifest, contracts, systems, icon, readme, changes };
    target.change(|publisher, _| {
        let release = publisher.add(&submission)?;
        let systems = Vec::from_iter(release.systems.into_keys()).join(", ");
        let author = match release.author_key {
            Some(key) => format!("signed by {key}"),
            None => "not signed by its author".into(),
        };
        Ok(format!("Added {} {} for {systems}, {author}.", submission.manifest.id, release.version))
    })
}

fn verify(
    fetcher: &dyn Fetcher,
    location: Location,
    fingerprint: Option<&Fingerprint>,
) -> Result<Vec<String>> {
    let Fetched { index, trust, link_fingerprint, .. } =
        Fetched::fetch(fetcher, fingerprint, None)?;
    let mut faults = verify_all(fetcher, &index);
    if index.is_expired() {
        faults.push(format!("{} Renew it.", expiry(&index)));
    }
    if !faults.is_empty() {
        return Err(Error::new(format!("the index has faults:\n{}", faults.join("\n"))));
    }
    let plugins = counted(index.plugins.len(), "plugin");
    let versions = counted(index.plugins.iter().map(|it| it.versions.len()).sum(), "version");
    let mut lines =
        vec![format!("{} is intact: {plugins}, {versions}.", index.name), expiry(&index)];
    lines.extend(trust.keys.owners.iter().map(|key| format!("owner    {}", key.fingerprint())));
    lines.extend(trust.keys.signers.iter().map(|key| format!("signer   {}", key.fingerprint())));
    lines.extend(trust.keys.revoked.iter().map(|key| format!("revoked  {key}")));
    if let Some(fingerprint) = link_fingerprint {
        lines.push(format!("link     {}", Link { location, fingerprint }));
    }
    Ok(lines)
}
