//! Reads the SSH key of an author or a publisher, and signs packages with it.

use super::common::print;
use std::{
    fs::File,
    io::{self, IsTerminal as _, Write as _},
    path::Path,
};
use tab_host::store::files::{Durability, delete, write_atomically};
use tab_index::{Namespace, SigningKey, signature_path};
use tab_sdk::Result;

const PASSPHRASE_VARIABLE: &str = "TABSHELL_KEY_PASSPHRASE";

/// A passphrase comes from the environment, or else from the terminal or standard input.
pub fn read(path: &Path) -> Result<SigningKey> {
    let passphrase = || {
        if let Ok(passphrase) = std::env::var(PASSPHRASE_VARIABLE) {
            return Ok(passphrase);
        }
        if io::stdin().is_terminal() {
            return rpassword::prompt_password(format!("Passphrase for {}: ", path.display()));
        }
        io::stdin().lines().next().unwrap_or_else(|| {
            Err(io::Error::other(format!("there is no terminal; set {PASSPHRASE_VARIABLE}")))
        })
    };
    Ok(SigningKey::read(path, passphrase)?)
}

/// Writes the author's signature beside the package.
pub fn sign_package(key: &SigningKey, package: &Path) -> Result<()> {
    let signature = key.sign(Namespace::Package, File::open(package)?)?;
    let path = signature_path(package);
    let write = |file: &mut File| file.write_all(signature.as_bytes());
    write_atomically(&std::path::absolute(&path)?, Durability::Kept, write)?;
    print(format!("Signed it with {} in {}\n", key.public().fingerprint(), path.display()))
}

/// Deletes the signature of an earlier package with this name, since it would not match.
pub fn remove_signature(package: &Path) -> Result<()> {
    let path = signature_path(package);
    if !path.is_file() {
        return Ok(());
    }
    delete(&path)?;
    print(format!("Deleted {}, which was the earlier package's signature\n", path.display()))
}
