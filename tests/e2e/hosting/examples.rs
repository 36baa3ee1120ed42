//! The three examples, as the workspace builds them. `outside` runs the same checks on its builds.

use super::*;
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

/// Each example's name, and its source file.
pub const EXAMPLES: [(&str, &str); 3] = [
    ("console_host", "shell/host/examples/console_host.rs"),
    ("eframe_host", "shell/examples/eframe_host.rs"),
    ("own_shell", "shell/examples/own_shell.rs"),
];

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn example(name: &str) -> PathBuf {
    Libraries::profile_folder().join("examples").join(name)
}

pub fn command(home: &TestHome, program: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    home.isolate(&mut command).args(arguments).current_dir(home.path("home"));
    command
}

/// A home with these libraries in `home/extra`.
fn home_with(libraries: &[&str]) -> TestHome {
    let home = TestHome::with(&[]);
    for name in libraries {
        home.write(format!("home/extra/{name}.so"), Libraries::rust(name));
    }
    home
}

pub fn check_console_host(program: &Path) {
    let home = home_with(&["greeter"]);
    home.write("home/extra/junk.so", "not a library");
    let outcome = Outcome::of(&mut command(&home, program, &["extra"]));
    assert_has(&outcome.stderr, "junk");
    assert_eq!(outcome.ok(), "greeter/English: Hello, world!\n");
}

/// A test's home hides the system's data folders, where Vulkan would look for drivers.
fn software_vulkan_driver() -> PathBuf {
    let mut drivers = fs::read_dir("/usr/share/vulkan/icd.d").into_iter().flatten().flatten();
    let driver = drivers.find(|file| file.file_name().to_string_lossy().starts_with("lvp_icd"));
    driver.expect("Mesa's Vulkan drivers; run `cargo xtask setup`").path()
}

/// Returns the memory map of the process, which shows the renderer that it loaded.
pub fn check_eframe_host(program: &Path) -> String {
    let home = home_with(&["word_count", "html_format"]);
    let display = Display::start();
    let mut editor = command(&home, program, &["extra"]);
    let app = display.spawn(editor.env("VK_ICD_FILENAMES", software_vulkan_driver()));
    // This row of pixels crosses the heading of the plugin's panel.
    wait_until("the panel to be painted", || {
        let background = display.pixel(780, 24);
        (560..640).any(|x| display.pixel(x, 24) != background)
            && display.pixel(780, 590) == background
    });
    wait_until("the export to reach the clipboard", || {
        display.click(40, 17);
        display.tool("xclip", &["-o", "-selection", "clipboard"]).stdout
            == "<p>Hello, plugins</p>\n"
    });
    fs::read_to_string(format!("/proc/{}/maps", app.0.id())).unwrap()
}

