//! A plugin author's workflow: `tabshell new`, `check` and `dev`, and the SDK's examples.

use super::*;

/// This is one test because its steps share a project, whose first build is slow.
#[test]
#[ignore = "it compiles egui again; `cargo xtask test-slow` runs it"]
fn a_plugin_built_outside_the_workspace_draws_text_calls_games_and_reloads_on_save() {
    let home = TestHome::with(&["games"]);
    let project = Project::new(&home);
    let source = std::fs::read_to_string(project.path("src/lib.rs")).unwrap();
    assert!(source.lines().count() <= 30 && !source.contains("unsafe"));
    assert_has(project.cargo("test"), "1 passed");
    assert_tests_share_the_build(&project);
    project.cargo("build");
    assert_has(home.ok(&["check", &project.library()]), "my-notes 0.1.0 loads");

    project.become_the_outsider();
    project.cargo("build");
    home.ok(&["plugins", "install", &project.library()]);
    home.ok(&["games", "add", "Celeste"]);
    let mut window = Window::open(&home);
    window.see(r#"Some(Ok(["Celeste"]))"#);
    window.see("5 different glyphs");
    window.click("Count");
    let state = || std::fs::read_to_string(home.data("state/my-notes.json")).unwrap_or_default();
    window.until("the click to be saved", |_| state().contains("\"clicks\": 1"));
    drop(window);

    let display = Display::start();
    let errors = std::fs::File::create(home.path("errors")).unwrap();
    let dev = display.spawn(project.within(home.command(&["dev"]).stderr(errors)));
    display.await_pixel(630, 80, [1, 200, 1]);
    let without_errors = display.pixel(1100, 700);
    project.edit("src/lib.rs", "RED: u8 = 1", "RED: u8 = oops");
    eventually("the errors in the terminal", || {
        let printed = std::fs::read_to_string(home.path("errors")).unwrap();
        printed.contains("cannot find value `oops`").then_some(())
    });
    eventually("the errors in the window", || {
        (display.pixel(1100, 700) != without_errors).then_some(())
    });
    display.await_pixel(630, 80, [1, 200, 1]);
    project.edit("src/lib.rs", "oops", "2");
    display.await_pixel(630, 80, [2, 200, 1]);

    project.edit("src/lib.rs", "let library =", "assert_ne!(RED, 2);\nlet library =");
    let frame = format!("at ./src/lib.rs:{}", line_of(&project, "assert_ne"));
    eventually("a backtrace with lines", || home.log().contains(&frame).then_some(()));
    drop(dev);
    project.edit("src/lib.rs", "assert_ne!(RED, 2);", "");
    assert_debugger_attaches(&home, &project, &display);
    assert_the_tutorials_plugin_builds(&project);
}

/// Follows `docs/toolkit.md` in a project whose egui has been compiled.
fn assert_the_tutorials_plugin_builds(project: &Project) {
    let commands = include_str!("../../docs/toolkit.md").lines();
    for command in commands.filter(|line| line.starts_with("cargo add ")) {
        project.cargo(command.trim_start_matches("cargo "));
    }
    std::fs::write(project.path("src/lib.rs"), toolkit::FEED_SOURCE).unwrap();
    project.cargo("build");
    toolkit::assert_feed_works(std::fs::read(project.library()).unwrap());
}

/// Checks that `cargo test` enables no extra features, which would make it compile egui again.
fn assert_tests_share_the_build(project: &Project) {
    let [built, tested] = ["normal", "normal,dev"].map(|edges| {
        project
            .cargo(&format!("tree --offline --edges {edges} --prefix none --format {{p}}:{{f}}:"))
    });
    assert_has(&built, "egui v");
    for line in built
        .lines()
        .filter(|line| !line.starts_with("tab-sdk-base ") && !line.starts_with("tab-egui"))
    {
        assert_has(&tested, line.trim_end_matches(" (*)"));
    }
}

fn line_of(project: &Project, text: &str) -> usize {
    let source = std::fs::read_to_string(project.path("src/lib.rs")).unwrap();
    source.lines().position(|line| line.contains(text)).unwrap() + 1
}

/// Attaches gdb to the helper that `tabshell dev --debugger` starts, and stops at a breakpoint.
fn assert_debugger_attaches(home: &TestHome, project: &Project, display: &Display) {
    let errors = std::fs::File::create(home.path("errors")).unwrap();
    let _dev = display.spawn(project.within(home.command(&["dev", "--debugger"]).stderr(errors)));
    let pid = eventually("the helper to wait", || {
        let stderr = std::fs::read_to_string(home.path("errors")).unwrap();
        Some(stderr.split_once("gdb -p ")?.1.split_once('\n')?.0.to_owned())
    });
    let breakpoint = format!("break src/lib.rs:{}", line_of(project, "ui.button(\"Count\")"));
    let mut gdb = std::process::Command::new("gdb");
    gdb.args(["--batch", "--nx", "-p", &pid]).env_remove("DEBUGINFOD_URLS");
    // The 6 s pause is what is tested: the 5 s load timeout must not apply under a debugger.
    for command in [&breakpoint, "shell sleep 6", "continue", "print corner.min.x", "detach"] {
        gdb.args(["-ex", command]);
    }
    assert_has(Outcome::of(&mut gdb).ok(), "$1 = 600");
    display.await_pixel(630, 80, [2, 200, 1]);
}

#[test]
fn check_warns_of_a_control_with_no_name() {
    let home = TestHome::with(&[]);
    let report = home.ok(&["check", &home.write("g.so", Libraries::rust("gallery"))]);
    assert_has(&report, "warning gallery/Requests: the textInput at 12,");
    assert_eq!(report.matches("warning gallery/Requests").count(), 1, "{report}");
}

#[test]
fn the_examples_keep_a_setting_fetch_a_page_and_show_a_packed_image() {
    use std::io::{BufRead as _, Write as _};
    let home = TestHome::with(&["settings", "fetch"]);
    home.write("home/assets/logo.png", include_bytes!("../../assets/icon.png"));
    let library = home.write("picture.so", Libraries::rust("picture"));
    home.ok(&["pack", &library, "--output", "../app/plugins/picture.tabshell"]);
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/", server.local_addr().unwrap());
    std::thread::spawn(move || {
        let client = server.accept().unwrap().0;
        std::io::BufReader::new(&client).lines().find(|line| line.as_ref().unwrap().is_empty());
        (&client).write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\nServed").unwrap();
    });
    let mut window = Window::open(&home);
    window.until("all three tabs", |window| window.tabs().len() == 3);
    window.click("Fetch");
    window.click("Address");
    window.until("the field", |window| window.focused().as_deref() == Some("Address"));
    window.type_text(&address);
    window.click("Get");
    window.see("Served");
    window.click("Units");
    window.click("Use metric units");
    let settings = || std::fs::read_to_string(home.config("plugins/units.json"));
    window.until("the setting", |_| settings().is_ok_and(|text| text.contains("\"metric\": true")));
    window.click("Picture");
    let textures = window.ui.ctx.tex_manager();
    window.until("the logo", |_| {
        textures.read().allocated().any(|(_, texture)| texture.size == [128, 128])
    });
}

#[test]
fn new_refuses_a_bad_name_and_an_existing_folder() {
    let home = TestHome::with(&[]);
    home.write("home/taken/file", "mine");
    assert_has(home.error(&["new", "taken"]), "exists already");
    assert_has(home.error(&["new", "../up"]), "no valid id");
    assert_has(home.error(&["new", "9lives"]), "cannot name");
    assert_eq!(std::fs::read_dir(home.path("home")).unwrap().count(), 1);
}

#[test]
fn check_reports_which_step_fails() {
    let home = TestHome::with(&[]);
    let check = |plugin: Scripted| {
        let outcome = home.run(&["check", &home.write("plugin.so", plugin.build())]);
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
    assert_has(home.error(&["check", &home.write("empty.so", "")]), "is empty");

    let report = home.ok(&["check", &home.write("w.so", Libraries::rust("widgets"))]);
    assert_has(report, "ok      its state survives a restart (2 fields)");
    assert!(!home.data("state").exists());
}

#[test]
fn the_hello_and_clock_examples_pass_check_and_the_stopwatch_runs() {
    let home = TestHome::with(&["hello", "clock_provider", "clock_consumer"]);
    for example in ["hello", "clock_provider", "clock_consumer"] {
        home.ok(&["check", home.path(&format!("app/plugins/{example}.so")).to_str().unwrap()]);
    }
    let mut window = Window::open(&home);
    window.click("Stopwatch");
    window.click("Lap");
    window.see("1 lap");
}
