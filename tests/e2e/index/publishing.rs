//! The publisher's commands.

use super::*;
use std::process::Command;

#[test]
fn ssh_keygen_verifies_the_keys_the_index_and_a_package() {
    let index = TestIndex::new("Main");
    index.new_key("author", "open sesame");
    let home = &index.publisher;
    home.write("home/notes.so", notes("1.0.0", NO_PERMISSIONS));
    let pack = ["pack", "notes.so", "--key", "author"];
    assert_has(home.error(&pack), "TABSHELL_KEY_PASSPHRASE");
    Outcome::of(home.command(&pack).env("TABSHELL_KEY_PASSPHRASE", "open sesame")).ok();
    assert_has(index.change("add", &["notes.tabshell"]), "signed by SHA256:");

    let hash = index.read()["plugins"][0]["versions"][0]["package"]["sha256"].clone();
    let package = format!("packages/{}.tabshell", hash.as_str().unwrap());
    for (file, key, namespace) in [
        ("keys/1.json", "key", "tabshell-keys"),
        ("index.json", "key", "tabshell-index"),
        (&package, "author", "tabshell-package"),
    ] {
        let public = fs::read_to_string(home.path(&format!("home/{key}.pub"))).unwrap();
        let allowed = home.write("allowed", format!("me {public}"));
        let mut verify = Command::new("ssh-keygen");
        verify.args(["-Y", "verify", "-f", &allowed, "-I", "me", "-n", namespace, "-s"]);
        verify.arg(index.path(&format!("{file}.sig")));
        Outcome::of(verify.stdin(fs::File::open(index.path(file)).unwrap())).ok();
    }
    for target in ["site", &index.link] {
        assert_has(home.ok(&["plugins", "index", "verify", target]), "1 plugin, 1 version");
    }
    assert_has(home.ok(&["plugins", "index", "verify", &index.link]), &index.link);
    assert_has(home.error(&["plugins", "index", "verify", "stie"]), "there is no folder stie");
    assert_has(home.ok(&["pack", "notes.so"]), "Deleted notes.tabshell.sig");
    fs::write(index.path(&package), "damaged").unwrap();
    assert_has(home.error(&["plugins", "index", "verify", "site"]), "notes 1.0.0: packages/");
}

#[test]
fn publishing_runs_none_of_a_packages_code() {
    let index = TestIndex::new("Main");
    // Each load of this plugin connects to the test.
    let (loaded, loads) = std::sync::mpsc::channel();
    let plugin = FakePlugin::new(move |_| loaded.send(()).unwrap());
    index.publisher.write("home/spy.so", plugin.library());
    index.publisher.ok(&["pack", "spy.so"]);
    let add = ["plugins", "index", "add", "site", "spy.tabshell", "--key", "key"];
    assert_has(index.publisher.error(&add), "it has no manifest");
    index.change("add", &["spy.tabshell", "--as", "spy@1.0.0"]);
    assert!(loads.try_recv().is_err());
    assert_eq!(index.read()["plugins"][0]["versions"][0]["contracts"], json!(null));
}

#[test]
fn a_package_with_no_manifest_and_no_version_is_installed_and_updated() {
    let index = TestIndex::new("Main");
    index.publisher.write("home/old.so", notes("", NO_PERMISSIONS));
    let script = "import sys, zipfile
with zipfile.ZipFile('old.tabshell', 'w') as package:
    package.writestr('package.json', '{\"format\": 1}')
    package.write('old.so', f'systems/{sys.argv[1]}/plugin.so')";
    let mut zip = Command::new("python3");
    zip.args(["-c", script, tab_index::this_system()]).current_dir(index.publisher.path("home"));
    Outcome::of(&mut zip).ok();
    index.change("add", &["old.tabshell", "--as", "notes@1.0.0"]);
    let home = index.user();
    home.ok(&["plugins", "install", "notes", "--yes"]);
    index.publish(notes("1.1.0", NO_PERMISSIONS), &[]);
    assert_has(home.ok(&["plugins", "update"]), "to 1.1.0");
}

#[test]
#[cfg(target_arch = "x86_64")] // The released packages have no other builds.
fn a_released_package_can_be_published_and_installed() {
    let index = TestIndex::new("Main");
    let package = concat!(env!("CARGO_MANIFEST_DIR"), "/released/957a8b8/packages/kiosk.tabshell");
    assert_has(index.change("add", &[package, "--probe"]), "Added kiosk");
    let home = index.user();
    assert_has(home.ok(&["plugins", "install", "kiosk", "--yes"]), "Installed kiosk");
}

#[test]
fn a_lost_key_is_replaced_with_the_spare_and_users_do_nothing() {
    let (index, home) = with_notes_installed();
    let publisher = &index.publisher;
    for (from, to) in [("home/key", "home/lost"), ("home/key.pub", "home/lost.pub")] {
        fs::rename(publisher.path(from), publisher.path(to)).unwrap();
    }
    index.new_key("key", "");
    let run = |words: &str| publisher.run(&Vec::from_iter(words.split(' ')));
    run("plugins index replace-key site lost.pub key.pub --key spare").ok();
    assert_has(run("plugins index renew site --key lost").stderr, "may not sign");
    index.publish(notes("1.1.0", NO_PERMISSIONS), &[]);

    assert_has(home.ok(&["plugins", "update"]), "Updated notes from 1.0.0 to 1.1.0");
    assert_has(index.user().ok(&["plugins", "search"]), "notes 1.1.0");
}
