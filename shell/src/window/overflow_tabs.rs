//! Hides from `egui_dock` the tabs that are far beyond the right end of their tab bar. It would lay
//! out every one of them in every frame, which is slow with hundreds of tabs.

use egui::Ui;
use egui_dock::DockState;

pub const MIN_TAB_WIDTH: f32 = 96.0;

/// Calls `show` while `state` lacks those tabs, and then puts them back.
pub fn show_without<Tab>(
    ui: &mut Ui,
    state: &mut DockState<Tab>,
    show: impl FnOnce(&mut Ui, &mut DockState<Tab>),
) {
    // A drag can rearrange the panes, and a screen reader lists every tab.
    let needs_all = ui.input(|input| input.pointer.any_down() || input.pointer.any_released())
        || ui.has_accesskit_node(egui::accesskit_root_id());
    if needs_all {
        return show(ui, state);
    }
    let mut hidden = Vec::new();
    for (path, leaf) in state.iter_leaves_mut() {
        // The second width leaves room to scroll in this frame. `scroll` is negative.
        let reach = 2.0 * ui.available_width() - leaf.scroll;
        let kept = ((reach / MIN_TAB_WIDTH) as usize).max(leaf.active.0) + 1;
        if kept < leaf.tabs.len() {
            hidden.push((path, leaf.tabs.split_off(kept)));
        }
    }
    show(ui, state);
    for (path, tabs) in hidden {
        match state.leaf_mut(path) {
            Ok(leaf) => leaf.tabs.extend(tabs),
            Err(_) => tabs.into_iter().for_each(|tab| state.push_to_first_leaf(tab)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::{Context, RawInput, Rect, pos2};

    /// How many of 1,000 tabs are shown in a window that is ten tabs wide.
    fn shown_tabs(context: &Context, active: usize, scrolled_tabs: f32) -> usize {
        let all = Vec::from_iter(0..1000);
        let mut state = DockState::new(all.clone());
        for (_, leaf) in state.iter_leaves_mut() {
            leaf.active.0 = active;
            leaf.scroll = -scrolled_tabs * MIN_TAB_WIDTH;
        }
        let window = Rect::from_min_max(pos2(0.0, 0.0), pos2(10.0 * MIN_TAB_WIDTH, 600.0));
        let input = RawInput { screen_rect: Some(window), ..RawInput::default() };
        let mut shown = 0;
        let output = context.run_ui(input, |ui| {
            show_without(ui, &mut state, |_, state| shown = state.iter_all_tabs().count());
        });
        output.drop_without_applying_deltas();
        assert_eq!(Vec::from_iter(state.iter_all_tabs().map(|(_, tab)| *tab)), all);
        shown
    }

    #[test]
    fn only_tabs_far_out_of_view_are_hidden_and_all_come_back() {
        let context = Context::default();
        assert_eq!(shown_tabs(&context, 0, 0.0), 21);
        assert_eq!(shown_tabs(&context, 0, 100.0), 121);
        assert_eq!(shown_tabs(&context, 500, 0.0), 501);
        context.enable_accesskit();
        assert_eq!(shown_tabs(&context, 0, 0.0), 1000);
    }
}
