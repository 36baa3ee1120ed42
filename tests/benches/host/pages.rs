//! The frame rate of a page in a helper process, compared with the same page linked into the app.
//! Only frames that reach the window are counted.

#[path = "../../fixtures/pages_ui.rs"]
mod pages_ui;

use crate::{headless::HeadlessApp, interleaved_medians, median, report, report_without_target};
use egui::{Event, Key, Ui};
use pages_ui::{MARKER, Page};
use std::{
    fs,
    process::Command,
    time::{Duration, Instant},
};
use tabshell_tests::{Display, Libraries, TestHome, children_of, eventually, patched};

/// A home whose window shows these pages side by side, each from a separate plugin.
fn home_with_pages(pages: &[&str]) -> TestHome {
    let home = TestHome::with(&[]);
    let ids = ["pages-a", "pages-b"];
    for id in &ids[..pages.len()] {
        home.put(id, patched(Libraries::rust("pages"), "@LABEL@", format!("@LABEL@ {id}")));
    }
    let tabs: Vec<_> = ids.iter().zip(pages).map(|(id, page)| format!("{id}/{page}")).collect();
    home.lay_out(&tabs);
    home
}

/// Returns a function that gives the processor time of this process and of its helpers so far.
pub fn processor_clock() -> impl Fn() -> Duration {
    let pids = [vec![std::process::id()], children_of(std::process::id())].concat();
    move || pids.iter().copied().map(processor_time).sum()
}

/// A press of the key that the pages count.
pub fn key_press() -> Event {
    Event::Key {
        key: Key::A,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Default::default(),
    }
}

/// The processor time of the process's threads, not counting those that have exited.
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

/// A headless app that shows one page, from a helper or linked in.
pub struct PageBench {
    app: HeadlessApp,
    name: &'static str,
    /// The page, if it is linked in. It covers a blank tab, which therefore gets no input
    /// and draws no frames.
    linked: Option<Page>,
    _home: TestHome,
}

impl PageBench {
    pub fn in_helper(name: &'static str) -> Self {
        let home = home_with_pages(&[name]);
        Self { app: HeadlessApp::new(&home), name, linked: None, _home: home }
    }

    pub fn linked(name: &'static str) -> Self {
        let home = home_with_pages(&["Blank"]);
        Self { app: HeadlessApp::new(&home), name, linked: Some(Page::default()), _home: home }
    }

    /// Draws a frame of the window, and returns the colour of the page's marker.
    pub fn frame(&mut self, event: Option<Event>) -> [u8; 4] {
        let name = self.name;
        let overlay = |ui: &mut Ui| {
            let Some(page) = &mut self.linked else { return };
            let area = egui::Area::new(egui::Id::unique("linked")).fixed_pos([0.0, 32.0]);
            area.fade_in(false).default_size([1280.0, 739.0]).constrain(false).show(ui, |ui| {
                ui.set_max_size(egui::vec2(1280.0, 739.0));
                page.show(ui, name);
                ui.expand_to_include_rect(ui.max_rect());
            });
        };
        if name.starts_with("Still") {
            self.app.frame(event, overlay);
        } else {
            self.app.draw(event.into_iter().collect(), overlay);
        }
        let marker = self.app.vertices().filter(|(clip, _)| clip.width() == MARKER).last();
        marker.map_or([0; 4], |(_, vertices)| vertices[0].color.to_array())
    }

    /// Draws frames until `is_new` accepts the marker's colour, and returns that colour.
    pub fn until(&mut self, mut event: Option<Event>, is_new: impl Fn([u8; 4]) -> bool) -> [u8; 4] {
        let mut waiting_since = None;
        loop {
            let marker = self.frame(event.take());
            if is_new(marker) {
                return marker;
            }
            let waited = waiting_since.get_or_insert_with(Instant::now).elapsed();
            assert!(
                waited < Duration::from_secs(60),
                "gave up waiting for a frame of {}",
                self.name
            );
            self.app.wait_for_repaint_request();
        }
    }

