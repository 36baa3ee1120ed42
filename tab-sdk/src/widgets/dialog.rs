use super::heading;
use crate::theme::Colors;
use egui::{Context, Frame, Id, Modal, ModalResponse, Role, ScrollArea, Ui, Vec2, vec2};

/// The frame's margin, and a gap to the edge of the tab, on both sides.
const MARGINS: Vec2 = vec2(56.0, 48.0);

/// A modal dialog. Show it until [`ModalResponse::should_close`], or until your own button says so.
///
/// It scrolls where the tab is too small for it.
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
        let room = context.content_rect().size() - MARGINS;
        ui.set_width(width.min(room.x).max(120.0));
        context.plugin_or_default::<DialogFocus>().lock().note(ui.unique_id(), focused);
        let title = heading(ui, title);
        ui.accesskit_node_builder(ui.unique_id(), |node| {
            node.set_role(Role::Dialog);
            node.set_modal();
            node.push_labelled_by(title.id.accesskit_id());
        });
        let room = room - vec2(0.0, title.rect.height() + ui.spacing().item_spacing.y);
        scrolling(ui, id, room, contents)
    })
}

fn scrolling<R>(ui: &mut Ui, id: Id, room: Vec2, contents: impl FnOnce(&mut Ui) -> R) -> R {
    // An area offers only the size that it had, so a scroll area in it must be told to grow.
    let known = ui.data(|data| data.get_temp::<Vec2>(id));
    let wanted = known.unwrap_or_default().min(room).max(Vec2::ZERO);
    let area = ScrollArea::both().max_width(room.x.max(120.0)).max_height(room.y.max(24.0));
    let shown = area.min_scrolled_width(wanted.x).min_scrolled_height(wanted.y).show(ui, |ui| {
        let result = contents(ui);
        // Reading a response during a click elsewhere would take its focus away.
        let is_clicking = ui.input(|it| it.pointer.any_pressed() || it.pointer.any_released());
        let focused = ui.memory(|memory| memory.focused()).filter(|_| !is_clicking);
        let focused = focused.and_then(|id| ui.read_response(id));
        if let Some(widget) = focused.filter(|it| it.gained_focus() && it.layer_id == ui.layer_id())
            && ui.min_rect().contains_rect(widget.rect)
        {
            ui.scroll_to_rect(widget.rect, None);
        }
        result
    });
    if known.is_none_or(|known| (known - shown.content_size).length() > 0.5) {
        ui.data_mut(|data| data.insert_temp(id, shown.content_size));
        ui.request_repaint();
    }
    shown.inner
}

/// Leads a screen reader into a dialog, and the keyboard focus back to where it was before.
#[derive(Default)]
struct DialogFocus {
    /// The dialog of this frame.
    shown: Option<Id>,
    /// `Some` from when a dialog opens until the focus has gone back.
    before: Option<Option<Id>>,
    has_gone: bool,
}

impl DialogFocus {
    fn note(&mut self, dialog: Id, focused: Option<Id>) {
        self.before.get_or_insert(focused);
        (self.shown, self.has_gone) = (Some(dialog), false);
    }
}

impl egui::Plugin for DialogFocus {
    fn debug_name(&self) -> &'static str {
        "focus of dialogs"
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if self.shown.is_some() || self.before.is_none() {
            return;
        }
        ui.request_repaint();
        // The page stays out of reach for a frame after its dialog has gone.
        if std::mem::replace(&mut self.has_gone, true)
            && let Some(before) = self.before.take().flatten()
            && ui.memory(|memory| memory.focused().is_none())
        {
            ui.memory_mut(|memory| memory.request_focus(before));
        }
    }

    /// A dialog is read out when the focus enters it. egui's own focus is left alone, since code
    /// may take Enter while nothing has it.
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
