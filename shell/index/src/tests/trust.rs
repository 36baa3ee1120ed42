//! Publishing, and what a client accepts.

use super::{openssh::new_key, *};
use std::{fs, path::PathBuf};

/// A published index, and a client that has fetched it once.
struct Fixture {
    folder: tempfile::TempDir,
    key: SigningKey,
    spare: SigningKey,
    trust: Trust,
}

impl Fixture {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let key = new_key();
        let spare = new_key();
        Publisher::create(folder.path(), "test", &key, spare.public()).unwrap().commit().unwrap();
        let fetcher = FolderFetcher(folder.path().into());
        let trust = refresh(&fetcher, &key.public().fingerprint(), None).unwrap().unwrap().trust;
        Self { folder, key, spare, trust }
    }

    fn path(&self, file: &str) -> PathBuf {
        self.folder.path().join(file)
    }

    fn fetcher(&self) -> FolderFetcher {
        FolderFetcher(self.path(""))
    }

    fn open<'a>(&self, key: &'a SigningKey) -> Publisher<'a> {
        Publisher::open(self.folder.path(), key).unwrap()
    }

    fn refresh(&mut self) -> Result<Option<Index>> {
        let fingerprint = self.key.public().fingerprint();
        let Some(fetched) = refresh(&self.fetcher(), &fingerprint, Some(&self.trust))? else {
            return Ok(None);
        };
        self.trust = fetched.trust;
        Ok(Some(fetched.index))
    }

    fn read(&self, file: &str) -> Value {
        serde_json::from_slice(&fs::read(self.path(file)).unwrap()).unwrap()
    }

    /// Writes a signed file, without any of a publisher's checks.
    fn sign(&self, file: &str, contents: &Value, key: &SigningKey) {
        let namespace = if file == "index.json" { Namespace::Index } else { Namespace::Keys };
        let text = contents.to_string();
        let signature = key.sign(namespace, text.as_bytes()).unwrap();
        fs::write(signature_path(&self.path(file)), signature).unwrap();
        fs::write(self.path(file), text).unwrap();
    }

    fn submission(&self, version: &str, author: &SigningKey) -> Submission {
        fs::write(self.path("package"), version).unwrap();
        Submission {
            package: self.path("package"),
            signature: Some(author.sign(Namespace::Package, version.as_bytes()).unwrap().into()),
            manifest: serde_json::from_value(json!({"id": "a", "version": version})).unwrap(),
            contracts: None,
            systems: Default::default(),
            icon: None,
            readme: Some(b"Read me".into()),
            changes: String::new(),
        }
    }
}

#[test]
fn a_link_must_name_a_key_that_signed_the_keys() {
    let fixture = Fixture::new();
    // Anyone can list someone else's public key as an owner, so that proves nothing.
    for key in [&new_key(), &fixture.spare] {
        let result = refresh(&fixture.fetcher(), &key.public().fingerprint(), None);
        assert!(matches!(result, Err(Error::WrongFingerprint { .. })));
    }
}

#[test]
fn a_changed_older_or_foreign_index_is_refused() {
    let mut fixture = Fixture::new();
    assert!(fixture.refresh().unwrap().is_none());
    let first = fixture.read("index.json");
    fixture.open(&fixture.key).commit().unwrap();
    assert_eq!(fixture.refresh().unwrap().unwrap().serial, 2);
    let mut index = fixture.read("index.json");

    fixture.sign("index.json", &first, &fixture.key);
    assert!(matches!(fixture.refresh(), Err(Error::Older)));
    index["name"] = "other".into();
    fixture.sign("index.json", &index, &fixture.key);
    assert!(matches!(fixture.refresh(), Err(Error::SameSerial)));
    index["serial"] = 3.into();
    fs::write(fixture.path("index.json"), index.to_string()).unwrap();
    assert!(matches!(fixture.refresh(), Err(Error::BadSignature { .. })));
    assert!(Publisher::open(&fixture.path(""), &fixture.key).is_err());
    fixture.sign("index.json", &index, &new_key());
    assert!(matches!(fixture.refresh(), Err(Error::WrongSigner { .. })));
    let other = Fixture::new();
    fixture.sign("index.json", &other.read("index.json"), &other.key);
    assert!(matches!(fixture.refresh(), Err(Error::OtherIndex)));

    // Nor can another publisher take this index's id.
    other.sign("index.json", &index, &other.key);
    let result = refresh(&other.fetcher(), &other.key.public().fingerprint(), None);
    assert!(matches!(result, Err(Error::Malformed { .. })));
}

#[test]
fn the_spare_replaces_a_stolen_key_even_after_the_highest_serial() {
    let mut fixture = Fixture::new();
    let mut stolen = fixture.read("index.json");
    stolen["serial"] = u64::MAX.into();
    fixture.sign("index.json", &stolen, &fixture.key);
    fixture.refresh().unwrap();

    let new = new_key();
    let mut publisher = fixture.open(&fixture.spare);
    publisher.replace_key(fixture.key.public().fingerprint(), new.public()).unwrap();
    publisher.commit().unwrap();
    fixture.open(&new).commit().unwrap();
    assert_eq!(fixture.refresh().unwrap().unwrap().serial, 2);
    for key in [&fixture.key, &fixture.spare] {
        refresh(&fixture.fetcher(), &key.public().fingerprint(), None).unwrap();
    }

    assert!(Publisher::open(&fixture.path(""), &fixture.key).is_err());
    fixture.sign("index.json", &stolen, &fixture.key);
    assert!(matches!(fixture.refresh(), Err(Error::Older)));
    stolen["keys"] = 2.into();
    fixture.sign("index.json", &stolen, &fixture.key);
    assert!(matches!(fixture.refresh(), Err(Error::WrongSigner { .. })));
}

