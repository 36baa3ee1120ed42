//! Measures the Games tab against its speed targets: `cargo bench -p tab-games`.

use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::time::Instant;
use tab_contracts::{GameSource, ScanRequest, SourceGame, SourceScan};
use tab_games::bench::{GamesTab, Hub, Machine, Reader, System};
use tab_sdk::egui::{self, Event, Key};
use tab_sdk::testing::{Harness, Queryable as _, TestHost, wait_for};

const FRAMES: usize = 400;
const SCAN_RUNS: usize = 9;
const FRAME_AT_60_HZ_MS: f64 = 1000.0 / 60.0;
/// Makes this program the child process that scans the home folder it names.
const SCAN_HOME: &str = "TAB_GAMES_BENCH_HOME";

struct Source<F>(F);

impl<F: Fn(&ScanRequest) -> SourceScan + Send + Sync + 'static> GameSource for Source<F> {
    fn scan(&self, request: ScanRequest) -> tab_sdk::Result<SourceScan> {
        Ok(self.0(&request))
    }
}

fn main() {
    if let Some(home) = std::env::var_os(SCAN_HOME) {
        return scan_and_report(home.as_ref());
    }
    println!("{:<44} {:>12} {:>12} {:>7}  target", "", "small", "large", "ratio");
    let (_hosts, mut tabs): (Vec<_>, Vec<_>) = [500, 50_000].map(open_tab).into_iter().unzip();
    for layout in ["Cover grid", "Table"] {
        compare(
            &format!("{layout} scroll frame, 500 / 50,000"),
            "ms",
            scrolling(&mut tabs, layout),
            1.2,
        );
    }
    let slowest = slowest_keystroke(&mut tabs[1]);
    let ratio = slowest / FRAME_AT_60_HZ_MS;
    let name = "Slowest search keystroke, 50,000";
    println!(
        "{name:<44} {:>12} {slowest:>9.2} ms {ratio:>6.2}x  1x a 60 Hz frame {}",
        "",
        verdict(ratio <= 1.0)
    );

    let [small, large] = first_scans([1_000, 10_000]);
    compare("First scan time, 1,000 / 10,000 manifests", "ms", [small[0], large[0]], 12.0);
    compare("First scan memory, 1,000 / 10,000 manifests", "MB", [small[1], large[1]], 12.0);
}

fn compare(name: &str, unit: &str, [small, large]: [f64; 2], target: f64) {
    let ratio = large / small;
    if ratio.is_nan() {
        return println!("{name:<44} not measured on this system");
    }
    println!(
        "{name:<44} {small:>9.2} {unit} {large:>9.2} {unit} {ratio:>6.2}x  {target}x {}",
        verdict(ratio <= target)
    );
}

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn title(index: usize) -> String {
    const WORDS: [&str; 11] = [
        "Hollow", "Star", "Café", "Legend", "Iron", "Garden", "Night", "Voyage", "Über", "Kingdom",
        "Echo",
    ];
    format!(
        "{} {} of the {} {index:05}",
        WORDS[index % 11],
        WORDS[index / 11 % 11],
        WORDS[index / 121 % 11]
    )
}

fn host(scan: impl Fn(&ScanRequest) -> SourceScan + Send + Sync + 'static) -> TestHost {
    TestHost::new().with::<dyn GameSource>(Arc::new(Source(scan))).with_part::<Hub>()
}

fn open_tab(games: usize) -> (TestHost, Harness<'static, GamesTab>) {
    let game = |index: usize| SourceGame {
        id: index.to_string(),
        title: title(index),
        installed: true,
        playtime_minutes: Some(index as u64 % 500),
        ..Default::default()
    };
    let host =
        host(move |_| SourceScan { games: (0..games).map(game).collect(), ..Default::default() });
    let mut tab = host.tab::<GamesTab>();
    tab.set_size(egui::vec2(1280.0, 800.0));
    wait_for(&mut tab, "Scan complete");
    (host, tab)
}

/// One frame in milliseconds, from input to meshes, with the accessibility tree.
fn frame(tab: &mut Harness<'_, GamesTab>, events: impl IntoIterator<Item = Event>) -> f64 {
    tab.input_mut().events.extend(events);
    let start = Instant::now();
    tab.step();
    std::hint::black_box(tab.ctx.tessellate(tab.output().shapes.clone(), 1.0));
    start.elapsed().as_secs_f64() * 1000.0
}

