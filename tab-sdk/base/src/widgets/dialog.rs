//! A modal dialog, with its scrollable_contents and focus handling.

use super::layout::heading;
use crate::theme::Colors;
use egui::{Context, Frame, Id, Modal, ModalResponse, Role, ScrollArea, Ui, Vec2, vec2};

/// The frame's margin, and a gap to the edge of the tab, on both sides.
const MARGINS: Vec2 = vec2(56.0, 48.0);

/// A modal dialog. Show it every frame until [`ModalResponse::should_close`] is true or one of your
/// own buttons closes it.
///
/// Its contents scroll if the tab is too small for them.
pub fn dialog<R>(
    context: &Context,
    title: &str,
    width: f32,
    contents: impl FnOnce(&mut Ui) -> R,
) -> ModalResponse<R> {
    let id = Id::unique(("dialog", title));
    let focused = context.memory(|memory| memory.focused());
    let frame = Frame::popup(&context.global_style()).inner_margin(16);
    let modal = Modal::new(id).area(Modal::default_area(id).role(Role::GenericContainer));
    modal.frame(frame).backdrop_color(Colors::of(context).shadow).show(context, |ui| {
        let available = context.content_rect().size() - MARGINS;
        ui.set_width(width.min(available.x).max(120.0));
        context.plugin_or_default::<DialogFocus>().lock().mark_shown(ui.unique_id(), focused);
        let title = heading(ui, title);
        ui.accesskit_node_builder(ui.unique_id(), |node| {
            node.set_role(Role::Dialog);
            node.set_modal();
            node.push_labelled_by(title.id.accesskit_id());
        });
        let available = available - vec2(0.0, title.rect.height() + ui.spacing().item_spacing.y);
        scrollable_contents(ui, id, available, contents)
    })
}

fn scrollable_contents<R>(
    ui: &mut Ui,
    id: Id,
    available: Vec2,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    // An egui `Area` offers only the size that it had in the last frame. The scroll area therefore
    // needs a minimum size to grow with its contents.
    let last_size = ui.data(|data| data.get_temp::<Vec2>(id));
    let wanted = last_size.unwrap_or_default().min(available).max(Vec2::ZERO);
    let area =
        ScrollArea::both().max_width(available.x.max(120.0)).max_height(available.y.max(24.0));
    let shown = area.min_scrolled_width(wanted.x).min_scrolled_height(wanted.y).show(ui, |ui| {
        let result = contents(ui);
        // Scroll to a widget that has just gained the focus. Skip this during a click, because
        // reading a widget's response during a click elsewhere takes its focus away.
        let is_clicking =
            ui.input(|input| input.pointer.any_pressed() || input.pointer.any_released());
        if !is_clicking
            && let Some(focused) = ui.memory(|memory| memory.focused())
            && let Some(widget) = ui.read_response(focused)
            && widget.gained_focus()
            && widget.layer_id == ui.layer_id()
            && ui.min_rect().contains_rect(widget.rect)
        {
            ui.scroll_to_rect(widget.rect, None);
        }
        result
    });
    if last_size.is_none_or(|last_size| (last_size - shown.content_size).length() > 0.5) {
        ui.data_mut(|data| data.insert_temp(id, shown.content_size));
        ui.request_repaint();
    }
    shown.inner
}

/// Moves a screen reader's focus into a dialog, and restores the keyboard focus when the dialog
/// closes.
#[derive(Default)]
struct DialogFocus {
    /// The dialog that is shown in this frame.
    shown: Option<Id>,
    /// The widget, if any, that had the focus before the dialog opened. The outer option is `Some`
    /// until the focus has been restored.
    previous_focus: Option<Option<Id>>,
    was_closed_last_frame: bool,
}

impl DialogFocus {
    fn mark_shown(&mut self, dialog: Id, focused: Option<Id>) {
        self.previous_focus.get_or_insert(focused);
        self.shown = Some(dialog);
        self.was_closed_last_frame = false;
    }
}

impl egui::Plugin for DialogFocus {
    fn debug_name(&self) -> &'static str {
        "focus of dialogs"
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if self.shown.is_some() || self.previous_focus.is_none() {
            return;
        }
        ui.request_repaint();
        // Wait one frame, because the page cannot take the focus in the first frame after a dialog
        // closes.
        if std::mem::replace(&mut self.was_closed_last_frame, true)
            && let Some(before) = self.previous_focus.take().flatten()
            && ui.memory(|memory| memory.focused().is_none())
        {
            ui.memory_mut(|memory| memory.request_focus(before));
        }
    }

    /// Reports the dialog as focused, which makes a screen reader read it out. egui's own focus is
    /// not changed, because a dialog may handle Enter only while no widget has the focus.
    fn output_hook(&mut self, _: &Context, output: &mut egui::FullOutput) {
        if let Some(dialog) = self.shown.take().map(|id| id.accesskit_id())
            && let Some(update) = &mut output.platform_output.accesskit_update
            && update.focus == egui::accesskit_root_id().accesskit_id()
            && update.nodes.iter().any(|(id, _)| *id == dialog)
        {
            update.focus = dialog;
        }
    }
}
