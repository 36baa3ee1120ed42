//! Each page in a helper against the same page linked in, by the frames that are really delivered.

#[path = "../../fixtures/pages_ui.rs"]
mod pages_ui;

use crate::{in_turns, median, report, report_untargeted, stage::Stage};
use egui::{Event, Key, Ui};
use pages_ui::{MARKER, Page};
use std::{
    fs,
    process::Command,
    time::{Duration, Instant},
};
use tabshell_tests::{Display, Libraries, TestHome, children_of, eventually, patched};

/// With these pages side by side, each from a plugin of its own.
fn showing(pages: &[&str]) -> TestHome {
    let (home, ids) = (TestHome::with(&[]), ["pages-a", "pages-b"]);
    for id in &ids[..pages.len()] {
        home.put(id, patched(Libraries::rust("pages"), "@LABEL@", format!("@LABEL@ {id}")));
    }
    let tabs: Vec<_> = ids.iter().zip(pages).map(|(id, page)| format!("{id}/{page}")).collect();
    home.lay_out(&tabs);
    home
}

/// Of the process's threads that are still there.
fn processor_time(pid: u32) -> Duration {
    let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    let nanoseconds = threads.filter_map(|thread| {
        fs::read_to_string(thread.path().join("schedstat"))
            .ok()?
            .split(' ')
            .next()?
            .parse::<u64>()
            .ok()
    });
    Duration::from_nanos(nanoseconds.sum())
}

struct Show {
    stage: Stage,
    name: &'static str,
    /// Drawn over a blank tab, which then gets no input and is asked for no frame.
    linked: Option<Page>,
    _sandbox: TestHome,
}

impl Show {
    fn new(name: &'static str, is_linked: bool) -> Self {
        let home = showing(&[if is_linked { "Blank" } else { name }]);
        Self {
            stage: Stage::new(&home),
            name,
            linked: is_linked.then(Page::default),
            _sandbox: home,
        }
    }

    /// Draws a frame of the window, and returns the colour of the page's marker.
    fn frame(&mut self, event: Option<Event>) -> [u8; 4] {
        let name = self.name;
        let cover = |ui: &mut Ui| {
            let Some(page) = &mut self.linked else { return };
            let area = egui::Area::new(egui::Id::unique("linked")).fixed_pos([0.0, 32.0]);
            area.fade_in(false).default_size([1280.0, 739.0]).constrain(false).show(ui, |ui| {
                ui.set_max_size(egui::vec2(1280.0, 739.0));
                page.show(ui, name);
                ui.expand_to_include_rect(ui.max_rect());
            });
        };
        if name.starts_with("Still") {
            self.stage.frame(event, cover);
        } else {
            self.stage.draw(event.into_iter().collect(), cover);
        }
        let marker = self.stage.vertices().filter(|(clip, _)| clip.width() == MARKER).last();
        marker.map_or([0; 4], |(_, vertices)| vertices[0].color.to_array())
    }

    /// Draws until the marker shows what `is_new` waits for.
    fn until(&mut self, mut event: Option<Event>, is_new: impl Fn([u8; 4]) -> bool) -> [u8; 4] {
        loop {
            let marker = self.frame(event.take());
            if is_new(marker) {
                return marker;
            }
            self.stage.await_request();
        }
    }

    /// The time between delivered frames, their processor time, and the time from a key to its frame.
    fn measure(&mut self, count: u32) -> [Duration; 3] {
        let is_still = self.name.starts_with("Still");
        let pids = [vec![std::process::id()], children_of(std::process::id())].concat();
        let busy = || pids.iter().copied().map(processor_time).sum::<Duration>();
        let mut marker = self.until(None, |marker| marker[3] > 0);
        let mut next = |show: &mut Self| marker = show.until(None, |new| is_still || new != marker);
        for _ in 0..5 {
            next(self);
        }
        let (before, start) = (busy(), Instant::now());
        for _ in 0..count {
            next(self);
        }
        let (between, processor) = (start.elapsed() / count, busy().saturating_sub(before) / count);

        let delays = (0..9).map(|_| {
            for _ in 0..4 {
                marker = self.until(None, |new| is_still || new != marker);
            }
            let key = Event::Key {
                key: Key::A,
                physical_key: None,
                pressed: true,
                repeat: false,
                modifiers: Default::default(),
            };
            let start = Instant::now();
            marker = self.until(Some(key), |new| new[2] != marker[2]);
            start.elapsed()
        });
        let delay = median(delays.collect());
        // Frames that are still on their way must not count against the next measurement.
        std::thread::sleep(4 * between);
        [between, processor, delay]
    }
}

pub fn without_a_display() {
    for (name, count, target) in [
        ("StillList", 200, 1.25),
        ("MovingList", 200, 1.5),
        ("MovingLine", 30, 1.3),
        ("MovingVideo", 30, 1.5),
    ] {
        let (mut hosted, mut linked) = (Show::new(name, false), Show::new(name, true));
        let [a, b, c, x, y, z] = in_turns(11, || {
            let ([a, b, c], [x, y, z]) = (hosted.measure(count), linked.measure(count));
            [a, b, c, x, y, z]
        });
        report(&format!("{name}: between frames, in a helper / linked"), a, x, target);
        report_untargeted("  processor time, over both processes", b, y);
        report_untargeted("  from a key to the frame that shows it", c, z);
    }
}

/// The time between the frames of the page in the window's corner.
fn on_screen(display: &Display, command: &mut Command) -> Duration {
    display.await_pixel(8, 40, [0; 3]);
    let _window = display.spawn(command);
    let count = || {
        Some(display.pixel(8, 40))
            .filter(|pixel| pixel[2] == 200)
            .map(|[low, high, _]| u16::from_le_bytes([low, high]))
    };
    let first = eventually("some frames", || count().filter(|frames| *frames > 8));
    let start = Instant::now();
    std::thread::sleep(Duration::from_millis(1500));
    start.elapsed() / u32::from(count().unwrap() - first).max(1)
}

pub fn in_a_window() {
    let display = Display::start();
    for (name, target) in [("MovingLine", 1.3), ("MovingVideo", 1.5)] {
        let (home, bare) = (showing(&[name]), Libraries::profile_folder().join("bare-window"));
        let [hosted, linked] = in_turns(3, || {
            [
                on_screen(&display, &mut home.command(&[])),
                on_screen(&display, Command::new(&bare).arg(name)),
            ]
        });
        report(
            &format!("{name} through OpenGL, in a helper / a bare window"),
            hosted,
            linked,
            target,
        );
    }
    let sandboxes = ["StillLine", "Blank"].map(|other| showing(&["MovingList", other]));
    let [beside, alone] = in_turns(5, || {
        sandboxes.each_ref().map(|home| on_screen(&display, &mut home.command(&[])))
    });
    report("MovingList beside StillLine / beside a blank tab", beside, alone, 1.1);
}
