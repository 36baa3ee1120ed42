//! Plugin files that cannot be loaded, and stored files that are damaged or of another version.

use super::*;

#[cfg_attr(windows, ignore = "these are ELF files; `windows` has the DLLs")]
#[test]
fn each_bad_plugin_file_is_listed_with_its_cause_and_probed_once() {
    let home = TestHome::with(&["widgets"]);
    let c = |flags: &[&str]| Libraries::c("scripted.c", flags);
    let good = Scripted::tab("good", json!([])).build();
    let mut other_cpu = good.clone();
    // The ELF header's `e_machine` field: 62 is x86-64, and 183 is AArch64.
    other_cpu[18] = if cfg!(target_arch = "aarch64") { 62 } else { 183 };
    let absent = home.write("libabsent.so", c(&["-Wl,-soname,libabsent.so"]));
    // This plugin appends an "x" to a file each time it is loaded, and then hangs.
    let hang = format!(
        r#"-DON_LOAD=FILE *f = fopen("{}", "a"); fputs("x", f); fclose(f); pause()"#,
        home.path("loads").display()
    );
    let cases = [
        ("empty", Vec::new(), "is empty"),
        ("text", b"hello, world".to_vec(), "not a library"),
        ("truncated", good[..good.len() / 2].to_vec(), "truncated"),
        ("cpu", other_cpu, "another CPU"),
        ("windows", b"MZ\x90\0 and so on".to_vec(), "built for Windows"),
        ("mac", b"\xcf\xfa\xed\xfe and so on".to_vec(), "built for macOS"),
        ("plain", c(&["-DENTRY=something_else"]), "no entry point"),
        ("future", c(&["-DENTRY=tabshell_plugin_v2_future"]), "newer protocol"),
        ("needy", c(&["-Wl,--no-as-needed", &absent]), "libabsent.so"),
        (
            "crash",
            c(&["-DON_LOAD=*(volatile int *)0 = 1"]),
            "crashed while loading: it was ended by signal SIGSEGV",
        ),
        ("hang", c(&[&hang]), "hung while loading"),
        ("escape", Scripted::tab("../../escape", json!([])).build(), "no valid id"),
        ("impostor", Scripted::tab("shell", json!([])).build(), "the app's own"),
    ];
    let paths = cases.each_ref().map(|(name, library, _)| home.put(name, library));
    for _ in 0..4 {
        let list = home.json(&["plugins", "list", "--json"]);
        let find =
            |id: &str| list.as_array().unwrap().iter().find(|plugin| plugin["id"] == id).unwrap();
        for ((name, _, cause), path) in cases.iter().zip(&paths) {
            let plugin = find(&format!("{name}.so"));
            assert_eq!(plugin["path"], **path);
            assert_has(plugin["error"].as_str().unwrap(), cause);
        }
        assert_eq!(find("widgets")["error"], json!(null));
    }
    // After its third timeout, the plugin is no longer tried.
    assert_eq!(std::fs::read_to_string(home.path("loads")).unwrap(), "xxx");
}

#[test]
fn the_window_stays_responsive_while_a_plugin_hangs_on_load() {
    let home = TestHome::with(&["widgets"]);
    home.ok(&["plugins", "list"]);
    home.put("hang", Libraries::c("scripted.c", &["-DON_LOAD=pause()"]));
    let mut window = Window::open(&home);
    assert!(window.shows("Checking 1 plugin"));
    window.click("Count");
    window.see("1 clicks");
    window.see("It hung while loading");
}

#[test]
fn a_damaged_file_is_backed_up_and_a_newer_format_is_not_overwritten() {
    let home = TestHome::with(&["widgets"]);
    home.write(home.config("settings.json"), "{ half");
    home.write(home.config("plugins/widgets.json"), b"\xff\0");
    let outcome = home.run(&["memo", "fresh"]);
    assert_has(&outcome.stderr, "settings.damaged-1.json");
    assert_has(&outcome.stderr, "widgets.damaged-1.json");
    assert_eq!(outcome.ok(), "fresh");
    assert_eq!(std::fs::read_to_string(home.config("settings.damaged-1.json")).unwrap(), "{ half");

    let newer = r#"{"format": 2, "data": ["something else"]}"#;
    let files = [
        home.config("settings.json"),
        home.config("plugins/widgets.json"),
        home.data("window.json"),
        home.data("state/widgets.json"),
    ];
    for file in &files {
        home.write(file, newer);
    }
    assert_has(home.error(&["plugins", "disable", "widgets"]), "newer version");
    assert_has(home.error(&["memo", "lost"]), "newer version");
    let mut window = Window::open(&home);
    window.click("Count");
    window.see("1 clicks");
    drop(window);
    for file in &files {
        assert_eq!(std::fs::read_to_string(file).unwrap(), newer);
    }
}

#[test]
fn stored_files_of_format_1_open() {
    let home = TestHome::with(&["widgets"]);
    home.put("quiet", Scripted::tab("quiet", json!([])).build());
    let store = |path, data: serde_json::Value| {
        home.write(path, json!({"format": 1, "data": data}).to_string())
    };
    let provider = json!({"contract": {"id": "tabshell.logger", "version": 1}, "name": null, "part": "shell/Logger"});
    store(
        home.config("settings.json"),
        json!({"theme": "light", "disabled": ["quiet"], "providers": [provider]}),
    );
    store(home.data("providers.json"), json!([provider]));
    store(home.config("plugins/widgets.json"), json!({"memo": "kept"}));
    store(home.data("state/widgets.json"), json!({"Widgets#2": {"text": "two", "clicks": 2}}));
    let pane = |part, copy, title| json!({"tabs": {"tabs": [{"part": part, "copy": copy, "title": title, "icon": "shapes"}], "active": 0, "focused": false}});
    let split = json!({"stacked": false, "fraction": 0.5, "first": pane("quiet/Tab", 1, "quiet"), "second": pane("widgets/Widgets", 2, "Widgets")});
    let layout = json!({"size": [900, 700], "maximized": false, "zoom": 1.0, "inspector": true, "panes": {"split": split}, "known": ["widgets/Widgets"]});
    store(home.data("window.json"), layout);

    assert_eq!(home.ok(&["memo"]), "kept");
    let mut window = Window::open(&home);
    for text in ["2 clicks; text 'two'; light", "quiet is disabled", "Close inspector"] {
        window.see(text);
    }
    assert!(window.host.notifications().after(0).is_empty());
}
