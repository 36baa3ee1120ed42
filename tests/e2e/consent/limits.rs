//! The limits that the user sets are stored, and are the ones that a plugin is started with.

use super::*;

#[test]
fn limits_outlast_an_update_a_rollback_and_a_reset_of_permissions() {
    let home = TestHome::with(&[]);
    install(&home, notes(&home, "1", Some("{}")));
    let limit = |flags: &[&str]| home.run(&[&["plugins", "limit", "notes"], flags].concat());
    let defaults = limit(&[]).ok();
    limit(&["--memory", "12G", "--threads", "2000"]).ok();
    limit(&["--temp-files", "1.5 GiB"]).ok();
    install(&home, notes(&home, "2", Some("{}")));
    home.ok(&["plugins", "rollback", "notes"]);
    assert_has(
        home.ok(&["plugins", "permissions", "notes", "--reset"]),
        "Limits: memory 12 GiB, threads 2000, temporary files 1.5 GiB.",
    );

    assert_has(limit(&["--memory", "12"]).stderr, "a number and a unit");
    assert_has(limit(&["--threads", "0"]).stderr, "the lowest limit is 8");
    assert_eq!(limit(&["--reset"]).ok(), defaults);

    let newer = r#"{"format": 2, "data": []}"#;
    home.write(home.data("limits.json"), newer);
    assert_eq!(limit(&["--threads", "99"]).status, Some(1));
    assert_eq!(fs::read_to_string(home.data("limits.json")).unwrap(), newer);
}

#[test]
fn a_change_in_the_dialog_or_at_a_terminal_restarts_the_plugin_with_its_state() {
    let home = TestHome::with(&["clerk"]);
    let mut window = Window::open(&home);
    window.click("Count");
    window.see("1 clicks");
    window.click("Manage plugins");
    window.command("Split right");
    let restarts_with = |window: &mut Window, old: Option<u32>, threads| {
        window.until("the restart", |window| {
            let limits = window.host.plugin("clerk").unwrap().access.limits().unwrap();
            limits.threads == threads && window.pid("clerk").is_some_and(|pid| Some(pid) != old)
        });
        window.see("1 clicks");
    };

    let first = window.pid("clerk");
    window.click("Access Clerk");
    window.click("Threads limit");
    window.click("4096");
    restarts_with(&mut window, first, 4096);
    let second = window.pid("clerk");
    home.ok(&["plugins", "limit", "clerk", "--threads", "300"]);
    restarts_with(&mut window, second, 300);
}
