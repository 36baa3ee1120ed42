//! Gives a screen reader information that it cannot infer from the widgets.

use egui::{Response, accesskit::Live};

/// Makes a screen reader read this widget's text when it appears or changes, wherever the focus is.
///
/// ```
/// # use tab_sdk::prelude::*;
/// # fn ui(ui: &mut egui::Ui, found: usize) {
/// widgets::announce(&ui.label(format!("{found} found")));
/// # }
/// ```
pub fn announce(widget: &Response) {
    widget.ctx.accesskit_node_builder(widget.id, |node| node.set_live(Live::Polite));
}

/// Tells a screen reader which row the arrow keys are on, while `owner` keeps the keyboard focus.
///
/// `owner` is a list, a grid, or a search field with a list below it. Call it every frame.
pub fn set_current_row(owner: &Response, row: &Response) {
    let row = row.id.accesskit_id();
    owner.ctx.accesskit_node_builder(owner.id, |node| node.set_active_descendant(row));
}
