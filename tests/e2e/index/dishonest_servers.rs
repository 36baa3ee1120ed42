//! What a dishonest server or publisher cannot do.

use super::*;

const INSTALL: &[&str] = &["plugins", "install", "notes", "--yes"];

/// Asserts that the command fails with status 1 and `reason`, and leaves no plugin or download.
#[track_caller]
fn assert_refused(home: &TestHome, arguments: &[&str], reason: &str) {
    let temporary = home.path("temporary");
    fs::create_dir_all(&temporary).unwrap();
    let files = || {
        [temporary.clone(), home.data("plugins"), home.data("previous")]
            .map(|folder| fs::read_dir(folder).map_or(0, Iterator::count))
    };
    let before = files();
    let mut command = home.command(arguments);
    if reason == "stalled" {
        command.env("TABSHELL_DOWNLOAD_TIMEOUT", "5");
    }
    let outcome = Outcome::of(command.env("TMPDIR", &temporary));
    assert_has(&outcome.stderr, reason);
    assert_eq!((outcome.status, files()), (Some(1), before), "{}", outcome.stderr);
}

fn with_notes_published() -> (TestIndex, TestHome) {
    let index = TestIndex::new("Main");
    index.publish(notes("1.0.0", NETWORK), &[]);
    let home = index.user();
    (index, home)
}

#[test]
fn a_wrong_fingerprint_is_refused() {
    let index = TestIndex::new("Main");
    let other = TestIndex::new("Other");
    let home = TestHome::with(&[]);
    let link = other.link.replace(&other.server.url, &index.server.url);
    assert_refused(&home, &["plugins", "source", "add", &link], "do not match the fingerprint");
    assert_refused(&home, &["plugins", "source", "add", &index.server.url], "no fingerprint");
    assert!(!home.data("indexes.json").exists() && !home.cache("indexes").exists());
}

#[test]
fn a_changed_or_older_index_is_refused() {
    let (index, home) = with_notes_published();
    let files = ["index.json", "index.json.sig"].map(|name| index.path(name));
    let old = files.each_ref().map(|file| fs::read_to_string(file).unwrap());
    index.change("renew", &[]);
    let changed = fs::read_to_string(&files[0]).unwrap().replace("Main", "Evil");
    let genuine = fs::read(&files[0]).unwrap();
    fs::write(&files[0], changed).unwrap();
    let commands = [INSTALL, &["plugins", "update"], &["plugins", "search"]];
    for command in commands {
        assert_refused(&home, command, "signature does not match");
    }
    fs::write(&files[0], genuine).unwrap();
    home.ok(&["plugins", "update"]);

    for (file, contents) in files.iter().zip(old) {
        fs::write(file, contents).unwrap();
    }
    for command in commands.into_iter().chain([&["plugins", "source", "add", &index.link][..]]) {
        assert_refused(&home, command, "older");
    }
}

#[test]
fn a_changed_package_is_refused() {
    let (index, home) = with_notes_published();
    let package = fs::read_dir(index.path("packages")).unwrap().next().unwrap().unwrap().path();
    let mut bytes = fs::read(&package).unwrap();
    bytes[100] ^= 1;
    fs::write(&package, &bytes).unwrap();
    assert_refused(&home, INSTALL, "hash differs");
    bytes.push(0);
    fs::write(&package, &bytes).unwrap();
    assert_refused(&home, INSTALL, "larger than");
}

#[test]
fn a_package_that_differs_from_its_entry_is_refused() {
    let (index, home) = with_notes_published();
    let honest = index.read()["plugins"].clone();
    let permissions = format!("/0/versions/0/systems/{}/permissions", tab_index::this_system());
    for (pointer, value, id, reason) in [
        ("/0/id", json!("other"), "other", "it has the id notes"),
        ("/0/versions/0/version", json!("2.0.0"), "notes", "it has the version \"1.0.0\""),
        (&permissions, json!({}), "notes", "it has other permissions"),
        ("/0/versions/0/contracts/exports", json!([]), "notes", "it has other exports"),
        (
            "/0/versions/0/contracts/imports",
            json!([contract("x")]),
            "notes",
            "it has other imports",
        ),
    ] {
        index.rewrite(|index| {
            index["plugins"] = honest.clone();
            *index["plugins"].pointer_mut(pointer).unwrap() = value;
        });
        assert_refused(&home, &["plugins", "install", id, "--yes"], reason);
    }
}

