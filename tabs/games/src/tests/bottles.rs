//! Bottles' own play time, and what it can run.

use super::temp_home::TempHome;
use crate::clock::now;
use crate::library::Status;
use serde_json::{Value, json};

const BOTTLES: &str = ".local/share/bottles";

impl TempHome {
    /// Writes the bottle "Cellar". Each program is a name, a file on `C:` and its arguments.
    fn bottle(&self, programs: &[(&str, &str, &str)]) {
        self.program("bottles-cli");
        let program = |(id, (name, file, arguments)): (usize, &(&str, &str, &str))| {
            let path = self.write(format!("{BOTTLES}/bottles/c/drive_c/x/{file}"), "");
            (id.to_string(), json!({"id": id, "name": name, "path": path, "arguments": arguments}))
        };
        let programs: Value = programs.iter().enumerate().map(program).collect();
        self.json(
            format!("{BOTTLES}/bottles/c/bottle.yml"),
            json!({"Name": "Cellar", "External_Programs": programs}),
        );
    }

    fn bottles_time(&self, file: &str, seconds: u64, last_played: i64) {
        self.database(&format!("{BOTTLES}/process_metrics.sqlite"), &format!(
            r"CREATE TABLE IF NOT EXISTS playtime_totals (bottle_id, program_path PRIMARY KEY, total_seconds, last_played);
            REPLACE INTO playtime_totals VALUES ('Cellar', 'C:\x\{file}', {seconds}, {last_played})"));
    }
}

#[test]
fn a_play_that_both_bottles_and_tabshell_timed_counts_once() {
    let home = TempHome::new();
    let today = now();
    home.bottle(&[("Kite", "kite.exe", "")]);
    home.bottles_time("kite.exe", 7200, today - 90_000);
    home.shortcuts(&[(Some(1), "Mirror", "bottles-cli run -b Cellar -p Kite")]);
    home.steam_minutes(1, 1, 30);
    home.scan_without_warnings();
    assert_eq!((home.titles().len(), home.game("Kite").playtime_minutes), (1, 120));

    let record = home.game("Kite").records[0].id;
    home.database(
        "data/library.db",
        &format!(
            "UPDATE records SET timed_seconds = 1800 WHERE id = {record};
        INSERT INTO plays (record, started, seconds) VALUES ({record}, {today} - 3600, 1800)"
        ),
    );
    let scan = || {
        home.scan_without_warnings();
        let game = home.game("Kite");
        (game.playtime_minutes, game.plays().map(|play| play.seconds).sum::<u64>())
    };
    assert_eq!(scan(), (150, 1800));
    home.bottles_time("kite.exe", 9000, today - 1800);
    assert_eq!(scan(), (150, 1800));
    // This play was started in Bottles.
    home.bottles_time("kite.exe", 9600, today);
    assert_eq!(scan(), (160, 2400));
}

#[test]
fn launchers_are_left_out_but_not_the_games_that_they_start() {
    let home = TempHome::new();
    home.bottle(&[
        ("Blizzard", "Battle.net Launcher.exe", ""),
        ("Kite", "Battle.net Launcher.exe", "--game kite"),
        ("Moth", "a.exe", ""),
        ("Moth", "b.exe", ""),
    ]);
    home.bottles_time("Battle.net Launcher.exe", 600, 0);
    home.scan_without_warnings();
    assert_eq!(
        (home.titles(), home.game("Kite").playtime_minutes),
        (vec!["Kite".into(), "Moth".into()], 0)
    );
    let second = format!("{:?}", home.game("Moth").records[1].launch());
    assert!(second.contains(r#""--program-id", "3""#), "{second}");
}

#[test]
fn umu_games_run_once_they_are_ready() {
    let home = TempHome::new();
    home.bottle(&[]);
    for (id, name, state) in [("a", "Kite", "ready"), ("b", "Moth", "failed")] {
        let settings = json!({"name": name, "state": state, "executable": home.write("a.exe", "")});
        home.json(format!("{BOTTLES}/umu/games/{id}/game.yml"), settings);
    }
    home.json(
        format!("{BOTTLES}/library.yml"),
        json!({"e": {"source_id": "a", "thumbnail": "umu-grid:k.png"}}),
    );
    let cover = home.write(format!("{BOTTLES}/umu/covers/k.png"), "");
    home.scan_without_warnings();
    assert_eq!(home.launch_command("Kite"), "bottles-cli|umu|run|--game|a");
    assert_eq!(
        (home.game("Kite").cover.clone(), home.game("Moth").status),
        (Some(cover), Status::NotInstalled)
    );
    home.write(format!("{BOTTLES}/umu/games/a/game.yml"), "state: ready");
    assert!(home.scan().concat().contains("names no game"));
    assert_eq!(home.game("Kite").status, Status::Unavailable);
}
