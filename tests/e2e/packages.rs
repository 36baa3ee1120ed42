//! Packing and installing `.tabshell` packages, and rolling back an update.

use super::*;
use std::{fs, process::Command};

#[test]
fn a_package_includes_its_assets_and_loads_like_a_library() {
    let home = TestHome::with(&[]);
    home.write("home/libclerk.so", Libraries::rust("clerk"));
    home.write("home/assets/words/hello.txt", "packed");
    home.write("home/LICENSE", "terms");
    home.ok(&["pack", "libclerk.so"]);
    if cfg!(unix) {
        let mut list = Command::new("python3");
        list.args(["-m", "zipfile", "-l"]).arg(home.path("home/clerk.tabshell"));
        assert_has(Outcome::of(&mut list).ok(), "licenses/LICENSE");
    }
    fs::remove_dir_all(home.path("home/assets")).unwrap();

    assert_eq!(home.ok(&["--plugins", "clerk.tabshell", "clerk", "asset"]), "packed");
    home.ok(&["plugins", "install", "libclerk.so"]);
    assert_has(home.error(&["clerk", "asset"]), "has no assets");
    assert_has(home.ok(&["plugins", "install", "clerk.tabshell"]), "Updated clerk");
    assert_eq!(home.listed("clerk").len(), 1);
    fs::remove_dir_all(home.cache("libraries")).unwrap();
    assert_eq!(home.ok(&["clerk", "asset"]), "packed");
}

#[cfg_attr(windows, ignore = "it needs a linker; the `windows` module has the same test")]
#[test]
fn a_package_includes_the_libraries_that_it_links_to() {
    let home = TestHome::with(&[]);
    let folder = home.path("home/build");
    home.write(folder.join("libsibling.so"), Libraries::c("scripted.c", &["-DENTRY=sibling"]));
    let flags = [&format!("-L{}", folder.display()), "-Wl,--no-as-needed", "-lsibling"];
    let confined = r#"-DDECLARATION=const char tabshell_permissions_v1_scripted[] = "{}""#;
    for declaration in ["-UDECLARATION", confined] {
        let library = Scripted::service("linked", "test.linked", &[])
            .build_with(&[&flags[..], &[declaration]].concat());
        home.write(folder.join("plugin.so"), library);
        assert_has(home.error(&["plugins", "install", "build/plugin.so"]), "libsibling.so");
        home.ok(&["pack", "build/plugin.so", "-o", "linked.tabshell"]);
        home.ok(&["plugins", "install", "linked.tabshell"]);
        home.ok(&["call", "test.linked", "anything"]);
    }
}

