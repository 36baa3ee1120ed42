//! Start-up, reload and idle costs of a real window under Xvfb.
//! A step is timed until a pixel of the expected colour is on the screen.

use crate::{interleaved_medians, peer, report};
use serde_json::json;
use std::{
    fs,
    process::{Command, Stdio},
    time::{Duration, Instant},
};
use tab_host::platform::memory_of;
use tabshell_tests::{Display, Libraries, Project, Scripted, TestHome, children_of};

const TABS: [&str; 3] = ["home", "games", "wishlist"];
/// A point on Home's first card, and a card's colour in the dark theme.
const HOME_CARD: (i16, i16, [u8; 3]) = (30, 100, [0x1f, 0x22, 0x29]);
/// A point in `bare-window`, and its colour.
const BARE_PAGE: (i16, i16, [u8; 3]) = (30, 100, [0, 255, 0]);

/// A tab's library as it is shipped, which is not how the rest of the workspace is built.
fn shipped_library(tab: &str) -> Vec<u8> {
    let path = Libraries::profile_folder().with_file_name(format!("plugin/libtab_{tab}.so"));
    fs::read(&path).unwrap_or_else(|error| {
        panic!("cannot read {}: {error}; run `cargo xtask bench host`", path.display())
    })
}

/// A home with the app as it is shipped, and this many small plugins that each have a tab.
fn shipped_app_with(small_plugins: usize) -> TestHome {
    let home = TestHome::with(&[]);
    for tab in TABS {
        home.write(format!("app/plugins/{tab}.so"), shipped_library(tab));
    }
    for plugin in 0..small_plugins {
        home.put(&format!("p{plugin}"), Scripted::tab(&format!("p{plugin}"), json!([])).build());
    }
    home
}

fn timed(action: impl FnOnce()) -> Duration {
    let start = Instant::now();
    action();
    start.elapsed()
}

/// The time from starting `command` until the pixel has this colour.
fn start(display: &Display, command: &mut Command, (x, y, color): (i16, i16, [u8; 3])) -> Duration {
    // Wait for the previous window to close, and then for its processes to exit.
    display.await_pixel(x, y, [0; 3]);
    std::thread::sleep(Duration::from_millis(100));
    let start = Instant::now();
    let _window = display.spawn(command);
    display.await_pixel(x, y, color);
    start.elapsed()
}

pub fn start_and_reload() {
    let display = Display::start();
    let homes = [3, 200, 1000].map(|plugins| shipped_app_with(plugins - TABS.len()));
    // These runs fill the probe cache and store the layout, so that the measured starts are warm.
    for home in &homes {
        home.ok(&["plugins", "list"]);
        let _first_run = display.spawn(&mut home.command(&[]));
        std::thread::sleep(Duration::from_secs(3));
    }
    let [bare, with_3, with_200, with_1000] = interleaved_medians(21, || {
        let mut bare_window = Command::new(Libraries::profile_folder().join("bare-window"));
        let bare = start(&display, &mut bare_window, BARE_PAGE);
        let [with_3, with_200, with_1000] =
            homes.each_ref().map(|home| start(&display, &mut home.command(&[]), HOME_CARD));
        [bare, with_3, with_200, with_1000]
    });
    report("start to Home on screen / a bare eframe window", with_3, bare, 1.1);
    report("warm start with 200 plugins / with 3", with_200, with_3, 1.15);
    report("warm start with 1,000 plugins / with 3", with_1000, with_3, 1.2);

    let home = TestHome::with(&[]);
    let builds = [1, 2].map(|build| peer("peer-a", build));
    let mut current = 0;
    home.put("peer-a", &builds[0]);
    let _window = display.spawn(&mut home.command(&[]));
    display.await_pixel(630, 80, [b'1', 200, 0]);
    let [reload] = interleaved_medians(21, || {
        std::thread::sleep(Duration::from_millis(300));
        current = 1 - current;
        // The suffix makes each file new. A file that has been seen before would skip the probe.
        home.put(
            "peer-a",
            [&builds[current][..], format!("{:?}", Instant::now()).as_bytes()].concat(),
        );
        [timed(|| display.await_pixel(630, 80, [b"12"[current], 200, 0]))]
    });
    report("a written library to its tab on screen / a bare start", reload, bare, 2.0);
}

/// How often the process's threads have been scheduled.
fn wake_ups(pid: u32) -> u64 {
    let statuses = fs::read_dir(format!("/proc/{pid}/task"))
        .unwrap()
        .filter_map(|task| fs::read_to_string(task.ok()?.path().join("status")).ok());
    let switches = |status: String| {
        status
            .lines()
            .filter_map(|line| line.split_once("ctxt_switches:")?.1.trim().parse::<u64>().ok())
            .sum::<u64>()
    };
    statuses.map(switches).sum()
}

pub fn idle() {
    let [home, games, wishlist] = TABS.map(|tab| shipped_library(tab).len() as f64 / 1e6);
    println!(
        "Home's library: {home:.2} MB (at most 7); Games: {games:.1}; Wishlist: {wishlist:.1}"
    );
    let display = Display::start();
    let bundled = shipped_app_with(0);
    let small = TestHome::with(&["hello"]);
    let window = display.spawn(&mut bundled.command(&[]));
    // Wait past the deadline of the last call, because its timer wakes one thread once.
    std::thread::sleep(Duration::from_secs(15));
    let processes = [vec![window.0.id()], children_of(window.0.id())].concat();
    let total = || processes.iter().map(|pid| wake_ups(*pid)).sum::<u64>();
    let before = total();
    std::thread::sleep(Duration::from_secs(10));
    println!(
        "an idle window with {} helpers, over 10 s: {} wake-ups (target 0)",
        processes.len() - 1,
        total().saturating_sub(before)
    );
    let memory: u64 = processes[1..].iter().filter_map(|pid| memory_of(*pid)).sum();
    println!("those helpers together: {:.1} MB PSS (at most 25)", memory as f64 / 1e6);
    drop(window);

    let window = display.spawn(&mut small.command(&[]));
    std::thread::sleep(Duration::from_secs(3));
    let memory = memory_of(children_of(window.0.id())[0]).unwrap();
    println!(
        "the helper of the hello example, drawn: {:.1} MB PSS (at most 12)",
        memory as f64 / 1e6
    );
}

/// The time from saving a source file to seeing the change under `tabshell dev`.
pub fn dev() {
    let display = Display::start();
    let home = TestHome::with(&["games"]);
    let project = Project::new(&home);
    project.become_the_outsider();
    project.cargo("build");
    let mut red = 1;
    let mut save = || {
        std::thread::sleep(Duration::from_millis(500));
        project.edit(
            "src/lib.rs",
            &format!("RED: u8 = {red};"),
            &format!("RED: u8 = {};", red + 1),
        );
        red += 1;
        red
    };
    let [bare] = interleaved_medians(15, || {
        save();
        [timed(|| drop(project.cargo("build")))]
    });
    let _dev = display.spawn(project.within(home.command(&["dev"]).stderr(Stdio::null())));
    // The 15 saves above have raised `RED` from 1 to 16.
    display.await_pixel(630, 80, [16, 200, 0]);
    let [to_screen] = interleaved_medians(15, || {
        let red = save();
        [timed(|| display.await_pixel(630, 80, [red, 200, 0]))]
    });
    report("`tabshell dev`, save to screen / a bare `cargo build`", to_screen, bare, 1.15);
}
