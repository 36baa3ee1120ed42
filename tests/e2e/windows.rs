//! Behaviour that is specific to Windows.

use super::*;
use std::{
    fs::{self, File},
    os::windows::fs::OpenOptionsExt as _,
    process::Command,
};
use windows_sys::Win32::UI::{
    Input::KeyboardAndMouse::{VK_CONTROL, VK_END},
    WindowsAndMessaging::{WM_CLOSE, WM_ENDSESSION},
};

#[test]
fn a_tab_in_a_real_window_takes_input_and_is_restored() {
    let home = TestHome::with(&["widgets"]);
    let display = Display::start();
    // The fixture paints its count of clicks as red, and the length of its text as blue.
    let await_state = |clicks, letters| display.await_pixel(630, 80, [clicks, 200, letters]);
    let mut app = display.spawn(&mut home.command(&[]));
    await_state(0, 0);
    display.click(35, 88);
    await_state(1, 0);
    display.click(200, 56);
    for letter in *b"ABC" {
        display.press(&[letter]);
    }
    await_state(1, 3);
    let control = VK_CONTROL as u8;
    let old_clipboard = display.clipboard_version();
    display.press(&[control, b'A']);
    display.press(&[control, b'C']);
    wait_until("the clipboard", || display.clipboard_version() != old_clipboard);
    display.press(&[VK_END as u8]);
    display.press(&[control, b'V']);
    await_state(1, 6);

    display.post("Tabshell", WM_CLOSE, 0);
    assert!(app.wait_for_exit().success());
    let _app = display.spawn(&mut home.command(&[]));
    await_state(1, 6);
}

#[test]
fn a_logout_shuts_plugins_down() {
    let home = TestHome::with(&[]);
    let display = Display::start();
    let saver = data_loss::last_minute_saver();
    home.put("saver", saver.library());
    let mut app = display.spawn(&mut home.command(&[]));
    display.await_pixel(630, 80, [0, 200, 0]);
    display.post("", WM_ENDSESSION, 1);
    app.wait_for_exit();
    assert_eq!(home.state("saver")["Tab"]["saved"], true);
}

#[test]
fn explorer_gets_a_windowed_program_and_a_prompt_gets_output_and_status() {
    let home = TestHome::with(&["widgets"]);
    let built = |name| fs::read(Libraries::profile_folder().join(name)).unwrap();
    let subsystem =
        |file: &[u8]| file[u32::from_le_bytes(*file[0x3c..].first_chunk().unwrap()) as usize + 92];
    let windowed = 2;
    let console = 3;
    assert_eq!(
        [subsystem(&built("tabshell.exe")), subsystem(&built("tabshell-console.exe"))],
        [windowed, console]
    );

    home.write("app/tabshell.com", built("tabshell-console.exe"));
    let script = "@echo off\r\ncd ..\\app\r\ntabshell memo \"a b\" > memo.txt\r\n\
                  tabshell plugins list | find \"widgets\"\r\ntabshell frobnicate\r\necho status %errorlevel%\r\n";
    let script = home.write("home/run.bat", script);
    let outcome = Outcome::of(&mut home.wrapped(&["cmd", "/c", &script], &[]));
    assert_has(&outcome.stdout, "widgets");
    assert_has(&outcome.stdout, "status 2");
    assert_has(&outcome.stderr, "there is no command");
    assert_eq!(fs::read_to_string(home.path("app/memo.txt")).unwrap(), "a b");
}

#[test]
fn a_c_plugin_brings_its_dll_and_its_prints_go_to_the_log() {
    let home = TestHome::with(&[]);
    home.write("home/printer.dll", Libraries::c("printer.c", &[]));
    home.write("home/sibling.dll", Libraries::c("scripted.c", &["-DENTRY=sibling"]));
    assert_has(home.error(&["plugins", "install", "printer.dll"]), "needs sibling.dll");
    home.ok(&["pack", "printer.dll"]);
    home.ok(&["plugins", "install", "printer.tabshell"]);
    home.ok(&["call", "test.printer", "print"]);
    for line in ["printf, and getchar gave -1", "msvcrt.dll", "ucrtbase.dll", "WriteFile"] {
        assert_has(home.log(), &format!("printer: {line}"));
    }
}

#[test]
fn each_bad_dll_is_listed_with_its_own_cause() {
    let home = TestHome::with(&[]);
    let c = |flag| Libraries::c("scripted.c", &[flag]);
    let good = Scripted::tab("good", json!([])).build();
    let cases = [
        ("truncated", good[..good.len() / 8].to_vec(), "truncated"),
        ("linux", b"\x7fELF and so on".to_vec(), "built for Linux"),
        ("plain", c("-DENTRY=sibling"), "no entry point"),
        ("crash", c("-DON_LOAD=*(volatile int *)0 = 1"), "crashed while loading"),
        ("hang", c("-DON_LOAD=pause()"), "hung while loading"),
    ];
    for (name, library, _) in &cases {
        home.put(name, library);
    }
    for (name, _, cause) in cases {
        assert_has(home.listed(&format!("{name}.dll"))[0]["error"].to_string(), cause);
    }
}

#[test]
fn a_file_that_another_program_has_open_is_saved_once_it_is_closed() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.click("Count");
    window.until("the first click", |_| home.state("widgets")["Widgets"]["clicks"] == 1);
    const SHARE_ONLY_READING: u32 = 1;
    let viewer = File::options()
        .read(true)
        .share_mode(SHARE_ONLY_READING)
        .open(home.data("state/widgets.json"));
    window.click("Count");
    window.see("another program may have it open");
    drop(viewer.unwrap());
    window.see("Your changes have been saved");
    assert_eq!(home.state("widgets")["Widgets"]["clicks"], 2);
    let mut files =
        Vec::from_iter(fs::read_dir(home.data("state")).unwrap().map(|it| it.unwrap().file_name()));
    files.sort();
    assert_eq!(files, [".lock", "widgets.json"]);
}

#[test]
fn copies_of_loaded_libraries_do_not_pile_up() {
    let home = TestHome::with(&[]);
    let install = |build| {
        home.ok(&["plugins", "install", &home.write("p.dll", peer("peer-a", build, "nobody"))])
    };
    install(1);
    let mut window = Window::open(&home);
    for build in 1..6 {
        window.see(&format!("peer-a build {build}"));
        install(build + 1);
    }
    window.see("peer-a build 6");
    assert!(fs::read_dir(home.cache("libraries")).unwrap().count() <= 3);
}

#[test]
fn permissions_are_shown_as_not_enforced_and_paths_in_their_plain_form() {
    let home = TestHome::with(&["home", "wishlist"]);
    assert_has(home.ok(&["plugins", "permissions", "wishlist"]), "This system cannot stop it");
    let verbatim = home.executable().canonicalize().unwrap();
    let listed = Outcome::of(
        Command::new(verbatim)
            .args(["--safe-mode", "plugins", "list", "--json"])
            .envs(home.environment()),
    )
    .ok();
    assert!(!listed.contains('?'), "{listed}");
    let mut window = Window::open(&home);
    window.click("Manage plugins");
    window.see("Not enforced");
}

#[test]
fn a_helpers_memory_and_processor_time_are_known() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.see("0 clicks");
    let helper = window.pid("widgets").unwrap();
    assert!(tab_host::platform::memory_of(helper) > Some(1 << 20));
    assert!(tab_host::platform::processor_time_of(helper).is_some());
}
