//! Which processes are a running game: for its time, its state, and Stop.

use super::driver;
use super::host::host_with;
use super::temp_home::{STEAM, TempHome};
use super::wait::wait_until;
use crate::library::PlayState;
use std::process::{Child, Command};
use std::thread::JoinHandle;
use tab_sdk::prelude::ActionSource;
use tab_sdk::testing::{Queryable as _, wait_for};

const RUNNING: Option<PlayState> = Some(PlayState::Running { can_stop: true });

/// Writes a program that creates `NAME.up` and runs until that file is gone, as it is after the
/// test. After about a minute it gives up, and creates `NAME.ended`.
fn app(home: &TempHome, path: &str, first: &str) -> String {
    let wait = r#"for i in $(seq 600); do [ -e "$0.up" ] || exit 0; sleep 0.1; done"#;
    home.script(path, &format!("{first}\necho $$ > \"$0.up\"\n{wait}\ntouch \"$0.ended\""))
}

fn until_up(app: &str) -> String {
    format!("until [ -s '{app}.up' ]; do sleep 0.05; done")
}

fn is_alive(app: &str) -> bool {
    let id = std::fs::read_to_string(format!("{app}.up")).unwrap_or_default();
    let command = std::fs::read_to_string(format!("/proc/{}/cmdline", id.trim()));
    !id.is_empty() && command.is_ok_and(|command| command.contains(app))
}

fn follow(home: &TempHome, title: &str) -> JoinHandle<()> {
    let session = home.library.start(home.game(title).id, None).unwrap();
    std::thread::spawn(move || session.follow().unwrap())
}

fn state(home: &TempHome, title: &str) -> Option<PlayState> {
    home.library.play_states().of(&home.game(title))
}

/// A process that the test started, and ends.
struct Started(Child);