pub fn check_own_shell(program: &Path) {
    let home = home_with(&["widgets"]);
    let acme = |arguments: &[&str]| command(&home, program, arguments);
    let text = Outcome::of(&mut acme(&["call", "example.document", "text"])).ok();
    assert_eq!(text.trim(), r#""Made by Acme""#);

    // Tabshell's own window is open too, and neither takes the other for itself.
    let other_display = Display::start();
    home.put("widgets", Libraries::rust("widgets"));
    let _tabshell = other_display.spawn(&mut home.command(&[]));
    other_display.await_pixel(630, 80, [0, 200, 0]);
    let display = Display::start();
    let _window = display.spawn(&mut acme(&["--plugins", "extra", "open", "widgets"]));
    display.await_pixel(630, 80, [0, 200, 0]);
    display.xdotool(&["search", "--name", "^Acme Studio$"]);
    assert_has(Outcome::of(&mut acme(&["inspect", "--live"])).ok(), "welcome/Welcome");
    assert!(!home.ok(&["inspect", "--live"]).contains("welcome"));
    assert!(home.path("home/.local/share/acme/run").exists());
}

#[test]
fn each_example_has_at_most_60_lines() {
    for (name, source) in EXAMPLES {
        assert!(
            fs::read_to_string(workspace().join(source)).unwrap().lines().count() <= 60,
            "{name}"
        );
    }
}

#[test]
fn the_console_host_prints_each_greeting() {
    check_console_host(&example("console_host"));
}

#[test]
fn the_eframe_host_shows_a_panel_and_exports_under_glow() {
    assert!(!check_eframe_host(&example("eframe_host")).contains("libvulkan_lvp"));
}

#[test]
fn the_own_shell_has_its_own_window_folders_and_socket() {
    check_own_shell(&example("own_shell"));
}

#[test]
fn one_compiled_plugin_runs_in_every_host_that_has_its_imports() {
    let home = home_with(&["greeter", "word_count"]);
    let run =
        |name, arguments: &[&str]| Outcome::of(&mut command(&home, &example(name), arguments));
    let call = ["--plugins", "extra", "call", "example.greeter", "greet", r#"{"name": "world"}"#];
    assert_has(home.ok(&call), "Hello, world!");
    assert_has(run("own_shell", &call).ok(), "Hello, world!");
    assert_has(run("console_host", &["extra"]).ok(), "Hello, world!");

    let check = ["check", "extra/word_count.so"];
    run("own_shell", &check).ok();
    assert_has(home.run(&check).stdout, "nothing provides example.document@1");
}

#[test]
fn a_program_with_a_missing_or_late_entry_point_says_so_and_runs_no_plugin() {
    let home = home_with(&["greeter"]);
    let run = |mistake| {
        let mut program = command(&home, &example("careless_host"), &[]);
        Outcome::of(program.env("RUST_MISTAKE", mistake))
    };
    let missing = run("no entry point");
    assert_eq!(missing.stdout, "main\n");
    assert_has(missing.stderr, "the first line of `main` must be");
    assert_has(run("thread first").ok(), "the app starts a thread before the entry point");
}

/// Fails if `text` names Tabshell, apart from the package format and the ids of contracts.
#[track_caller]
fn assert_unbranded(text: &str) {
    let mut rest = text.replace(&*workspace().to_string_lossy(), "");
    // The last is the author of the example plugins.
    for allowed in [".tabshell", "tabshell.", "tabshell_plugin_v", "The Tabshell authors"] {
        rest = rest.replace(allowed, "");
    }
    assert!(!rest.to_lowercase().contains("tabshell"), "{text}");
}

#[test]
fn the_own_shell_serves_its_authors_and_never_says_tabshell() {
    let home = home_with(&["word_count"]);
    home.write("home/junk.so", Libraries::c("scripted.c", &["-DENTRY=other"]));
    let acme = |line: &str| {
        let arguments = Vec::from_iter(line.split(' '));
        let outcome = Outcome::of(&mut command(&home, &example("own_shell"), &arguments));
        assert_unbranded(&format!("{}{}", outcome.stdout, outcome.stderr));
        outcome
    };
    assert_eq!(acme("--version").ok(), "acme 1.0.0\n");
    assert_has(acme("new my-panel").ok(), "acme dev");
    for file in ["Cargo.toml", "README.md", "src/lib.rs", "src/contracts.rs"] {
        assert_unbranded(&fs::read_to_string(home.path(&format!("home/my-panel/{file}"))).unwrap());
    }
    for line in [
        "pack extra/word_count.so",
        "check word_count.tabshell",
        "plugins install --yes word_count.tabshell",
        "plugins list",
        "plugins permissions word-count",
        "plugins disable word-count",
        "inspect",
        "inspect --format dot",
        "why word-count",
        "doctor",
        "--help",
        "plugins --help",
        "completions bash",
        "man",
    ] {
        acme(line).ok();
    }
    for line in [
        "nonsense",
        "open",
        "open welcome",
        "dev",
        "trace",
        "inspect --live",
        "log -f",
        "why nobody",
        "check junk.so",
        "call example.document text --part nobody",
        "plugins enable nobody",
        "plugins remove welcome",
        "plugins revoke word-count ~/Notes",
        "plugins prefer example.document nobody",
    ] {
        assert_ne!(acme(line).status, Some(0), "{line}");
    }
    assert!(!home.data("").exists() && !home.config("").exists() && !home.cache("").exists());
}