#[test]
fn another_index_cannot_claim_an_installed_or_bundled_id() {
    let (_main, home) = with_notes_installed();
    let plugin = |id, version| build(Scripted::tab(id, json!([])), version, NO_PERMISSIONS);
    home.write("app/plugins/bundled.so", plugin("bundled", "1.0.0"));
    home.put("local", plugin("local", "1.0.0"));
    let other = TestIndex::new("Other");
    home.ok(&["plugins", "source", "add", &other.link]);
    for (id, reason) in [
        ("notes", "installed from another index"),
        ("Bundled", "the bundled plugin bundled"),
        ("local", "installed from a file"),
    ] {
        other.publish(plugin(id, "9.0.0"), &[]);
        assert_refused(&home, &["plugins", "install", id, "--source", "Other", "--yes"], reason);
    }
    assert_has(home.ok(&["plugins", "update", "--yes"]), "no updates");
    home.ok(&["plugins", "remove", "notes"]);
    assert_refused(&home, INSTALL, "several indexes have notes");
}

#[test]
fn an_endless_or_stalled_download_or_a_redirect_to_a_file_is_refused() {
    let (index, home) = with_notes_published();
    let file = format!("file://{}", index.path("index.json").display());
    for path in ["index.json.sig", "packages/"] {
        for (how, reason) in [
            (Misbehaviour::Endless, "larger than"),
            (Misbehaviour::Stall, "stalled"),
            (Misbehaviour::StallAfterHeaders, "stalled"),
            (Misbehaviour::NotFound, "no such file"),
            (Misbehaviour::HangUp, "cannot fetch"),
            (Misbehaviour::Redirect(file.clone()), "not a web address"),
        ] {
            index.server.misbehave(path, how);
            assert_refused(&home, INSTALL, reason);
        }
    }
    index.server.misbehave("", Misbehaviour::Redirect("/again".into()));
    assert_refused(&home, INSTALL, "redirected more than");

    let mirror = WebServer::serve(index.path(""));
    let package = fs::read_dir(index.path("packages")).unwrap().next().unwrap().unwrap();
    let target = format!("{}packages/{}", mirror.url, package.file_name().display());
    index.server.misbehave("packages/", Misbehaviour::Redirect(target));
    home.ok(INSTALL);
}

#[test]
fn a_signer_cannot_bring_back_a_package_whose_authors_key_is_revoked() {
    let index = TestIndex::new("Main");
    index.new_key("author", "");
    index.publish(notes("1.0.0", NO_PERMISSIONS), &["--key", "author"]);
    index.change("revoke-key", &["author.pub"]);
    index.rewrite(|index| index["plugins"][0]["versions"][0]["withdrawn"] = json!(null));
    assert_refused(&index.user(), INSTALL, "its author's key was revoked");
}

#[test]
fn a_plugin_that_does_not_load_keeps_its_id() {
    let (_main, home) = with_notes_installed();
    let file =
        home.write("local.so", build(Scripted::tab("local", json!([])), "1", NO_PERMISSIONS));
    home.ok(&["plugins", "install", &file, "--yes"]);
    for file in fs::read_dir(home.data("plugins")).unwrap() {
        home.write(file.unwrap().path(), "damaged");
    }
    let other = TestIndex::new("Other\nindex");
    home.ok(&["plugins", "source", "add", &other.link]);
    for (id, reason) in [("notes", "from another index"), ("local", r"Other\nindex is refused")] {
        other.publish(build(Scripted::tab(id, json!([])), "9.0.0", NO_PERMISSIONS), &[]);
        let install = ["plugins", "install", id, "--source", &other.server.url, "--yes"];
        assert_refused(&home, &install, reason);
    }
    // Its own index may repair it.
    home.ok(INSTALL);
    assert_eq!(version(&home, "notes"), "1.0.0");
}
