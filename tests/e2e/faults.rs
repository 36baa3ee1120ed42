//! No fault of a running plugin closes or freezes the window, or disturbs another plugin.

use super::*;
use egui::OutputCommand;

const PANIC: &str = if cfg!(all(windows, not(wine))) {
    r"panicked: as asked (at tests\fixtures"
} else {
    "panicked: as asked (at tests/fixtures"
};
const SEGFAULT: &str = if cfg!(windows) { "0xC0000005 (a bad memory access)" } else { "SIGSEGV" };
const ABORT: &str = if cfg!(windows) { "0xC0000409 (it aborted)" } else { "SIGABRT" };
const KILL: &str = if cfg!(windows) { "exited with status 1" } else { "SIGKILL" };

/// Opens a window with the faulty plugin on the left, and a healthy one, the bystander, on the right.
fn open_with_bystander(home: &TestHome) -> Window {
    home.put("widgets", Libraries::rust("widgets"));
    home.ok(&["plugins", "list"]);
    let mut window = Window::open(home);
    window.click("Widgets");
    window.command("Split right");
    window.see("0 clicks");
    window
}

fn assert_bystander_works(window: &mut Window, clicks: usize) {
    window.click("Count");
    window.see(&format!("{clicks} clicks; text"));
}

#[test]
fn each_kind_of_crash_is_explained_in_the_tab_and_a_restart_recovers() {
    let home = TestHome::with(&["faulty"]);
    let mut window = open_with_bystander(&home);
    let bystander = window.pid("widgets");
    window.click("attempt");
    let faults = [
        ("panic", PANIC),
        ("segfault", SEGFAULT),
        ("abort", ABORT),
        ("exit", "exited with status 7"),
        ("overflow", "overflowed its stack"),
        ("loop", "is not responding"),
    ];
    for (index, (fault, explanation)) in faults.into_iter().enumerate() {
        window.see("Faulty is well, after 1 attempts");
        window.click(fault);
        window.click("Copy details");
        let Some(OutputCommand::CopyText(details)) = window.commands.pop() else {
            panic!("nothing was copied")
        };
        assert_has(&details, explanation);
        assert_has(&details, &format!("about to {fault}"));
        assert!(window.shows(explanation) && window.shows("Disable"));
        assert!(fault == "loop" || window.shows("1 problem"));
        assert_bystander_works(&mut window, index + 1);
        window.click("Restart");
    }
    window.see("Faulty is well, after 1 attempts");
    assert_eq!(window.pid("widgets"), bystander);
}

#[test]
fn a_stopped_helper_is_reported_and_recovers_and_a_killed_one_is_reported() {
    let home = TestHome::with(&["faulty"]);
    let mut window = open_with_bystander(&home);
    window.see("Faulty is well");
    let pid = window.pid("faulty").unwrap();
    signal("-STOP", pid);
    window.click("attempt");
    window.see("Faulty is not responding");
    assert_bystander_works(&mut window, 1);
    signal("-CONT", pid);
    window.see("Faulty is well");
    signal("-KILL", pid);
    window.see(KILL);
}

#[cfg_attr(wine, ignore = "240 MB take minutes through Wine's pipes")]
#[test]
fn floods_are_bounded_and_disturb_nobody() {
    let home = TestHome::with(&["faulty"]);
    let mut window = open_with_bystander(&home);
    window.click("event flood");
    window.click("print flood");
    assert_bystander_works(&mut window, 1);
    window.until("the flood's end", |window| {
        let last_lines = window.host.plugin("faulty").unwrap().running().unwrap().last_lines();
        last_lines.iter().any(|line| line.starts_with("flood 119999"))
    });
    assert_bystander_works(&mut window, 2);
    assert!(window.host.diagnostics().logs().len() <= 1010);
    for file in ["tabshell.log", "tabshell.old.log"] {
        assert!(std::fs::metadata(home.data(file)).unwrap().len() < (2 << 20) + 5000);
    }
}

#[test]
fn calls_to_a_faulty_service_return_errors_and_importers_work_after_a_restart() {
    let home = TestHome::with(&["faulty"]);
    home.put("peer-a", peer("peer-a", 1, "nobody"));
    let mut window = Window::open(&home);
    window.until("both tabs", |window| window.tabs().len() == 2);
    window.click("peer-a");
    window.click("Ask for panic");
    window.see(&format!("Panicked: {PANIC}"));
    window.click("Ask for loop");
    window.see("Timeout: the plugin faulty gave no answer within 3 s");

    let in_flight =
        call(&window, "faulty/Service", "test.faults", "commit", json!({"fault": "abort"}))
            .unwrap_err();
    assert_eq!(in_flight.kind(), tab_sdk::ErrorKind::Unavailable);
    assert_has(in_flight.to_string(), ABORT);
    window.see_gone("Ask for nothing");
    window.host.restart("faulty");
    window.click("Ask for nothing");
    window.see("call Some(Ok(()))");
}

#[test]
fn panics_in_a_constructor_and_in_a_drop_are_reported() {
    let home = TestHome::with(&["faulty"]);
    let trigger_file = home.write(home.data("data/faulty/constructor"), "panic");
    let mut window = Window::open(&home);
    window.see(&format!("faulty/Service is rejected: its constructor failed: {PANIC}"));
    std::fs::rename(trigger_file, home.data("data/faulty/drop")).unwrap();
    window.click("Restart");
    window.see("Faulty is well");
    window.host.restart("faulty");
    window.see("faulty had a fault");
    window.see("Faulty is well");
}

