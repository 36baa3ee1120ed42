//! Keys and signatures, checked against OpenSSH's own tool.

use super::*;
use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    process::Command,
};

fn ssh_keygen(folder: &Path, arguments: &[&str], input: Option<&str>) -> Option<String> {
    let mut command = Command::new("ssh-keygen");
    if let Some(input) = input {
        command.stdin(File::open(folder.join(input)).unwrap());
    }
    let output = command.args(arguments).current_dir(folder).output();
    let output = output.expect("ssh-keygen is installed");
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

fn generate(folder: &Path, name: &str, kind: &str, passphrase: &str) -> PathBuf {
    ssh_keygen(folder, &["-t", kind, "-a", "1", "-N", passphrase, "-f", name], None).unwrap();
    folder.join(name)
}

pub fn new_key() -> SigningKey {
    let folder = tempfile::tempdir().unwrap();
    SigningKey::read(&generate(folder.path(), "key", "ed25519", ""), || unreachable!()).unwrap()
}

#[test]
fn ssh_keygen_accepts_our_signatures_and_fingerprints() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let path = generate(folder, "key", "ed25519", "open sesame");
    let wrong = SigningKey::read(&path, || Ok("wrong".into())).err().unwrap();
    assert!(wrong.to_string().contains("passphrase"));
    let key = SigningKey::read(&path, || Ok("open sesame".into())).unwrap();
    assert_eq!(PublicKey::read(&folder.join("key.pub")).unwrap(), key.public());
    let listed = ssh_keygen(folder, &["-l", "-f", "key.pub"], None).unwrap();
    assert!(listed.contains(&key.public().fingerprint().to_string()));

    fs::write(folder.join("file"), "signed").unwrap();
    fs::write(folder.join("file.sig"), key.sign(Namespace::Index, &b"signed"[..]).unwrap())
        .unwrap();
    fs::write(folder.join("allowed"), format!("me {}", String::from(key.public()))).unwrap();
    let verify = |namespace| {
        let arguments =
            ["-Y", "verify", "-f", "allowed", "-I", "me", "-s", "file.sig", "-n", namespace];
        ssh_keygen(folder, &arguments, Some("file"))
    };
    assert!(verify("tabshell-index").is_some());
    assert!(verify("tabshell-keys").is_none());
}

#[test]
fn we_accept_the_signatures_of_ssh_keygen() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    generate(folder, "key", "ed25519", "");
    fs::write(folder.join("file"), "signed").unwrap();
    for hash in ["hashalg=sha256", "hashalg=sha512"] {
        let arguments = ["-Y", "sign", "-f", "key", "-n", "tabshell-package", "-O", hash];
        let signature = ssh_keygen(folder, &arguments, Some("file")).unwrap();
        let check = |namespace, contents: &str| {
            signer_of("file", namespace, contents.as_bytes(), signature.as_bytes()).ok()
        };
        let key = PublicKey::read(&folder.join("key.pub")).unwrap();
        assert_eq!(check(Namespace::Package, "signed"), Some(key));
        assert_eq!(check(Namespace::Package, "changed"), None);
        assert_eq!(check(Namespace::Index, "signed"), None);
    }
}

#[test]
fn other_kinds_of_key_are_refused_with_the_remedy() {
    let folder = tempfile::tempdir().unwrap();
    let path = generate(folder.path(), "key", "ecdsa", "");
    let private = SigningKey::read(&path, || unreachable!()).err().unwrap();
    let public = PublicKey::read(&path.with_extension("pub")).unwrap_err();
    for error in [private, public] {
        assert!(error.to_string().contains("ssh-keygen -t ed25519"), "{error}");
    }
}
