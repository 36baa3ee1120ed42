//! Measures the wishlist against its speed targets: `cargo bench -p tab-wishlist`.

use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tab_sdk::egui::{self, Event, Modifiers, MouseWheelUnit, TouchPhase};
use tab_sdk::testing::{Harness, TestHost};
use tab_wishlist::bench::{
    OwnedGames, PriceChecks, WishlistStore, WishlistTab, add_pages, import, steam_at,
};

const IMPORT_RUNS: usize = 7;
const FRAMES: usize = 1_000;
const CHILD_FLAG: &str = "--import-once";

/// Whether a benchmark's games have covers and release dates.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Covers {
    Without,
    With,
}

fn main() {
    let arguments: Vec<_> = std::env::args().collect();
    if let [_, flag, file] = arguments.as_slice()
        && flag == CHILD_FLAG
    {
        return import_once(Path::new(file));
    }
    let folder = tempfile::tempdir().unwrap();
    let [tiny, small, large] = [100, 10_000, 100_000].map(|rows| table(folder.path(), rows));

    // The small and large runs alternate, so that load on the machine affects both equally.
    let imports: Vec<_> =
        (0..IMPORT_RUNS).map(|_| [&small, &large].map(|file| import_in_child(file))).collect();
    let steam = serve_covers();
    let scroll = |lists: [(&PathBuf, Covers); 2]| {
        let mut tabs = lists.map(|(file, covers)| open_tab(file, &steam, covers));
        let both = |frame| tabs.each_mut().map(|(_, tab)| scroll_frame(tab, frame));
        (0..FRAMES).map(both).collect()
    };
    let plain = scroll([(&tiny, Covers::Without), (&large, Covers::Without)]);
    let covered = scroll([(&tiny, Covers::With), (&large, Covers::With)]);
    let either = scroll([(&large, Covers::Without), (&large, Covers::With)]);

    println!("{:<46}{:>10}{:>10}{:>8}  target", "median", "small", "large", "ratio");
    let times = imports.iter().map(|run| run.map(|(time, _)| time));
    let memory = imports.iter().map(|run| run.map(|(_, memory)| memory));
    report("import 10,000 / 100,000 rows, ms", times.collect(), 12.0);
    report("its growth of peak resident memory, MB", memory.collect(), 12.0);
    report("scrolling frame, 100 / 100,000 games, ms", plain, 1.2);
    report("the same with covers and release dates, ms", covered, 1.2);
    report("100,000 games without / with covers, ms", either, 1.1);
}

fn report(name: &str, runs: Vec<[f64; 2]>, target: f64) {
    let [small, large] = [0, 1].map(|size| {
        let mut values: Vec<_> = runs.iter().map(|run| run[size]).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    });
    let verdict = match large / small {
        ratio if ratio.is_nan() => "not measured on this system",
        ratio if ratio <= target => "met",
        _ => "MISSED",
    };
    let ratio = large / small;
    println!("{name:<46}{small:>10.2}{large:>10.2}{ratio:>8.2}  at most {target}: {verdict}");
}

fn table(folder: &Path, rows: usize) -> PathBuf {
    let path = folder.join(format!("{rows}.csv"));
    let mut file = std::io::BufWriter::new(std::fs::File::create(&path).unwrap());
    writeln!(file, "Name;Target Price;Priority;Link;Tags;Date Added").unwrap();
    for row in 1..=rows {
        let euros = row % 60;
        let priority = row % 5 + 1;
        let day = row % 28 + 1;
        let link = format!("https://store.steampowered.com/app/{row}/");
        let title = format!("Légende of the Lost Realm {row:06}");
        writeln!(file, "{title};{euros},99 €;{priority};{link};rpg, co-op;{day}/03/2024").unwrap();
    }
    file.flush().unwrap();
    path
}

/// Returns milliseconds and megabytes. A process's peak memory never falls, so each run needs its
/// own process.
fn import_in_child(file: &Path) -> (f64, f64) {
    let mut child = Command::new(std::env::current_exe().unwrap());
    let output = child.arg(CHILD_FLAG).arg(file).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let (time, memory) = text.trim().split_once(' ').expect("the import failed");
    (time.parse().unwrap(), memory.parse().unwrap())
}

fn import_once(file: &Path) {
    let folder = tempfile::tempdir().unwrap();
    let memory = peak_megabytes();
    let start = Instant::now();
    assert!(import(folder.path(), file).unwrap() >= 10_000);
    let time = start.elapsed().as_secs_f64() * 1e3;
    println!("{time} {}", peak_megabytes() - memory);
}

/// Returns NaN on systems without `/proc`.
fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.split_whitespace().next()?.parse().ok());
    kilobytes.unwrap_or(f64::NAN) / 1024.0
}

/// Starts a server that responds to every request with a cover-sized image. Returns its address.
fn serve_covers() -> String {
    let mut picture = std::io::Cursor::new(Vec::new());
    let pixel = |x, y| image::Rgb([x as u8, y as u8, (x ^ y) as u8]);
    image::RgbImage::from_fn(460, 215, pixel)
        .write_to(&mut picture, image::ImageFormat::Jpeg)
        .unwrap();
    let server = tiny_http::Server::http("127.0.0.1:0").unwrap();
    let address = format!("http://{}", server.server_addr());
    std::thread::spawn(move || {
        for request in server.incoming_requests() {
            request.respond(tiny_http::Response::from_data(picture.get_ref().clone())).unwrap();
        }
    });
    address
}

fn open_tab(file: &Path, steam: &str, covers: Covers) -> (TestHost, Harness<'static, WishlistTab>) {
    let host = TestHost::new()
        .with(Arc::new(steam_at(steam)))
        .with_part::<WishlistStore>()
        .with_part::<OwnedGames>()
        .with_part::<PriceChecks>();
    import(host.data_dir(), file).unwrap();
    if covers == Covers::With {
        add_pages(host.data_dir()).unwrap();
    }
    let mut tab = host.tab::<WishlistTab>();
    tab.set_size(egui::vec2(1280.0, 800.0));
    tab.hover_at(egui::pos2(600.0, 400.0));
    tab.run_steps(3);
    if covers == Covers::With {
        load_covers(&mut tab);
    }
    (host, tab)
}

/// Scrolls down and up until a whole pass brings no new cover.
fn load_covers(tab: &mut Harness<'static, WishlistTab>) {
    let textures = |tab: &Harness<_>| tab.ctx.tex_manager().read().num_allocated();
    for _ in 0..100 {
        let before = textures(tab);
        for frame in 0..60 {
            scroll_frame(tab, frame);
            std::thread::sleep(Duration::from_millis(10));
        }
        if before > 50 && textures(tab) == before {
            return;
        }
    }
    panic!("the covers did not arrive");
}

/// Scrolls, lays out and tessellates one frame. The direction reverses before the short list ends,
/// so that both lists keep moving.
fn scroll_frame(tab: &mut Harness<'static, WishlistTab>, frame: usize) -> f64 {
    let direction = if frame % 60 < 30 { -1.0 } else { 1.0 };
    tab.input_mut().events.push(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: egui::vec2(0.0, 48.0 * direction),
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Trackpad,
        modifiers: Modifiers::NONE,
    });
    let before = tab.output().shapes.clone();
    let start = Instant::now();
    tab.step();
    std::hint::black_box(tab.ctx.tessellate(tab.output().shapes.clone(), 1.0));
    let time = start.elapsed().as_secs_f64() * 1e3;
    assert!(frame % 30 != 15 || tab.output().shapes != before, "the list did not scroll");
    time
}