#[test]
fn malformed_messages_and_meshes_end_only_their_sender() {
    let texture = json!([{"id": 0, "size": [1, 1]}]);
    let mesh = |texture: u32, vertices: u64, indices: u32| json!([{"texture": texture, "clip": [0, 0, 9, 9], "vertices": vertices, "indices": indices}]);
    let tab = |id| Scripted::tab(id, json!([]));
    let cases = [
        (tab("garbage").sending(b"\x03\0\0\0\0\0\0\0{{{"), "a message is malformed"),
        (
            tab("oversized").sending(b"\xff\xff\xff\xff\0\0\0\0"),
            "has 4294967295 bytes, and the limit is",
        ),
        (
            tab("index").drawing(json!({"textures": texture, "meshes": mesh(0, 0, 3)}), &[0; 16]),
            "has the index 0",
        ),
        (
            tab("short").drawing(json!({"textures": texture, "meshes": mesh(0, 9, 0)}), &[0; 4]),
            "the blob is shorter",
        ),
        (
            tab("vast").drawing(json!({"meshes": mesh(0, 1 << 60, 0)}), &[]),
            "vertices, and the limit is",
        ),
        (
            tab("unknown").drawing(json!({"meshes": mesh(5, 0, 0)}), &[]),
            "texture 5, which does not exist",
        ),
        (
            tab("huge").drawing(json!({"textures": [{"id": 0, "size": [99999, 1]}]}), &[]),
            "pixels on a texture's side",
        ),
        (
            tab("patch")
                .drawing(json!({"textures": [{"id": 0, "size": [1, 1], "at": [4, 4]}]}), &[0; 4]),
            "outside texture 0",
        ),
    ];
    let home = TestHome::with(&["widgets"]);
    let cases = cases.map(|(plugin, explanation)| {
        let id = plugin.manifest["id"].as_str().unwrap().to_owned();
        home.put(&id, plugin.build());
        (id, explanation)
    });
    home.ok(&["plugins", "list"]);
    let mut window = Window::open(&home);
    for (id, explanation) in cases {
        window.click(&id);
        window.see(explanation);
    }
    window.click("Widgets");
    assert_bystander_works(&mut window, 1);
}

#[test]
fn cycles_and_orphans_are_removed_from_an_accessibility_tree() {
    let nodes = json!([
        {"id": 1, "role": "window", "children": [2, 2, 1, 99]},
        {"id": 2, "role": "from the future", "label": "Survivor", "children": [1, 2], "labelled_by": [98],
         "selection": {"anchor": [97, 5], "focus": [2, 5]}},
        {"id": 3, "role": "button", "label": "Orphan"},
    ]);
    let home = TestHome::with(&[]);
    let frame = json!({"accessibility": {"root": 1, "focus": 3, "nodes": nodes}});
    home.put("tangle", Scripted::tab("tangle", json!([])).drawing(frame, &[]).build());
    let mut window = Window::open(&home);
    window.see("Survivor");
    assert!(!window.shows("Orphan"));
}

#[test]
fn a_crash_loop_stops_by_itself() {
    let home = TestHome::with(&["widgets"]);
    let crasher =
        Scripted::new("crasher", json!([{"id": "Crasher", "exports": [contract("test.crash")]}]));
    home.put("crasher", crasher.build());
    home.ok(&["plugins", "list"]);
    let mut window = Window::open(&home);
    window.until("the loop to stop", |window| {
        assert!(call(window, "crasher/Crasher", "test.crash", "anything", json!({})).is_err());
        window.shows("It keeps crashing")
    });
    let starts = window
        .host
        .diagnostics()
        .timeline()
        .into_iter()
        .filter(|entry| &*entry.subject == "crasher" && entry.text.starts_with("started"));
    assert_eq!(starts.count(), 3);
}

#[test]
fn helpers_exit_when_the_shell_is_killed_but_a_game_keeps_running() {
    let home = TestHome::with(&["faulty"]);
    home.write(home.data("data/faulty/constructor"), "start a game");
    let temporary = home.path("temporary");
    std::fs::create_dir(&temporary).unwrap();
    let mut command = home.command(&["call", "test.faults", "commit", r#"{"fault": "loop"}"#]);
    let shell = Running(command.env("TMPDIR", &temporary).spawn().unwrap());
    wait_until("the loop", || home.log().contains("about to loop"));
    let helpers = children_of(shell.0.id());
    let log = home.log();
    let (_, after_prefix) = log.split_once("faulty: game ").unwrap();
    let game: u32 = after_prefix.split_once('.').unwrap().0.parse().unwrap();
    assert!(!helpers.is_empty());
    for helper in &helpers {
        signal("-STOP", *helper);
    }

    drop(shell);
    wait_until("the helpers to end", || !helpers.iter().any(|helper| is_alive(*helper)));
    assert!(is_alive(game));
    signal("-KILL", game);
    assert_eq!(std::fs::read_dir(temporary).unwrap().count(), 0);
}
