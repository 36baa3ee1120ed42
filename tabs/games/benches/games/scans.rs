//! Measures scans of Steam's files into an empty library. Each run has its own process.

use crate::fixtures::{host, median, title};
use std::io::Write as _;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use tab_games::bench::{Hub, Machine, SourceReader, System};

const RUNS: usize = 9;
const STEAM: &str = ".local/share/Steam";
const FIRST_APP: usize = 5_000_000;
/// If this variable is set, the program runs as the child process and scans that home folder.
pub const SCAN_HOME: &str = "TAB_GAMES_BENCH_HOME";

/// A temporary home folder with generated Steam files.
pub struct SteamHome {
    folder: tempfile::TempDir,
    games: usize,
}

/// The medians of several runs. Memory is resident memory, and is NaN on systems without `/proc`.
pub struct Measurements {
    pub first_ms: f64,
    pub second_ms: f64,
    /// How much the first scan raised the peak.
    pub growth_mb: f64,
    /// The peak of the whole process.
    pub peak_mb: f64,
}

/// A Steam with only the manifests of installed games.
pub fn manifests(manifests: usize) -> SteamHome {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join(STEAM).join("steamapps");
    std::fs::create_dir_all(&folder).unwrap();
    for index in 0..manifests {
        let appid = FIRST_APP + index;
        let title = title(index);
        let text = format!(
            r#""AppState" {{ "appid" "{appid}" "Universe" "1" "name" "{title}" "StateFlags" "4" "installdir" "{title}"
                "LastUpdated" "1700000000" "SizeOnDisk" "123456789" "buildid" "1234567" "AutoUpdateBehavior" "0"
                "InstalledDepots" {{ "1" {{ "manifest" "1234567890123456789" "size" "123456789" }} }}
                "UserConfig" {{ "language" "english" }} }}"#
        );
        std::fs::write(folder.join(format!("appmanifest_{appid}.acf")), text).unwrap();
        std::fs::create_dir_all(folder.join("common").join(title)).unwrap();
    }
    SteamHome { folder: home, games: manifests }
}

/// Installed games with play time and covers, among four times as many apps in `appinfo.vdf`.
pub fn whole_library(games: usize, appinfo_bytes: usize) -> SteamHome {
    let home = manifests(games);
    let create = |path: &str| {
        let path = home.folder.path().join(STEAM).join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::io::BufWriter::new(std::fs::File::create(path).unwrap())
    };
    let mut usage = create("userdata/1/config/localconfig.vdf");
    write!(usage, "Store {{ Software {{ Valve {{ Steam {{ apps {{").unwrap();
    for appid in FIRST_APP..FIRST_APP + games {
        writeln!(usage, r#""{appid}" {{ "LastPlayed" "1700000000" "Playtime" "90" "cloud" {{ "last_sync_state" "synchronized" }} }}"#).unwrap();
        create(&format!("appcache/librarycache/{appid}/{appid:040}/library_capsule.jpg"));
    }
    write!(usage, "}} }} }} }} }}").unwrap();

    let mut appinfo = create("appcache/appinfo.vdf");
    appinfo.write_all(b"(DV\x07\x01\0\0\0").unwrap();
    let depot = "\x001234\0\x01gid\x001234567890123456789\0\x01size\x00123456789\0\x08";
    let depots = depot.repeat(appinfo_bytes.div_ceil(4 * games * depot.len()));
    for index in 0..4 * games {
        let common = format!(
            "\x01type\0Game\0\x01name\0{}\0\0genres\0\x010\x001\0\x08\x01steam_release_date\x001700000000\0",
            title(index)
        );
        let studio = format!(
            "\0associations\0\x000\0\x01type\0developer\0\x01name\0Studio {index}\0\x08\x08"
        );
        let entry = format!(
            "{}\0appinfo\0\0common\0{common}{studio}\x08\0depots\0{depots}\x08\x08\x08",
            "\0".repeat(60)
        );
        for number in [FIRST_APP + index, entry.len()] {
            appinfo.write_all(&(number as u32).to_le_bytes()).unwrap();
        }
        appinfo.write_all(entry.as_bytes()).unwrap();
    }
    home
}

/// Measures each home. Their runs are interleaved, so that other load on the machine affects them
/// equally.
pub fn measure_interleaved<const N: usize>(homes: [SteamHome; N]) -> [Measurements; N] {
    let mut runs = homes.each_ref().map(|_| Vec::new());
    for _ in 0..RUNS {
        for (home, runs) in homes.iter().zip(&mut runs) {
            let mut child = Command::new(std::env::current_exe().unwrap());
            let child = child.env(SCAN_HOME, home.folder.path()).output().unwrap();
            let words = String::from_utf8_lossy(&child.stdout);
            let measurements: Vec<f64> =
                words.split_whitespace().map(|word| word.parse().unwrap()).collect();
            assert_eq!(measurements.get(4), Some(&(home.games as f64)), "{child:?}");
            runs.push(measurements);
        }
    }
    runs.map(|runs| {
        let median_of = |column: usize| median(runs.iter().map(|run| run[column]).collect());
        Measurements {
            first_ms: median_of(0),
            second_ms: median_of(1),
            growth_mb: median_of(2),
            peak_mb: median_of(3),
        }
    })
}

/// Prints the [`Measurements`] of one run, and then the number of games found.
pub fn scan_and_report(home: &Path) {
    let machine = Machine::rooted_at(home, System::Linux);
    let host = host(move |request, known| SourceReader::Steam.scan(&machine, request, known));
    let hub = host.get::<Hub>().unwrap();
    let library = hub.library().unwrap();
    let before = peak_megabytes();
    let timed_scan = || {
        let start = Instant::now();
        assert_eq!(hub.scan().unwrap().warnings, [""; 0]);
        (start.elapsed().as_secs_f64() * 1000.0, peak_megabytes())
    };
    let (first, grown) = timed_scan();
    let (second, peak) = timed_scan();
    println!("{first} {second} {} {peak} {}", grown - before, library.snapshot().games.len());
}

fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok()
    });
    kilobytes.map_or(f64::NAN, |kilobytes| kilobytes * 1024.0 / 1e6)
}
