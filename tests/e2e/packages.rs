//! Packages, updates and rollbacks.

use super::*;
use std::{fs, process::Command};

#[test]
fn a_package_brings_its_assets_and_installs_wherever_a_library_does() {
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

#[cfg_attr(windows, ignore = "it links a library on the spot; `windows` has the same")]
#[test]
fn a_package_brings_the_libraries_that_it_links_to() {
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

/// Python's `zipfile` makes these, so that they are not the work of the library that reads them.
#[cfg_attr(windows, ignore = "Python writes the archives")]
#[test]
fn a_hostile_or_foreign_archive_is_refused_and_leaves_nothing_behind() {
    let home = TestHome::with(&[]);
    let library = home.write("plugin.so", Scripted::tab("good", json!([])).build());
    let own = format!("z.write({library:?}, 'systems/linux-{}/plugin.so')", std::env::consts::ARCH);
    let label = |format| format!(r#"z.writestr('package.json', '{{"format": {format}}}')"#);
    let sound = format!("{}; {own}", label(1));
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
            format!("{sound}; z.writestr('assets/../../../../escaped', '')"),
            "outside its own folder",
        ),
        (
            format!("{sound}; z.writestr(ZipInfo('{}'), '')", home.path("escaped").display()),
            "outside its own folder",
        ),
        (format!(r"{sound}; z.writestr('..\\escaped', '')"), "outside its own folder"),
        (
            format!(
                "{sound}; i = ZipInfo('assets'); i.external_attr = 0o120777 << 16; z.writestr(i, '/')"
            ),
            "has a link",
        ),
        (format!("{sound}; z.writestr('assets/.. /escaped', '')"), "outside its own folder"),
        (format!("{sound}; z.writestr('assets/Aux.txt', '')"), "outside its own folder"),
        (format!("{sound}; z.writestr('zeroes', bytes(70 << 20))"), "unpacks to more than 64 MiB"),
        (
            format!("{sound}; z.writestr('zeroes', bytes(1 << 20)); z.filelist[-1].file_size = 9"),
            "package",
        ),
        (format!("{}; {own}", label(2)), "newer Tabshell"),
        (
            format!("{}; z.writestr('systems/plan9-mips/plugin.so', '')", label(1)),
            "only for: plan9-mips",
        ),
        (own.clone(), "no package.json"),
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
    home.ok(&["plugins", "install", &archive(&sound)]);
}

#[test]
fn a_rollback_brings_back_the_build_with_its_state_and_permissions() {
    let home = TestHome::with(&[]);
    let install = |version: &str| {
        let library = patched(Libraries::c("counter.c", &[]), "1.0.0", version);
        home.ok(&["plugins", "install", &home.write("c.so", library)])
    };
    let add = |amount: i32| {
        home.json(&["call", "example.counter", "add", &json!({"amount": amount}).to_string()])
    };
    let facts = || {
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
    assert_eq!(facts(), (json!("1.0.0"), false, json!(5)));
    home.ok(&["plugins", "rollback", "counter"]);
    assert_eq!(facts(), (json!("2.0.0"), true, json!(105)));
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
