//! A picture of one tab, for that tab. It shows nothing of the window's or of another tab's.

use egui::{
    Color32, ColorImage, Context, FullOutput, Order, Rect, ScreenshotCallback, Ui, ViewportCommand,
    ViewportId,
};
use std::{
    sync::{Arc, mpsc},
    time::{Duration, Instant},
};
use tab_bridge::picture_to_wire;
use tab_protocol::frame::Image;

/// Reading the screen holds up the window, so a tab that keeps asking has to wait.
const INTERVAL: Duration = Duration::from_millis(250);
/// How far beyond its edge a popup may paint while it moves into place.
const POPUP_MARGIN: f32 = 8.0;

#[derive(Default)]
pub struct ScreenshotCapture {
    pub is_wanted: bool,
    taken_at: Option<Instant>,
    developing: Option<mpsc::Receiver<Image>>,
}

impl ScreenshotCapture {
    /// Call it in each frame in which the tab fills `rect`.
    pub fn poll(&mut self, ui: &Ui, rect: Rect) -> Option<Image> {
        let ready = self.developing.as_ref().and_then(|image| image.try_recv().ok());
        let wait = self.taken_at.map_or(Duration::ZERO, |at| INTERVAL.saturating_sub(at.elapsed()));
        if self.is_wanted && wait.is_zero() {
            let (sender, image) = mpsc::channel();
            *self =
                Self { is_wanted: false, taken_at: Some(Instant::now()), developing: Some(image) };
            ui.plugin_or_default::<Shutter>()
                .lock()
                .0
                .push((rect.intersect(ui.clip_rect()), sender));
        } else if self.is_wanted {
            ui.request_repaint_after(wait);
        }
        ready
    }
}

/// Acts at the end of the frame, when it is known what lies over the tab.
#[derive(Default)]
struct Shutter(Vec<(Rect, mpsc::Sender<Image>)>);

impl egui::Plugin for Shutter {
    fn debug_name(&self) -> &'static str {
        "screenshots of tabs"
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        let Some(root) = output.viewport_output.get_mut(&ViewportId::ROOT) else { return };
        for (tab, sender) in self.0.drain(..) {
            let (scale, context) = (output.pixels_per_point, context.clone());
            let covers: Vec<_> = context.memory(|memory| {
                let layers = memory.areas().visible_layer_ids().into_iter();
                let above = layers.filter(|layer| layer.order != Order::Background);
                above.filter_map(|layer| memory.area_rect(layer.id)).collect()
            });
            let develop = move |window: Arc<ColorImage>| {
                std::thread::spawn(move || {
                    if let Some(image) = picture_to_wire(&cut_out(&window, scale, tab, &covers)) {
                        drop(sender.send(image));
                        context.request_repaint();
                    }
                });
            };
            root.commands.push(ViewportCommand::Screenshot(ScreenshotCallback::new(develop)));
        }
    }
}

fn cut_out(window: &ColorImage, scale: f32, tab: Rect, covers: &[Rect]) -> ColorImage {
    let pixels = |from: f32, to: f32, limit: usize| {
        let [from, to] = [from, to].map(|edge| ((edge * scale).round() as usize).min(limit));
        from..to
    };
    let columns = pixels(tab.left(), tab.right(), window.width());
    let rows = pixels(tab.top(), tab.bottom(), window.height());
    let size = [columns.len(), rows.len()];
    let places = rows.flat_map(|y| columns.clone().map(move |x| (x, y)));
    let color = |(x, y)| {
        let point = egui::pos2(x as f32, y as f32) / scale;
        let is_covered = covers.iter().any(|cover| cover.expand(POPUP_MARGIN).contains(point));
        if is_covered { Color32::TRANSPARENT } else { window[(x, y)] }
    };
    ColorImage::new(size, places.map(color).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_screenshot_has_only_the_tab_and_a_hole_for_each_popup() {
        let window = ColorImage::filled([200, 100], Color32::RED);
        let tab = Rect::from_x_y_ranges(50.0..=120.0, 10.0..=50.0);
        let popup = Rect::from_x_y_ranges(90.0..=100.0, 40.0..=50.0);
        let image = cut_out(&window, 2.0, tab, &[popup]);
        assert_eq!(image.size, [100, 80]);
        assert_eq!([image[(0, 0)], image[(99, 79)]], [Color32::RED, Color32::TRANSPARENT]);
    }
}