#[test]
fn a_signer_may_publish_but_not_change_the_keys() {
    let mut fixture = Fixture::new();
    let signer = new_key();
    let mut publisher = fixture.open(&fixture.key);
    publisher.add_key(signer.public(), Role::Signer).unwrap();
    publisher.commit().unwrap();
    fixture.open(&signer).commit().unwrap();
    fixture.refresh().unwrap();

    let mut publisher = fixture.open(&signer);
    publisher.add_key(new_key().public(), Role::Owner).unwrap();
    assert!(publisher.commit().unwrap_err().to_string().contains("only an owner"));
    let mut keys = fixture.read("keys/2.json");
    keys["serial"] = 3.into();
    keys["previous"] = json!(fixture.trust.keys_hash);
    keys["owners"] = json!([signer.public()]);
    fixture.sign("keys/3.json", &keys, &signer);
    let mut index = fixture.read("index.json");
    index["keys"] = 3.into();
    fixture.sign("index.json", &index, &signer);
    assert!(matches!(fixture.refresh(), Err(Error::WrongSigner { .. })));
}

#[test]
fn an_index_keeps_two_owners() {
    let fixture = Fixture::new();
    let mut publisher = fixture.open(&fixture.key);
    publisher.revoke_key(fixture.spare.public().fingerprint());
    assert!(publisher.commit().unwrap_err().to_string().contains("two owners"));
}

#[test]
fn a_publisher_that_stops_at_any_step_leaves_the_old_index_or_the_new() {
    let fixture = Fixture::new();
    let files = || ["index.json", "index.json.sig"].map(|it| fs::read(fixture.path(it)).unwrap());
    let [old_index, old_signature] = files();
    fixture.open(&fixture.key).commit().unwrap();
    let [new_index, new_signature] = files();
    let serial = || Fetched::fetch(&fixture.fetcher(), None, None).unwrap().index.serial;
    for (index, expected) in [(old_index, 1), (new_index, 2)] {
        fs::write(fixture.path("index.json"), index).unwrap();
        fs::write(fixture.path("index.json.sig"), &old_signature).unwrap();
        fs::write(fixture.path("index.json.new.sig"), &new_signature).unwrap();
        assert_eq!(serial(), expected);
        fixture.open(&fixture.key).commit().unwrap();
        assert_eq!(serial(), expected + 1);
    }
}

#[test]
fn packages_are_checked_by_hash_and_by_their_authors_key() {
    let mut fixture = Fixture::new();
    let author = new_key();
    let mut publisher = fixture.open(&fixture.key);
    let release = publisher.add(&fixture.submission("1.0.0", &author)).unwrap();
    let again = publisher.add(&fixture.submission("1.0", &author)).unwrap_err();
    assert!(again.to_string().contains("already published"));
    publisher.commit().unwrap();
    let index = fixture.refresh().unwrap().unwrap();
    assert_eq!(release.author_key, Some(author.public().fingerprint()));
    assert_eq!(verify_all(&fixture.fetcher(), &index), [""; 0]);

    let package = fixture.path(&format!("packages/{}.tabshell", release.package.sha256));
    let foreign = new_key().sign(Namespace::Package, &b"1.0.0"[..]).unwrap();
    for (file, contents, reason) in [
        (signature_path(&package), &*foreign, "not allowed to sign"),
        (package.clone(), "1.0.1", "hash differs"),
        (package.clone(), "1.0.0 and more", "larger than"),
    ] {
        fs::write(file, contents).unwrap();
        let faults = verify_all(&fixture.fetcher(), &index);
        assert!(faults[0].contains(reason), "{faults:?}");
    }

    let mut publisher = fixture.open(&fixture.key);
    assert_eq!(publisher.revoke_key(author.public().fingerprint()), 1);
    let refused = publisher.add(&fixture.submission("2.0.0", &author)).unwrap_err();
    assert!(refused.to_string().contains("revoked"));
}

#[test]
fn an_expiry_is_limited_and_is_reset_with_the_keys() {
    let mut fixture = Fixture::new();
    let days_left = |fixture: &mut Fixture| {
        let expires = fixture.refresh().unwrap().unwrap().expires;
        (expires.duration_since(jiff::Timestamp::now()).as_hours() + 12) / 24
    };
    let mut index = fixture.read("index.json");
    index["serial"] = 2.into();
    index["expires"] = "9999-01-01T00:00:00Z".into();
    fixture.sign("index.json", &index, &fixture.key);
    assert!(matches!(fixture.refresh(), Err(Error::DistantExpiry)));
    fixture.open(&fixture.key).commit().unwrap();
    assert_eq!(days_left(&mut fixture), 90);

    let mut publisher = fixture.open(&fixture.key);
    publisher.renew(u16::MAX);
    publisher.commit().unwrap();
    assert_eq!(days_left(&mut fixture), 730);
    let mut publisher = fixture.open(&fixture.key);
    publisher.add_key(new_key().public(), Role::Signer).unwrap();
    publisher.commit().unwrap();
    assert_eq!(days_left(&mut fixture), 90);
}
