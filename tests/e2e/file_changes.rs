//! The app notices when plugin files, their folders or its own executable change on disk.

use super::*;
use std::fs;
use tab_host::platform::symlink;

#[cfg_attr(
    windows,
    ignore = "a running program cannot be replaced; the installer asks to close it"
)]
#[test]
fn plugins_still_load_after_the_executable_is_replaced() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.see("0 clicks");
    fs::rename(home.write("app/new", "a later version"), home.path("app/tabshell")).unwrap();
    home.put("peer-a", peer("peer-a", 1, "nobody"));
    window.click("peer-a");
    window.see("peer-a build 1");
}

#[test]
fn a_broken_helper_executable_is_not_cached_as_a_plugin_failure() {
    let home = TestHome::with(&["widgets"]);
    let mut options = home.options();
    options.paths.executable =
        if cfg!(windows) { r"C:\Windows\System32\hostname.exe" } else { "/bin/false" }.into();
    Window::with(options).see("1 problem");
    assert_eq!(home.listed("widgets")[0]["state"], "ready");
}

#[cfg_attr(windows, ignore = "it needs a C compiler while it runs")]
#[test]
fn probe_results_are_cached_by_content_not_by_file_name() {
    let home = TestHome::with(&[]);
    let loads = home.path("loads");
    // The plugin appends an "x" to a file each time it is loaded.
    let record_load = format!(
        r#"-DON_LOAD=FILE *f = fopen("{}", "a"); if (f) fputs("x", f), fclose(f)"#,
        loads.display()
    );
    let [one, two] =
        ["one", "two"].map(|id| Scripted::tab(id, json!([])).build_with(&[&record_load]));
    let file = home.put("first", &one);
    assert_eq!(home.listed("one").len(), 1);
    fs::rename(file, home.data("plugins/second.so")).unwrap();
    assert_eq!(home.listed("one").len(), 1);
    assert_eq!(fs::read_to_string(&loads).unwrap(), "x");

    home.put("second", two);
    assert_eq!((home.listed("one").len(), home.listed("two").len()), (0, 1));
    assert_eq!(fs::read_dir(home.cache("libraries")).unwrap().count(), 1);
}

#[cfg_attr(windows, ignore = "symlinks need a privilege on Windows, and Wine cannot create them")]
#[test]
fn a_symlinked_plugin_reloads_however_its_target_is_replaced() {
    let home = TestHome::with(&[]);
    let build = |folder: &str, build| {
        home.write(format!("{folder}/debug/output"), peer("peer-a", build, "nobody"))
    };
    fs::create_dir_all(home.data("plugins")).unwrap();
    symlink("one", home.path("current")).unwrap();
    symlink(home.path("current/debug/output"), home.data("plugins/peer.so")).unwrap();
    let mut window = Window::open(&home);
    window.see("1 problem");
    build("one", 1);
    window.see("peer-a build 1");
    build("one", 2);
    window.see("peer-a build 2");
    fs::remove_dir_all(home.path("one")).unwrap();
    window.see("1 problem");
    build("one", 3);
    window.see("peer-a build 3");

    build("two", 4);
    symlink("two", home.path("next")).unwrap();
    fs::rename(home.path("next"), home.path("current")).unwrap();
    window.see("peer-a build 4");
}

#[cfg_attr(windows, ignore = "a folder with a loaded library in it cannot be deleted")]
#[test]
fn folders_that_are_deleted_and_recreated_are_still_watched() {
    let home = TestHome::with(&[]);
    home.put("peer-a", peer("peer-a", 1, "nobody"));
    let mut window = Window::open(&home);
    for (build, folder) in [(2, home.data("")), (3, home.path("home"))] {
        window.see(&format!("peer-a build {}", build - 1));
        // Deleting fails if the app writes there at the same moment, so retry.
        eventually("the folder to go", || fs::remove_dir_all(&folder).ok());
        window.see("peer-a is missing");
        home.put("peer-a", peer("peer-a", build, "nobody"));
    }
    window.see("peer-a build 3");
    home.write(home.config("settings.json"), r#"{"format": 1, "data": {"disabled": ["peer-a"]}}"#);
    window.see("peer-a is disabled");
}

#[test]
fn background_work_starts_and_restarts_without_any_frame_being_drawn() {
    let home = TestHome::with(&["widgets"]);
    let switched_on = json!({"format": 1, "data": {"background": true}});
    home.write(home.config("plugins/widgets.json"), switched_on.to_string());
    let host = tab_host::host::Session::start(tab_host::host::Options {
        windowed: true,
        ..home.options()
    });
    host.rescan_and_probe();
    for starts in [1, 2] {
        eventually("its notice", || (host.notifications().after(0).len() == starts).then_some(()));
        host.restart("widgets");
    }
}
