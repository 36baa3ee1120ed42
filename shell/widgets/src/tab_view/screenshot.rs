//! Takes a screenshot of a tab when the tab asks for one. The image must not reveal anything of the
//! window or of another tab, so it is cropped, and popups are blanked out.

use egui::{
    Color32, ColorImage, Context, FullOutput, Order, Rect, ScreenshotCallback, Ui, ViewportCommand,
    ViewportId,
};
use std::{
    sync::{Arc, mpsc},
    time::{Duration, Instant},
};
use tab_bridge::image_to_wire;
use tab_protocol::frame::Image;

/// Reading the screen stalls the window, so each tab's screenshots are rate limited.
const MIN_INTERVAL: Duration = Duration::from_millis(250);
/// How far beyond its edge a popup may paint while it moves into place.
const POPUP_MARGIN: f32 = 8.0;

/// The state of one tab's screenshot request.
#[derive(Default)]
pub struct ScreenshotCapture {
    pub is_wanted: bool,
    taken_at: Option<Instant>,
    pending: Option<mpsc::Receiver<Image>>,
}

impl ScreenshotCapture {
    /// Starts a requested screenshot, and returns one that has finished. Call this in each frame in
    /// which the tab fills `rect`.
    pub fn poll(&mut self, ui: &Ui, rect: Rect) -> Option<Image> {
        let mut ready = None;
        match self.pending.as_ref().map(mpsc::Receiver::try_recv) {
            // A new request waits for the one in progress. If it replaced that one, a tab that
            // asks faster than the machine can deliver would never get a screenshot.
            Some(Err(mpsc::TryRecvError::Empty)) => {
                if self.is_wanted {
                    ui.request_repaint_after(MIN_INTERVAL);
                }
                return None;
            }
            Some(result) => {
                ready = result.ok();
                self.pending = None;
            }
            None => {}
        }
        let wait =
            self.taken_at.map_or(Duration::ZERO, |at| MIN_INTERVAL.saturating_sub(at.elapsed()));
        if self.is_wanted && wait.is_zero() {
            let (sender, image) = mpsc::channel();
            *self = Self { is_wanted: false, taken_at: Some(Instant::now()), pending: Some(image) };
            ui.plugin_or_default::<ScreenshotQueue>()
                .lock()
                .0
                .push((rect.intersect(ui.clip_rect()), sender));
        } else if self.is_wanted {
            ui.request_repaint_after(wait);
        }
        ready
    }
}

/// An egui plugin that takes the screenshots at the end of the frame, when it is known which popups
/// cover each tab.
#[derive(Default)]
struct ScreenshotQueue(Vec<(Rect, mpsc::Sender<Image>)>);

impl egui::Plugin for ScreenshotQueue {
    fn debug_name(&self) -> &'static str {
        "screenshots of tabs"
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        let Some(root) = output.viewport_output.get_mut(&ViewportId::ROOT) else { return };
        for (tab, sender) in self.0.drain(..) {
            let scale = output.pixels_per_point;
            let context = context.clone();
            let popups: Vec<_> = context.memory(|memory| {
                let layers = memory.areas().visible_layer_ids().into_iter();
                let above = layers.filter(|layer| layer.order != Order::Background);
                above.filter_map(|layer| memory.area_rect(layer.id)).collect()
            });
            let on_screenshot = move |window: Arc<ColorImage>| {
                std::thread::spawn(move || {
                    if let Some(image) = image_to_wire(&crop_and_mask(&window, scale, tab, &popups))
                    {
                        drop(sender.send(image));
                        context.request_repaint();
                    }
                });
            };
            root.commands.push(ViewportCommand::Screenshot(ScreenshotCallback::new(on_screenshot)));
        }
    }
}

fn crop_and_mask(window: &ColorImage, scale: f32, tab: Rect, popups: &[Rect]) -> ColorImage {
    let pixels = |from: f32, to: f32, limit: usize| {
        let to_pixel = |edge: f32| ((edge * scale).round() as usize).min(limit);
        to_pixel(from)..to_pixel(to)
    };
    let columns = pixels(tab.left(), tab.right(), window.width());
    let rows = pixels(tab.top(), tab.bottom(), window.height());
    let size = [columns.len(), rows.len()];
    let coordinates = rows.flat_map(|y| columns.clone().map(move |x| (x, y)));
    let color = |(x, y)| {
        let point = egui::pos2(x as f32, y as f32) / scale;
        let is_covered = popups.iter().any(|popup| popup.expand(POPUP_MARGIN).contains(point));
        if is_covered { Color32::TRANSPARENT } else { window[(x, y)] }
    };
    ColorImage::new(size, coordinates.map(color).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_request_does_not_discard_the_screenshot_in_progress() {
        let (sender, pending) = mpsc::channel();
        let mut capture =
            ScreenshotCapture { is_wanted: true, taken_at: None, pending: Some(pending) };
        egui::__run_test_ui(|ui| assert!(capture.poll(ui, Rect::ZERO).is_none()));
        sender.send(image_to_wire(&ColorImage::filled([1, 1], Color32::RED)).unwrap()).unwrap();
        let mut delivered = false;
        egui::__run_test_ui(|ui| delivered |= capture.poll(ui, Rect::ZERO).is_some());
        assert!(delivered);
    }

    #[test]
    fn a_screenshot_has_only_the_tab_and_a_hole_for_each_popup() {
        let window = ColorImage::filled([200, 100], Color32::RED);
        let tab = Rect::from_x_y_ranges(50.0..=120.0, 10.0..=50.0);
        let popup = Rect::from_x_y_ranges(90.0..=100.0, 40.0..=50.0);
        let image = crop_and_mask(&window, 2.0, tab, &[popup]);
        assert_eq!(image.size, [100, 80]);
        assert_eq!([image[(0, 0)], image[(99, 79)]], [Color32::RED, Color32::TRANSPARENT]);
    }
}
