//! Retakes the pictures in `docs/`: the real app under Xvfb, on a sample library in a scratch home.

use crate::{Result, output, release::Release, root, run, system_packages, target};
use std::{
    fs,
    io::{BufRead as _, BufReader},
    path::Path,
    process::{Child, Command, Stdio},
    thread::sleep,
    time::{Duration, SystemTime},
};

/// Title and minutes played.
const GAMES: [(&str, u32); 14] = [
    ("Celeste", 1260),
    ("Hollow Knight", 3480),
    ("Portal 2", 940),
    ("Stardew Valley", 5210),
    ("Outer Wilds", 1490),
    ("Hades", 2750),
    ("Into the Breach", 610),
    ("Return of the Obra Dinn", 520),
    ("Factorio", 7320),
    ("Disco Elysium", 1830),
    ("Baba Is You", 380),
    ("Tunic", 0),
    ("Slay the Spire", 4100),
    ("A Short Hike", 130),
];
const WISHES: [(&str, &str); 4] = [
    ("Animal Well", "15 EUR"),
    ("Balatro", "10 EUR"),
    ("Cocoon", "12.50 EUR"),
    ("Tunic", "14 EUR"),
];

struct StopOnDrop(Child);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        let _ = Command::new("kill").arg(self.0.id().to_string()).status();
        let _ = self.0.wait();
    }
}

pub fn take() -> Result {
    system_packages::require(system_packages::SCREENSHOTS)?;
    let executable = Release::native()?.executable();
    let home = target()?.join("screenshots");
    if home.exists() {
        fs::remove_dir_all(&home)?;
    }
    sample_steam(&home.join(".local/share/Steam"))?;
    let mut server = StopOnDrop(
        Command::new("Xvfb")
            .args(["-displayfd", "1", "-screen", "0", "1200x780x24"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?,
    );
    let number = BufReader::new(server.0.stdout.take().ok_or("no pipe")?)
        .lines()
        .next()
        .ok_or("Xvfb did not start")??;
    let command = |program: &Path, arguments: &[&str]| {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap_or_default());
        command
            .env("HOME", &home)
            .env("XDG_DATA_DIRS", &home)
            .env("DISPLAY", format!(":{number}"))
            .env("WINIT_X11_SCALE_FACTOR", "1");
        command
    };
    for (title, price) in WISHES {
        output(&mut command(&executable, &["wishlist", "add", title, "--target", price]))?;
    }

    let _app = StopOnDrop(command(&executable, &[]).spawn()?);
    let xdotool = |arguments: &[&str]| run(&mut command("xdotool".as_ref(), arguments));
    let save_screenshot = |name: &str| {
        sleep(Duration::from_secs(2));
        run(command("import".as_ref(), &["-window", "root", "-strip"])
            .arg(root().join(format!("docs/{name}.png"))))
    };
    xdotool(&[
        "search",
        "--sync",
        "--onlyvisible",
        "--name",
        "^Tabshell$",
        "windowfocus",
        "--sync",
        "mousemove",
        "900",
        "14",
        "sleep",
        "2",
    ])?;
    xdotool(&["key", "ctrl+2", "sleep", "1", "key", "Right", "key", "Right"])?;
    save_screenshot("games")?;
    xdotool(&["key", "ctrl+3", "sleep", "1", "key", "F12"])?;
    save_screenshot("inspector")
}

fn sample_steam(steam: &Path) -> Result {
    let now = SystemTime::UNIX_EPOCH.elapsed()?.as_secs();
    let mut times = String::new();
    for ((title, minutes), id) in GAMES.into_iter().zip(9_000_001u64..) {
        fs::create_dir_all(steam.join("steamapps/common").join(title))?;
        let manifest = format!(
            r#""AppState" {{ "appid" "{id}" "name" "{title}" "installdir" "{title}" "StateFlags" "4" }}"#
        );
        fs::write(steam.join(format!("steamapps/appmanifest_{id}.acf")), manifest)?;
        let played = if minutes == 0 { 0 } else { now - id % 100 * 86_400 };
        times += &format!(r#""{id}" {{ "Playtime" "{minutes}" "LastPlayed" "{played}" }} "#);
    }
    fs::create_dir_all(steam.join("userdata/1/config"))?;
    let config = format!(
        r#""UserLocalConfigStore" {{ "Software" {{ "Valve" {{ "Steam" {{ "apps" {{ {times} }} }} }} }} }}"#
    );
    Ok(fs::write(steam.join("userdata/1/config/localconfig.vdf"), config)?)
}
