//! From `tabshell new` to a running tab.

use super::*;

/// One test, since its steps share a project and a long first build.
#[test]
fn a_plugin_built_outside_the_workspace_draws_text_calls_games_and_reloads_on_save() {
    let sandbox = Sandbox::with(&["games"]);
    let project = Project::new(&sandbox);
    let source = std::fs::read_to_string(project.path("src/lib.rs")).unwrap();
    assert!(source.lines().count() <= 30 && !source.contains("unsafe"));
    assert_has(project.cargo("test"), "1 passed");
    project.cargo("build");
    assert_has(sandbox.ok(&["check", &project.library()]), "my-notes 0.1.0 loads");

    project.become_the_outsider();
    project.cargo("build");
    sandbox.ok(&["plugins", "install", &project.library()]);
    sandbox.ok(&["games", "add", "Celeste"]);
    let mut window = Window::open(&sandbox);
    window.see(r#"Some(Ok(["Celeste"]))"#);
    window.see("5 different glyphs");
    window.click("Count");
    window.until("the click to be kept", |_| {
        sandbox.data("state/my-notes.json").exists()
            && std::fs::read_to_string(sandbox.data("state/my-notes.json"))
                .unwrap()
                .contains("\"clicks\": 1")
    });
    drop(window);

    let display = Display::start();
    let errors = std::fs::File::create(sandbox.path("errors")).unwrap();
    let _dev = display.spawn(project.within(sandbox.command(&["dev"]).stderr(errors)));
    display.await_pixel(630, 80, [1, 200, 1]);
    let calm = display.pixel(1100, 700);
    project.edit("src/lib.rs", "RED: u8 = 1", "RED: u8 = oops");
    eventually("the errors in the window", || (display.pixel(1100, 700) != calm).then_some(()));
    assert_has(
        std::fs::read_to_string(sandbox.path("errors")).unwrap(),
        "cannot find value `oops`",
    );
    display.await_pixel(630, 80, [1, 200, 1]);
    project.edit("src/lib.rs", "oops", "2");
    display.await_pixel(630, 80, [2, 200, 1]);
}

#[test]
fn new_refuses_a_bad_name_and_an_existing_folder() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("home/taken/file", "mine");
    assert_has(sandbox.error(&["new", "taken"]), "exists already");
    assert_has(sandbox.error(&["new", "../up"]), "no valid id");
    assert_has(sandbox.error(&["new", "9lives"]), "cannot name");
    assert_eq!(std::fs::read_dir(sandbox.path("home")).unwrap().count(), 1);
}

#[test]
fn check_says_which_step_fails() {
    let sandbox = Sandbox::with(&[]);
    let check = |plugin: Scripted| {
        let outcome = sandbox.run(&["check", &sandbox.write("plugin.so", plugin.build())]);
        assert_eq!(outcome.status, Some(1));
        outcome.stdout
    };
    assert_has(
        check(Scripted::tab("needy", json!([contract("test.absent")]))),
        "FAILED  needy/Tab is rejected: nothing provides test.absent@1",
    );
    assert_has(
        check(Scripted::tab("rude", json!([])).sending(b"\x01\0\0\0\0\0\0\0!")),
        "FAILED  rude/Tab does not draw: at 800x600, it broke the protocol",
    );
    assert_has(sandbox.error(&["check", &sandbox.write("empty.so", "")]), "is empty");

    let report = sandbox.ok(&["check", &sandbox.write("w.so", Libraries::rust("widgets"))]);
    assert_has(report, "ok      its state survives a restart (2 fields)");
    assert!(!sandbox.data("state").exists());
}

#[test]
fn the_examples_work() {
    let sandbox = Sandbox::with(&["hello", "clock_provider", "clock_consumer"]);
    for example in ["hello", "clock_provider", "clock_consumer"] {
        sandbox
            .ok(&["check", sandbox.path(&format!("app/plugins/{example}.so")).to_str().unwrap()]);
    }
    let mut window = Window::open(&sandbox);
    window.click("Stopwatch");
    window.click("Lap");
    window.see("1 lap");
}