    /// Returns the mean time between delivered frames, the processor time per frame, and the
    /// median delay from a key press to the frame that shows it.
    fn measure(&mut self, count: u32) -> [Duration; 3] {
        let is_still = self.name.starts_with("Still");
        let total_processor_time = processor_clock();
        let mut marker = self.until(None, |marker| marker[3] > 0);
        let mut next = |show: &mut Self| marker = show.until(None, |new| is_still || new != marker);
        for _ in 0..5 {
            next(self);
        }
        let before = total_processor_time();
        let start = Instant::now();
        for _ in 0..count {
            next(self);
        }
        let between = start.elapsed() / count;
        let processor = total_processor_time().saturating_sub(before) / count;

        let delays = (0..9).map(|_| {
            for _ in 0..4 {
                marker = self.until(None, |new| is_still || new != marker);
            }
            let start = Instant::now();
            marker = self.until(Some(key_press()), |new| new[2] != marker[2]);
            start.elapsed()
        });
        let delay = median(delays.collect());
        // Frames that are still on their way must not count against the next measurement.
        std::thread::sleep(4 * between);
        [between, processor, delay]
    }
}

pub fn without_a_display() {
    for (name, count, target, processor_target) in [
        ("StillList", 200, 1.25, None),
        ("MovingList", 200, 1.5, None),
        ("MovingLine", 30, 1.7, Some(2.2)),
        ("MovingVideo", 30, 1.5, Some(3.0)),
    ] {
        let mut hosted = PageBench::in_helper(name);
        let mut linked = PageBench::linked(name);
        let [interval, processor, delay, linked_interval, linked_processor, linked_delay] =
            interleaved_medians(11, || {
                let [interval, processor, delay] = hosted.measure(count);
                let [linked_interval, linked_processor, linked_delay] = linked.measure(count);
                [interval, processor, delay, linked_interval, linked_processor, linked_delay]
            });
        report(
            &format!("{name}: between frames, in a helper / linked"),
            interval,
            linked_interval,
            target,
        );
        let what = "  processor time, over both processes";
        match processor_target {
            Some(target) => report(what, processor, linked_processor, target),
            None => report_without_target(what, processor, linked_processor),
        }
        report_without_target("  from a key to the frame that shows it", delay, linked_delay);
    }
}

/// Opens a real window, and returns the mean time between the frames of its leftmost page.
/// It reads the frame count from the page's marker, 1.5 s apart.
fn frame_interval_on_screen(display: &Display, command: &mut Command) -> Duration {
    display.await_pixel(8, 40, [0; 3]);
    let _window = display.spawn(command);
    let count = || {
        let [low, high, blue] = display.pixel(8, 40);
        if blue == 200 { Some(u16::from_le_bytes([low, high])) } else { None }
    };
    let first = eventually("some frames", || count().filter(|frames| *frames > 8));
    let start = Instant::now();
    std::thread::sleep(Duration::from_millis(1500));
    start.elapsed() / u32::from(count().unwrap() - first).max(1)
}

/// Compares a tab in another app's window with the same tab in the shell's.
pub fn in_an_eframe_host() {
    let display = Display::start();
    for name in ["MovingList", "MovingLine", "MovingVideo"] {
        let home = home_with_pages(&[name]);
        let mut host = Command::new(Libraries::profile_folder().join("embedded-window"));
        home.isolate(&mut host).arg(home.data("plugins")).arg(format!("pages-a/{name}"));
        let [embedded, in_shell] = interleaved_medians(5, || {
            [
                frame_interval_on_screen(&display, &mut host),
                frame_interval_on_screen(&display, &mut home.command(&[])),
            ]
        });
        report(&format!("{name} in an eframe host / in the shell"), embedded, in_shell, 1.0);
    }
}

pub fn in_a_window() {
    let display = Display::start();
    for (name, target) in [("MovingLine", 1.3), ("MovingVideo", 1.5)] {
        let home = home_with_pages(&[name]);
        let bare = Libraries::profile_folder().join("bare-window");
        let [hosted, linked] = interleaved_medians(3, || {
            [
                frame_interval_on_screen(&display, &mut home.command(&[])),
                frame_interval_on_screen(&display, Command::new(&bare).arg(name)),
            ]
        });
        report(
            &format!("{name} through OpenGL, in a helper / a bare window"),
            hosted,
            linked,
            target,
        );
    }
    let homes = ["StillLine", "Blank"].map(|other| home_with_pages(&["MovingList", other]));
    let [beside, alone] = interleaved_medians(5, || {
        homes.each_ref().map(|home| frame_interval_on_screen(&display, &mut home.command(&[])))
    });
    report("MovingList beside StillLine / beside a blank tab", beside, alone, 1.1);
}