impl Drop for Started {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn an_app_that_the_game_opened_is_not_waited_for() {
    let home = TempHome::new();
    let helper = app(&home, "surf/helper", "");
    let browser = app(&home, "surf/surf", &format!("(setsid {helper} &); {}", until_up(&helper)));
    let reader = app(&home, "reader/reader", "");
    let handler = app(&home, "kite/kite_crashpad_handler", "");
    let cases = [
        (&browser, format!("(setsid {browser} https://example.org/survey &)")),
        (&reader, format!("{reader} manual.pdf &")),
        (&handler, format!("(setsid {handler} &)")),
    ];
    for (index, (app, line)) in cases.into_iter().enumerate() {
        let title = format!("Game {index}");
        home.add(
            &title,
            &home.script(&format!("kite/{index}"), &format!("{line}\n{}", until_up(app))),
        );
        follow(&home, &title).join().unwrap();
        assert!(is_alive(app) && is_alive(&helper), "{line}");
    }
}

#[test]
fn an_installed_program_that_ran_beside_the_game_is_not_waited_for() {
    let home = TempHome::new();
    let chat = "timeout 60 sh -c 'while [ -e up ]; do sleep 0.1; done' &";
    home.add(
        "Kite",
        &home.script("kite/start", &format!("touch up\n{chat}\necho $! > id\nsleep 1")),
    );
    follow(&home, "Kite").join().unwrap();
    let id = std::fs::read_to_string(home.path("kite/id")).unwrap();
    assert!(
        std::fs::read_to_string(format!("/proc/{}/cmdline", id.trim())).unwrap().contains("up")
    );
}

#[test]
fn a_game_is_timed_even_if_its_starter_lingers() {
    let home = TempHome::new();
    for (index, folder) in ["0", "elsewhere"].into_iter().enumerate() {
        let game = home.script(&format!("{folder}/engine"), r#"sleep 2; touch "$0.ended""#);
        let title = format!("Game {index}");
        home.add(
            &title,
            &home.script(&format!("{index}/start"), &format!("setsid {game} & sleep 1")),
        );
        follow(&home, &title).join().unwrap();
        assert!(home.path(format!("{folder}/engine.ended")).exists(), "{folder}");
    }
}

#[test]
fn stop_asks_then_forces_the_whole_game_and_spares_a_browser() {
    let home = TempHome::new();
    let polite = app(&home, "kite/polite", "trap 'touch saved; exit' TERM");
    let stubborn = app(&home, "kite/stubborn", "trap '' TERM");
    let browser = app(&home, "surf/surf", "");
    let start = format!("{browser} https://example.org &\nsetsid {stubborn} &\n{polite}");
    let id = home.add("Kite", &home.script("kite/start", &start));
    let play = follow(&home, "Kite");
    wait_until(|| [&polite, &stubborn, &browser].into_iter().all(|app| is_alive(app)));
    assert_eq!(state(&home, "Kite"), RUNNING);

    home.library.stop(id).unwrap();
    play.join().unwrap();
    assert!(home.path("kite/saved").exists());
    assert_eq!([&polite, &stubborn, &browser].map(|app| is_alive(app)), [false, false, true]);
    assert!(!home.path("kite/stubborn.ended").exists());
    assert_eq!(state(&home, "Kite"), None);
}

#[test]
fn a_command_that_is_itself_a_launcher_is_not_stopped() {
    let home = TempHome::new();
    let client = app(&home, "bin/steam", "");
    let id = home.add("Kite", &format!("{client} -bigpicture"));
    let play = follow(&home, "Kite");
    wait_until(|| is_alive(&client));
    assert_eq!(state(&home, "Kite"), Some(PlayState::Running { can_stop: false }));
    home.library.stop(id).unwrap();
    assert!(is_alive(&client));
    home.remove("bin/steam.up");
    play.join().unwrap();
}

#[test]
fn a_launchers_game_is_starting_until_its_process_appears() {
    let home = TempHome::new();
    let reaper = home.script("steam/reaper", r#"shift 3; "$@"; exit"#);
    // The ids include this process's, because every process on the machine is looked at.
    let id = u64::from(std::process::id()) + 900_000_000;
    let shortcut = id << 32 | 0x0200_0000;
    let steam = format!("{reaper} SteamLaunch AppId={id} --");
    let cases = [
        (format!("steam://rungameid/{id}"), steam.clone()),
        (format!("steam://rungameid/{shortcut}"), steam),
        (format!("heroic://launch/gog/{id}"), format!("env HEROIC_APP_NAME={id}")),
    ];
    for (index, (link, wrapper)) in cases.into_iter().enumerate() {
        let title = format!("Game {index}");
        let launcher = app(&home, &format!("{index}/launcher"), "");
        let game = app(&home, &format!("{index}/game"), "");
        let other = app(&home, &format!("{index}/other"), "");
        let run = |line: String| {
            let words: Vec<_> = line.split(' ').collect();
            Started(Command::new(words[0]).args(&words[1..]).spawn().unwrap())
        };
        let game_id = home.add(&title, &format!("{launcher} {link}"));
        let play = follow(&home, &title);
        let _other =
            run(format!("{} {other}", wrapper.replace(&format!("={id}"), &format!("={id}0"))));
        wait_until(|| is_alive(&launcher) && is_alive(&other));
        assert_eq!(state(&home, &title), Some(PlayState::Starting));
        assert!(home.library.start(game_id, None).is_err());

        let _game = run(format!("{wrapper} {game}"));
        wait_until(|| state(&home, &title) == RUNNING && is_alive(&game));
        home.library.stop(game_id).unwrap();
        play.join().unwrap();
        assert_eq!([&game, &launcher, &other].map(|app| is_alive(app)), [false, true, true]);
        assert_eq!(home.game(&title).records[0].timed_seconds, 0);
    }
}

#[test]
fn starting_lapses_if_the_game_cannot_be_seen() {
    let home = TempHome::new();
    home.add("Kite", "true itch://caves/1/launch");
    let play = follow(&home, "Kite");
    assert_eq!(state(&home, "Kite"), Some(PlayState::Starting));
    play.join().unwrap();
    assert_eq!(state(&home, "Kite"), None);
}

#[test]
fn a_play_follows_a_scan_and_a_merge() {
    let home = TempHome::new();
    let game = app(&home, "kite/kite", "sleep 0.6");
    let id = home.add("Kite", &game);
    let play = follow(&home, "Kite");
    home.manifest(STEAM, 10, "Moth");
    home.scan_without_warnings();
    home.library.merge(home.game("Moth").id, id).unwrap();
    assert_eq!(state(&home, "Moth"), RUNNING);
    wait_until(|| is_alive(&game));
    home.remove("kite/kite.up");
    play.join().unwrap();
    assert!(home.game("Moth").plays().any(|play| play.seconds > 0));
}

#[test]
fn the_tab_and_the_palette_ignore_repeats_and_offer_stop() {
    let (home, host) = host_with(&[]);
    let game = app(&home, "kite/kite", "echo start >> starts");
    super::host::run(&host, &["add", "Kite", &game]).unwrap();
    let palette = host.get::<dyn ActionSource>().unwrap();
    let play = palette.actions("kite").unwrap().remove(0);
    let mut tab = driver::open(&host);
    for _ in 0..2 {
        tab.key_press(tab_sdk::egui::Key::Enter);
        tab.step();
        palette.perform(&play.id).unwrap();
    }
    wait_for(&mut tab, "Stop");
    wait_until(|| is_alive(&game));
    let offered = palette.actions("kite").unwrap().into_iter().map(|action| action.title);
    assert_eq!(offered.collect::<Vec<_>>(), ["Kite is running", "Stop Kite"]);

    tab.run_steps(2);
    tab.get_by_label("Stop").click();
    tab.step();
    wait_until(|| palette.actions("kite").unwrap()[0].title == "Play Kite");
    assert!(!is_alive(&game) && !home.path("kite/kite.ended").exists());
    assert_eq!(std::fs::read_to_string(home.path("kite/starts")).unwrap(), "start\n");
    assert!(host.record().notifications.is_empty());
}
