//! Starting games and counting their play time.

use super::temp_home::TempHome;

fn play(home: &TempHome, title: &str) -> Result<(), String> {
    let session = home.library.start(home.game(title).id, None);
    session.and_then(|session| session.wait()).map_err(|error| error.to_string())
}

#[test]
fn arguments_reach_the_game_without_a_shell() {
    let home = TempHome::new();
    let program = home.script("my games/kite", r#"printf '%s|' "$@" > arguments"#);
    home.add("Kite", &format!("'{program}' \"two words\" $HOME ; touch * `id`"));
    play(&home, "Kite").unwrap();
    assert_eq!(
        std::fs::read_to_string(home.path("my games/arguments")).unwrap(),
        "two words|$HOME|;|touch|*|`id`|"
    );
}

#[test]
fn time_is_counted_while_the_game_runs_and_kept_across_edits() {
    let home = TempHome::new();
    let id = home.add("Kite", &home.script("my games/kite", "sleep 1"));
    let session = home.library.start(id, None).unwrap();
    assert!(play(&home, "Kite").unwrap_err().contains("already running"));
    let edit = home.library.set_favourite(id, true).unwrap();
    session.wait().unwrap();
    home.library.undo(&edit).unwrap();
    home.scan_without_warnings();
    let game = home.game("Kite");
    assert!(game.records[0].timed_seconds >= 1 && game.last_played.is_some());
    assert_eq!(home.library.play_states().of(home.library.snapshot().get(id).unwrap()), None);
}

#[test]
fn a_launchers_time_is_left_to_the_launcher() {
    let home = TempHome::new();
    home.add("Kite", &format!("{} steam://rungameid/10", home.script("launcher", "sleep 1")));
    play(&home, "Kite").unwrap();
    assert_eq!(home.game("Kite").records[0].timed_seconds, 0);
    assert!(home.game("Kite").last_played.is_some());
}

#[test]
fn a_failed_launch_says_why() {
    let home = TempHome::new();
    let cases = [
        (String::new(), "has no command"),
        (home.path("absent").display().to_string(), "absent was not found"),
        (home.write("plain", "").display().to_string(), "plain is not executable"),
        (
            home.script("crash", "echo libkite.so is missing >&2; exit 3"),
            "(exit status: 3). It said: libkite.so is missing",
        ),
    ];
    for (index, (command, cause)) in cases.into_iter().enumerate() {
        let title = format!("Game {index}");
        let id = home.add(&title, &command);
        let error = play(&home, &title).unwrap_err();
        assert!(error.starts_with(&title) && error.contains(cause), "{error}");
        assert_eq!(home.library.play_states().of(home.library.snapshot().get(id).unwrap()), None);
    }
}

#[test]
fn the_chosen_launch_becomes_the_default() {
    let home = TempHome::new();
    let id = home.add("Kite", "true");
    home.add("Kite", "false");
    assert!(play(&home, "Kite").is_err());
    home.library.start(id, Some(home.game("Kite").records[0].id)).unwrap().wait().unwrap();
    assert_eq!(play(&home, "Kite"), Ok(()));
}

#[cfg(target_os = "linux")] // Shell scripts stand in for games.
#[test]
fn time_is_counted_after_the_start_script_exits() {
    let home = TempHome::new();
    let game = "sh -c 'sleep 0.7; touch ended'";
    let starters = [
        format!("{game} &"),
        format!("setsid {game} 2>&- &"),
        format!("env -i /bin/{game} &"),
        format!("(sleep 0.2; {game} &) &"),
    ];
    for (index, starter) in starters.iter().enumerate() {
        let title = format!("Game {index}");
        home.add(&title, &home.script(&format!("{index}/start"), starter));
        play(&home, &title).unwrap();
        assert!(home.path(format!("{index}/ended")).exists(), "{starter}");
        assert!(home.game(&title).records[0].timed_seconds >= 1, "{starter}");
    }
}

#[cfg(target_os = "linux")] // Shell scripts stand in for games.
#[test]
fn a_steam_client_that_the_game_started_is_not_waited_for() {
    let home = TempHome::new();
    let client = home.script("kite/steam", "touch up; timeout 30 sh -c 'until [ -e stop ] || [ ! -e up ]; do sleep 0.1; done'; touch ended");
    home.add(
        "Kite",
        &home.script("kite/start", &format!("{client} & until [ -e up ]; do sleep 0.1; done")),
    );
    play(&home, "Kite").unwrap();
    assert!(!home.path("kite/ended").exists());
    home.write("kite/stop", "");
}