/// Python's `zipfile` writes the archives, so that they do not depend on the app's zip library.
#[cfg_attr(windows, ignore = "Python writes the archives")]
#[test]
fn a_malicious_or_incompatible_archive_is_refused_and_leaves_no_files() {
    let home = TestHome::with(&[]);
    let library = home.write("plugin.so", Scripted::tab("good", json!([])).build());
    // Each of these is a Python statement that adds entries to the archive `z`.
    let library_entry =
        format!("z.write({library:?}, 'systems/linux-{}/plugin.so')", std::env::consts::ARCH);
    let manifest_entry =
        |format| format!(r#"z.writestr('package.json', '{{"format": {format}}}')"#);
    let valid = format!("{}; {library_entry}", manifest_entry(1));
    let archive = |entries: &str| {
        let path = home.path("p.tabshell").to_str().unwrap().to_owned();
        let script = format!(
            "from zipfile import *\nwith ZipFile({path:?}, 'w', ZIP_DEFLATED) as z: {entries}"
        );
        Outcome::of(Command::new("python3").args(["-c", &script])).ok();
        path
    };
    let temporary = home.path("temporary");
    fs::create_dir(&temporary).unwrap();
    for (entries, reason) in [
        (
            format!("{valid}; z.writestr('assets/../../../../escaped', '')"),
            "outside its own folder",
        ),
        (
            format!("{valid}; z.writestr(ZipInfo('{}'), '')", home.path("escaped").display()),
            "outside its own folder",
        ),
        (format!(r"{valid}; z.writestr('..\\escaped', '')"), "outside its own folder"),
        (
            format!(
                "{valid}; i = ZipInfo('assets'); i.external_attr = 0o120777 << 16; z.writestr(i, '/')"
            ),
            "has a link",
        ),
        (format!("{valid}; z.writestr('assets/.. /escaped', '')"), "outside its own folder"),
        (format!("{valid}; z.writestr('assets/Aux.txt', '')"), "outside its own folder"),
        (format!("{valid}; z.writestr('zeroes', bytes(70 << 20))"), "unpacks to more than 64 MiB"),
        (
            format!("{valid}; z.writestr('zeroes', bytes(1 << 20)); z.filelist[-1].file_size = 9"),
            "package",
        ),
        (format!("{}; {library_entry}", manifest_entry(2)), "newer version"),
        (
            format!("{}; z.writestr('systems/plan9-mips/plugin.so', '')", manifest_entry(1)),
            "only for: plan9-mips",
        ),
        (library_entry.clone(), "no package.json"),
    ] {
        let outcome = Outcome::of(
            home.command(&["plugins", "install", &archive(&entries)]).env("TMPDIR", &temporary),
        );
        assert_has(outcome.stderr, reason);
        assert_eq!(
            [home.path("home"), temporary.clone()]
                .map(|folder| fs::read_dir(folder).unwrap().count()),
            [0, 0]
        );
    }
    assert!(!home.path("escaped").exists());
    home.ok(&["plugins", "install", &archive(&valid)]);
}

#[test]
fn a_rollback_restores_the_build_with_its_state_and_restrictions() {
    let home = TestHome::with(&[]);
    let install = |version: &str| {
        let library = patched(Libraries::c("counter.c", &[]), "1.0.0", version);
        home.ok(&["plugins", "install", &home.write("c.so", library)])
    };
    let add = |amount: i32| {
        home.json(&["call", "example.counter", "add", &json!({"amount": amount}).to_string()])
    };
    let version_access_and_total = || {
        (
            home.listed("counter")[0]["version"].clone(),
            home.ok(&["plugins", "permissions", "counter"]).contains("runs with your rights"),
            add(0),
        )
    };
    install("1.0.0");
    assert_has(home.error(&["plugins", "rollback", "counter"]), "no earlier build");
    add(5);
    home.ok(&["plugins", "confine", "counter"]);
    install("2.0.0");
    install("2.0.0");
    home.ok(&["plugins", "permissions", "counter", "--reset"]);
    add(100);

    assert_has(home.ok(&["plugins", "rollback", "counter"]), "back to 1.0.0");
    assert_eq!(version_access_and_total(), (json!("1.0.0"), false, json!(5)));
    home.ok(&["plugins", "rollback", "counter"]);
    assert_eq!(version_access_and_total(), (json!("2.0.0"), false, json!(105)));
    home.ok(&["plugins", "remove", "counter"]);
    assert!(!home.data("previous/counter").exists());
}

#[test]
fn a_failed_tab_offers_the_rollback() {
    let home = TestHome::with(&[]);
    let install = |library| home.ok(&["plugins", "install", &home.write("p.so", library)]);
    install(peer("peer-a", 1, "nobody"));
    let mut window = Window::open(&home);
    window.click("Count");
    window.until("the click", |_| home.state("peer-a")["Page"]["clicks"] == 1);
    install(peer("peer-a", 2, "nobody"));
    window.see("build 2: 1 clicks");
    window.click("Count");
    window.see("build 2: 2 clicks");
    signal("-KILL", window.pid("peer-a").unwrap());
    window.click("Roll back");
    window.see("build 1: 1 clicks");
}
