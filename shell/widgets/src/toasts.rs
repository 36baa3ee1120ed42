//! Shows notifications: the newest as toasts, and all of them in a history.

use crate::{FrameContext, Intent};
use egui::{Align, Align2, Frame, Label, Layout, RichText, Ui, vec2};
use std::time::{Duration, Instant};
use tab_host::{text, ui_queue::Notice};
use tab_sdk::{
    services::Level,
    theme::{self, Colors},
    widgets,
};

const MAX_TOASTS: usize = 3;
const WIDTH: f32 = 330.0;

/// The toasts on screen, and how much of the history the user has seen.
#[derive(Default)]
pub struct Toasts {
    /// Each toast with the time at which it disappears.
    shown: Vec<(Notice, Instant)>,
    /// The id of the last notification that got a toast.
    latest: u64,
    /// The id of the last one that the user saw in the history.
    read: u64,
    /// The id of the last one that the user cleared from the history.
    cleared: u64,
}

fn lifetime(notice: &Notice) -> Duration {
    Duration::from_secs(if notice.notification.level == Level::Info { 6 } else { 12 })
}

impl Toasts {
    /// Stacks the toasts upwards from `corner`, their bottom right.
    pub fn show(
        &mut self,
        context: &egui::Context,
        corner: egui::Pos2,
        frame_context: &mut FrameContext<'_>,
    ) {
        let now = Instant::now();
        if frame_context.host.notifications().last_id() != self.latest {
            for notice in frame_context.host.notifications().after(self.latest) {
                self.latest = notice.id;
                let until = now + lifetime(&notice);
                self.shown.push((notice, until));
            }
            self.shown.drain(..self.shown.len().saturating_sub(MAX_TOASTS));
        }
        self.shown.retain(|(notice, until)| *until > now && notice.id > self.read);
        let Some(next) = self.shown.iter().map(|(_, until)| *until).min() else { return };
        context.request_repaint_after(next - now);

        let area = egui::Area::new(egui::Id::unique("toasts")).order(egui::Order::Foreground);
        area.pivot(Align2::RIGHT_BOTTOM).fixed_pos(corner - vec2(12.0, 12.0)).show(context, |ui| {
            self.shown.retain_mut(|(notice, until)| {
                // A stable id keeps a screen reader from announcing a toast again when it moves.
                let own = egui::UiBuilder::new().scope_id(egui::Id::unique(("toast", notice.id)));
                let frame = Frame::popup(ui.style()).inner_margin(theme::PADDING);
                let toast = ui
                    .scope_builder(own, |ui| {
                        frame.show(ui, |ui| entry(ui, frame_context, notice, true))
                    })
                    .inner;
                if toast.response.contains_pointer() {
                    *until = now + lifetime(notice);
                }
                !toast.inner
            });
        });
    }

    pub fn history_button(&mut self, ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
        let button = widgets::icon_button(ui, "bell", "Notifications");
        if frame_context.host.notifications().last_id() > self.read {
            ui.painter().circle_filled(
                button.rect.right_top() + vec2(-6.0, 6.0),
                3.0,
                Colors::of(ui).accent,
            );
        }
        let popup = egui::Popup::from_toggle_button_response(&button)
            .align(egui::RectAlign::TOP_END)
            .gap(8.0);
        let popup = popup
            .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside)
            .accessible_name("Recent notifications")
            .layout(Layout::top_down(Align::Min));
        popup.frame(Frame::popup(ui.style()).inner_margin(theme::PADDING)).show(|ui| {
            self.read = frame_context.host.notifications().last_id();
            let notices = frame_context.host.notifications().after(self.cleared);
            ui.set_width(WIDTH);
            egui::Sides::new().show(
                ui,
                |ui| ui.strong("Notifications"),
                |ui| {
                    if !notices.is_empty() && ui.button("Clear").clicked() {
                        self.cleared = self.read;
                    }
                },
            );
            if notices.is_empty() {
                ui.weak("Nothing yet. What plugins and the app tell you is kept here.");
            }
            let height = (ui.content_rect().height() - 120.0).min(360.0);
            egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(
                ui,
                |ui| {
                    for notice in notices.iter().rev() {
                        ui.separator();
                        if entry(ui, frame_context, notice, false) {
                            ui.close();
                        }
                    }
                },
            );
        });
    }
}

/// Draws one notification. Returns whether the user dismissed it or followed its link.
fn entry(
    ui: &mut Ui,
    frame_context: &mut FrameContext<'_>,
    notice: &Notice,
    is_toast: bool,
) -> bool {
    let colors = Colors::of(ui);
    let notification = &notice.notification;
    let mut done = false;
    let (icon, color) = widgets::level_icon(notification.level, &colors);
    ui.set_width(WIDTH);
    ui.horizontal_top(|ui| {
        widgets::show_icon(ui, icon, color);
        ui.vertical(|ui| {
            ui.set_width(WIDTH - 54.0);
            ui.spacing_mut().item_spacing.y = 4.0;
            let title = RichText::new(&notification.title).color(colors.text_strong);
            let mut lines = vec![ui.add(Label::new(title).wrap())];
            if !notification.body.is_empty() {
                let body = if is_toast {
                    text::clipped(&notification.body, 300)
                } else {
                    notification.body.clone()
                };
                lines.push(ui.add(Label::new(body).selectable(!is_toast).wrap()));
            }
            if is_toast {
                for line in &lines {
                    widgets::announce(line);
                }
            }
            ui.spacing_mut().interact_size.y = 0.0;
            ui.horizontal(|ui| {
                ui.label(
                    RichText::new(format!(
                        "{} · {}",
                        text::plain(&notice.from),
                        text::clock(notice.time)
                    ))
                    .small()
                    .weak(),
                );
                if let Some(tab) = &notification.tab
                    && ui.link(RichText::new("Show").small()).clicked()
                {
                    frame_context.intents.push(Intent::Open {
                        tab: tab.clone(),
                        location: notification.location.clone(),
                    });
                    done = true;
                }
            });
        });
        done |= is_toast && widgets::icon_button(ui, "x", "Dismiss").clicked();
    });
    done
}
