//! A rollback widens no access unasked, and a failure does not lose the build that it restores.

use super::*;

const ROLL_BACK: [&str; 3] = ["plugins", "rollback", "notes"];

#[test]
fn a_rollback_keeps_what_the_user_took_away_after_the_update() {
    for (permissions, change) in [
        (None, &["plugins", "confine", "notes"][..]),
        (Some(r#"{"write": ["~/Work"]}"#), &["plugins", "revoke", "notes", "~/Work"]),
    ] {
        let home = TestHome::with(&[]);
        install(&home, notes(&home, "1", permissions));
        install(&home, notes(&home, "2", permissions));
        assert!(can_write(&home));
        home.ok(change);
        for version in ["1", "2"] {
            home.ok(&["plugins", "rollback", "notes", "--yes"]);
            assert_eq!(listed(&home)["version"], version);
            assert!(!can_write(&home));
        }
    }
}

#[test]
fn a_rollback_to_a_build_that_asks_for_more_needs_a_yes() {
    for wider in [None, Some(r#"{"write": ["~/Work"], "network": true}"#)] {
        let prepare = || {
            let home = TestHome::with(&[]);
            install(&home, notes(&home, "1", wider));
            install(&home, notes(&home, "2", Some("{}")));
            home
        };
        let home = prepare();
        assert_has(at_terminal(&home, &ROLL_BACK, "n\n").stdout, "+ New: ");
        assert_eq!(listed(&home)["version"], "2");
        at_terminal(&home, &ROLL_BACK, "y\n").ok();
        assert!(can_write(&home));

        let home = prepare();
        assert_has(home.ok(&ROLL_BACK), "which it was not given");
        assert_eq!(listed(&home)["version"], "1");
        assert_eq!(listed(&home)["permissions"]["network"], false);
        assert!(!can_write(&home));
    }
}

#[test]
fn a_failed_update_or_rollback_keeps_the_rollback_point() {
    let home = TestHome::with(&[]);
    install(&home, notes(&home, "1", Some("{}")));
    install(&home, notes(&home, "2", Some("{}")));
    let contents = || {
        let files = fs::read_dir(home.data("previous/notes")).unwrap().flatten();
        let mut files: Vec<_> = files.map(|file| fs::read(file.path()).unwrap()).collect();
        files.sort();
        (files, fs::read(home.data("permissions.json")).unwrap())
    };
    let before = contents();

    // A folder is in the place where the package would go.
    home.write(home.data("plugins/notes.tabshell/file"), "");
    home.ok(&[
        "pack",
        &home.write("home/notes.so", notes(&home, "3", Some("{}"))),
        "-o",
        "3.tabshell",
    ]);
    assert_has(home.error(&["plugins", "install", "3.tabshell"]), "cannot write");
    assert!(contents() == before);

    home.write(home.data("approvals.json"), r#"{"format": 2, "data": null}"#);
    assert_has(home.error(&ROLL_BACK), "newer version");
    assert!(contents() == before);

    fs::remove_file(home.data("approvals.json")).unwrap();
    assert_eq!(listed(&home)["version"], "2");
    home.ok(&ROLL_BACK);
    assert_eq!(listed(&home)["version"], "1");
}

#[test]
fn a_rollback_withholds_only_the_extra_access_and_only_from_that_build() {
    let home = TestHome::with(&[]);
    install(&home, notes(&home, "1", Some(r#"{"write": ["~/Work"], "network": true}"#)));
    install(&home, notes(&home, "2", Some(r#"{"read": ["~/Work"]}"#)));
    let agreed = listed(&home)["permissions"].clone();
    assert_eq!(agreed["read"], json!(["~/Work"]));
    for version in ["1", "2"] {
        home.ok(&ROLL_BACK);
        assert_eq!(listed(&home)["version"], version);
        assert_eq!(listed(&home)["permissions"], agreed);
        assert!(!can_write(&home));
    }
    home.ok(&ROLL_BACK);
    install(&home, notes(&home, "3", Some(r#"{"write": ["~/Work"]}"#)));
    assert!(can_write(&home));
}
