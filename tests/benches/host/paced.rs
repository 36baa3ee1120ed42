//! The delay from a key press to the screen, on a simulated 60 Hz display.
//!
//! As with vertical sync, the window starts a frame at a refresh, with the keys that have arrived by
//! then. The display shows that frame at the first refresh after it is finished.

use crate::{
    pages::{PageBench, key_press, processor_clock},
    report_without_target,
};
use std::time::{Duration, Instant};

const REFRESH_INTERVAL: Duration = Duration::from_nanos(1_000_000_000 / 60);
const ROUNDS: u32 = 4;
const KEYS_PER_ROUND: u32 = 10;
/// Each key comes up to this long after the previous one was shown. So most keys arrive after the
/// pause in drawing ahead that follows input, and some during it.
const MAX_GAP: Duration = Duration::from_millis(400);

/// The measurements of one page, added up over all rounds.
#[derive(Default)]
struct Totals {
    delay: Duration,
    /// For each key, the number of refreshes from the window's getting it until it was on screen.
    refreshes: Vec<u32>,
    processor: Duration,
    frames: u32,
}

/// A page on the simulated display.
struct PacedPage<'a> {
    page: &'a mut PageBench,
    /// The refresh at which the last frame appears, and the next one starts.
    refresh_at: Instant,
    frames: u32,
}

impl PacedPage<'_> {
    /// Draws a frame at the next refresh, and returns the page's count of keys.
    fn frame(&mut self, event: Option<egui::Event>) -> u8 {
        std::thread::sleep(self.refresh_at.saturating_duration_since(Instant::now()));
        let [_, _, keys, _] = self.page.frame(event);
        self.frames += 1;
        while self.refresh_at <= Instant::now() {
            self.refresh_at += REFRESH_INTERVAL;
        }
        keys
    }
}

/// The gap before the key with this number. The gaps are spread evenly, have no relation to the
/// refreshes, and are the same for both pages.
fn gap_before(key: u32) -> Duration {
    MAX_GAP.mul_f64(f64::from(key.wrapping_mul(2_654_435_761)) / f64::from(u32::MAX))
}

fn measure_round(page: &mut PageBench, round: u32, totals: &mut Totals) {
    page.until(None, |marker| marker[3] > 0);
    let processor_time = processor_clock();
    let before = processor_time();
    let mut paced = PacedPage { page, refresh_at: Instant::now(), frames: 0 };
    for key in round * KEYS_PER_ROUND..(round + 1) * KEYS_PER_ROUND {
        let keys = paced.frame(None);
        let pressed_at = paced.refresh_at + gap_before(key);
        while paced.refresh_at < pressed_at {
            paced.frame(None);
        }
        let delivered_at = paced.refresh_at;
        let mut event = Some(key_press());
        while paced.frame(event.take()) == keys {
            assert!(pressed_at.elapsed() < Duration::from_secs(60), "a key was never shown");
        }
        totals.delay += paced.refresh_at - pressed_at;
        let refreshes = (paced.refresh_at - delivered_at).div_duration_f64(REFRESH_INTERVAL);
        totals.refreshes.push(refreshes.round() as u32);
    }
    totals.processor += processor_time().saturating_sub(before);
    totals.frames += paced.frames;
}

pub fn keys_at_60_hz() {
    for name in ["MovingLine", "MovingVideo"] {
        let mut pages = [PageBench::in_helper(name), PageBench::linked(name)];
        let mut totals = [Totals::default(), Totals::default()];
        for round in 0..ROUNDS {
            for (page, totals) in pages.iter_mut().zip(&mut totals) {
                measure_round(page, round, totals);
            }
        }
        let [hosted, linked] = totals;
        let keys = ROUNDS * KEYS_PER_ROUND;
        let what = format!("{name}: a key to a 60 Hz screen, in a helper / linked");
        report_without_target(&what, hosted.delay / keys, linked.delay / keys);
        let pairs = hosted.refreshes.iter().zip(&linked.refreshes);
        let lags = Vec::from_iter(pairs.map(|(hosted, linked)| hosted.saturating_sub(*linked)));
        let late = lags.iter().filter(|lag| **lag > 0).count();
        let worst = lags.into_iter().max().unwrap();
        let marker = if worst <= 1 { "" } else { "  MISSED" };
        println!(
            "  {late} of {keys} keys later than linked, the latest by {worst} frames (at most 1){marker}"
        );
        report_without_target(
            "  processor time for each frame",
            hosted.processor / hosted.frames,
            linked.processor / linked.frames,
        );
    }
}