/// The median frame of each tab. They take turns, so that other load weighs on both alike.
fn scrolling(tabs: &mut [Harness<'_, GamesTab>], layout: &str) -> [f64; 2] {
    for tab in &mut *tabs {
        tab.get_by_label(layout).click();
        tab.run_steps(3);
        frame(tab, [Event::PointerMoved(egui::pos2(400.0, 400.0))]);
    }
    let shown = |tab: &Harness<'_, GamesTab>| {
        tab.get_all_by_role(egui::Role::ListBoxOption).next().map(|game| format!("{game:?}"))
    };
    let before = shown(&tabs[1]);
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..FRAMES {
        for (tab, times) in tabs.iter_mut().zip(&mut times) {
            let wheel = Event::MouseWheel {
                unit: egui::MouseWheelUnit::Point,
                delta: egui::vec2(0.0, -24.0),
                phase: egui::TouchPhase::Move,
                source: egui::MouseWheelSource::Unknown,
                modifiers: Default::default(),
            };
            times.push(frame(tab, [wheel]));
        }
    }
    assert_ne!(shown(&tabs[1]), before, "the games did not scroll");
    times.map(median)
}

/// Types a search and deletes it, several times. Each keystroke counts by its median.
fn slowest_keystroke(tab: &mut Harness<'_, GamesTab>) -> f64 {
    const SEARCH: &str = "e cafe night 12";
    tab.get_by_label("Cover grid").click();
    tab.run_steps(2);
    tab.get_by_label("Search games").focus();
    tab.run_steps(2);
    let backspace = |pressed| Event::Key {
        key: Key::Backspace,
        physical_key: None,
        pressed,
        repeat: false,
        modifiers: Default::default(),
    };
    let mut times = vec![Vec::new(); 2 * SEARCH.len()];
    for _ in 0..5 {
        let (typing, deleting) = times.split_at_mut(SEARCH.len());
        for (letter, times) in SEARCH.chars().zip(typing) {
            times.push(frame(tab, [Event::Text(letter.into())]));
        }
        tab.get_by_label_contains("of 50,000 games");
        for times in deleting {
            times.push(frame(tab, [backspace(true), backspace(false)]));
        }
    }
    times.into_iter().map(median).fold(0.0, f64::max)
}

fn steam_home(manifests: usize) -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join(".local/share/Steam/steamapps");
    std::fs::create_dir_all(&folder).unwrap();
    for index in 0..manifests {
        let (appid, title) = (5_000_000 + index, title(index));
        let text = format!(
            r#""AppState" {{ "appid" "{appid}" "Universe" "1" "name" "{title}" "StateFlags" "4" "installdir" "{title}"
                "LastUpdated" "1700000000" "SizeOnDisk" "123456789" "buildid" "1234567" "AutoUpdateBehavior" "0"
                "InstalledDepots" {{ "1" {{ "manifest" "1234567890123456789" "size" "123456789" }} }}
                "UserConfig" {{ "language" "english" }} }}"#
        );
        std::fs::write(folder.join(format!("appmanifest_{appid}.acf")), text).unwrap();
    }
    home
}

/// The median milliseconds and megabytes of reading manifests into an empty library, by size.
/// The sizes take turns, so that other load weighs on both alike.
fn first_scans(sizes: [usize; 2]) -> [[f64; 2]; 2] {
    let mut cases =
        sizes.map(|manifests| (manifests, steam_home(manifests), Vec::new(), Vec::new()));
    for _ in 0..SCAN_RUNS {
        for (manifests, home, times, memory) in &mut cases {
            let child = Command::new(std::env::current_exe().unwrap())
                .env(SCAN_HOME, home.path())
                .output()
                .unwrap();
            let figures: Vec<f64> = String::from_utf8_lossy(&child.stdout)
                .split_whitespace()
                .map(|word| word.parse().unwrap())
                .collect();
            assert_eq!(figures.get(2), Some(&(*manifests as f64)), "{child:?}");
            times.push(figures[0]);
            memory.push(figures[1]);
        }
    }
    cases.map(|(_, _, times, memory)| [median(times), median(memory)])
}

/// Prints the milliseconds, the growth of the peak resident memory, and the games found.
fn scan_and_report(home: &Path) {
    let machine = Machine::rooted_at(home, System::Linux);
    let host = host(move |request| Reader::Steam.scan(&machine, request, None).scan);
    let hub = host.get::<Hub>().unwrap();
    let library = hub.stored().unwrap();
    let (memory, start) = (peak_megabytes(), Instant::now());
    hub.scan().unwrap();
    println!(
        "{} {} {}",
        start.elapsed().as_secs_f64() * 1000.0,
        peak_megabytes() - memory,
        library.shelf().games.len()
    );
}

/// Not a number where there is no `/proc`.
fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok()
    });
    kilobytes.map_or(f64::NAN, |kilobytes| kilobytes * 1024.0 / 1e6)
}
