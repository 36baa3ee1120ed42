//! Draws the panes and their tab bars.

use super::{
    dock::{AvailableTab, Dock},
    overflow_tabs, pages,
};
use egui::{
    Align, CornerRadius, FontSelection, Id, RichText, Stroke, Ui, WidgetText, text::LayoutJob,
};
use egui_dock::{DockArea, NodePath, Style, TabAddAlign, TabViewer, tab_viewer::OnCloseResponse};
use tab_host::ids::{INSPECTOR_PAGE, PLUGINS_PAGE, SETTINGS_PAGE};
use tab_sdk::{theme::Colors, widgets};
use tab_widgets::{
    FrameContext, Intent, OpenTab, TabKey, inspector::Inspector, tab_view::TabViews,
};

struct Viewer<'a, 'b> {
    frame_context: &'a mut FrameContext<'b>,
    views: &'a mut TabViews,
    settings: &'a mut pages::SettingsPage,
    inspector: &'a mut Inspector,
    available: &'a [AvailableTab],
    active: Option<TabKey>,
    style: std::sync::Arc<egui::Style>,
    colors: Colors,
}

pub fn show(
    ui: &mut Ui,
    frame_context: &mut FrameContext<'_>,
    dock: &mut Dock,
    views: &mut TabViews,
    settings: &mut pages::SettingsPage,
    inspector: &mut Inspector,
) {
    if dock.is_empty() {
        return pages::no_tabs(ui, frame_context, &dock.available);
    }
    ui.plugin_or_default::<NamedSplitters>();
    let active = dock.active();
    let colors = Colors::of(ui);
    let mut viewer = Viewer {
        frame_context,
        views,
        settings,
        inspector,
        available: &dock.available,
        active,
        style: ui.style().clone(),
        colors,
    };
    overflow_tabs::show_without(ui, &mut dock.state, |ui, state| {
        DockArea::new(state)
            .style(style(ui, &colors))
            .show_add_buttons(true)
            .show_add_popup(true)
            .show_leaf_close_all_buttons(false)
            .show_leaf_collapse_buttons(false)
            .show_secondary_button_hint(false)
            .show_inside(ui, &mut viewer);
    });
    focus_clicked_pane(ui, dock);
}

/// `egui_dock` goes by where the pointer was in the frame before a click. On a busy machine, the
/// move and the click can arrive in one frame, and the keys would then go to the wrong tab.
fn focus_clicked_pane(ui: &Ui, dock: &mut Dock) {
    if ui.input(|input| input.pointer.any_click())
        && let Some(position) = ui.pointer_interact_pos()
        && ui.layer_id_at(position) == Some(ui.layer_id())
    {
        let clicked = dock
            .state
            .iter_leaves()
            .find(|(path, leaf)| path.surface.is_main() && leaf.viewport.contains(position));
        if let Some(path) = clicked.map(|(path, _)| path) {
            dock.state.set_focused_node_and_surface(path);
        }
    }
}

impl TabViewer for Viewer<'_, '_> {
    type Tab = OpenTab;

    fn id(&mut self, tab: &mut OpenTab) -> Id {
        Id::unique(&tab.key)
    }

    fn title(&mut self, tab: &mut OpenTab) -> WidgetText {
        let mut job = LayoutJob::default();
        let mut add = |text: RichText| {
            text.append_to(&mut job, &self.style, FontSelection::Default, Align::Center)
        };
        // The placeholder colour lets the dock colour the title by the tab's state.
        add(widgets::icon(&tab.icon).color(egui::Color32::PLACEHOLDER));
        add(RichText::new(format!("  {}", self.name(tab))).color(egui::Color32::PLACEHOLDER));
        if let Some(badge) = self.frame_context.host.ui_queue().badge(&tab.key.part) {
            add(RichText::new("  "));
            add(RichText::new(format!(" {badge} "))
                .small()
                .color(self.colors.accent)
                .background_color(self.colors.accent_soft));
        }
        job.into()
    }

    fn on_tab_button(&mut self, tab: &mut OpenTab, response: &egui::Response) {
        // This replaces the dock's own close button, which is larger than our icons and always visible.
        if response.contains_pointer() || self.active.as_ref() == Some(&tab.key) {
            let painter = response
                .ctx
                .layer_painter(response.layer_id)
                .with_clip_rect(response.interact_rect);
            widgets::paint_icon(
                &painter,
                response.rect.right_center() - egui::vec2(12.0, 0.0),
                "x",
                13.0,
                self.colors.text_subdued,
            );
        }
        // The title starts with an icon's private-use character, so screen readers need a separate name.
        let name = self.name(tab);
        let badge = self.frame_context.host.ui_queue().badge(&tab.key.part);
        response.ctx.accesskit_node_builder(response.id, |node| {
            node.set_label(name.as_str());
            if let Some(badge) = badge {
                node.set_description(badge);
            }
        });
        let cross = response.id.with("close-button");
        if response.ctx.has_accesskit_node(cross) {
            response
                .ctx
                .accesskit_node_builder(cross, |node| node.set_label(format!("Close {name}")));
        }
    }

    fn ui(&mut self, ui: &mut Ui, tab: &mut OpenTab) {
        let is_active = self.active.as_ref() == Some(&tab.key);
        if [PLUGINS_PAGE, INSPECTOR_PAGE, SETTINGS_PAGE].contains(&&*tab.key.part) {
            self.views.begin_built_in_page(ui, tab, is_active);
        }
        match tab.key.part.as_str() {
            PLUGINS_PAGE => tab_widgets::plugins_page::show(ui, self.frame_context),
            INSPECTOR_PAGE => self.inspector.show_tab(ui, self.frame_context),
            SETTINGS_PAGE => self.settings.show(ui, self.frame_context, self.views),
            _ => self.views.show(ui, self.frame_context, tab, is_active),
        }
    }

    fn context_menu(&mut self, ui: &mut Ui, tab: &mut OpenTab, _: NodePath) {
        let key = Some(tab.key.clone());
        let part = &tab.key.part;
        let available_tab =
            self.available.iter().find(|available_tab| available_tab.tab.key.part == *part);
        let entries = [
            Some(("Split right", Intent::Split(key.clone(), tab_widgets::SplitSide::Right))),
            Some(("Split down", Intent::Split(key, tab_widgets::SplitSide::Below))),
            available_tab
                .filter(|available_tab| available_tab.allows_copies)
                .map(|_| ("Open another", Intent::OpenAnother(part.clone()))),
            self.frame_context
                .snapshot
                .part(part)
                .map(|_| ("Inspect", Intent::Inspect(Some(part.clone())))),
        ];
        for (text, intent) in entries.into_iter().flatten() {
            if ui.button(text).clicked() {
                self.frame_context.intents.push(intent);
                ui.close();
            }
        }
    }

    fn add_popup(&mut self, ui: &mut Ui, _: NodePath) {
        ui.set_width(200.0);
        egui::ScrollArea::vertical()
            .max_height(360.0)
            .show(ui, |ui| pages::tab_list(ui, self.frame_context, self.available));
    }

    fn on_close(&mut self, tab: &mut OpenTab) -> OnCloseResponse {
        self.frame_context.intents.push(Intent::Close(Some(tab.key.clone())));
        OnCloseResponse::Ignore
    }

    fn allowed_in_windows(&self, _: &mut OpenTab) -> bool {
        false
    }

    fn clear_background(&self, _: &OpenTab) -> bool {
        false
    }

    fn scroll_bars(&self, _: &OpenTab) -> [bool; 2] {
        // A plugin's page scrolls by itself. This only scrolls the window's own messages.
        [false, true]
    }
}

/// `egui_dock` gives the line between two panes no accessible name, and no way to set one.
#[derive(Default)]
struct NamedSplitters;

impl egui::Plugin for NamedSplitters {
    fn debug_name(&self) -> &'static str {
        "named splitters"
    }

    fn output_hook(&mut self, _: &egui::Context, output: &mut egui::FullOutput) {
        let nodes =
            output.platform_output.accesskit_update.iter_mut().flat_map(|update| &mut update.nodes);
        for (_, node) in
            nodes.filter(|(_, node)| node.role() == egui::Role::Splitter && node.label().is_none())
        {
            node.set_label("Resize panes");
        }
    }
}

impl Viewer<'_, '_> {
    fn name(&self, tab: &OpenTab) -> String {
        match self.views.title(&tab.key) {
            Some(own) => own.into(),
            None if tab.key.copy > 1 => format!("{} {}", tab.title, tab.key.copy),
            None => tab.title.clone(),
        }
    }
}

fn style(ui: &Ui, colors: &Colors) -> Style {
    let mut style = Style::from_egui(ui.style());
    style.main_surface_border_stroke = Stroke::NONE;
    style.dock_area_padding = None;
    let bar = &mut style.tab_bar;
    bar.bg_fill = colors.surface_sunken;
    bar.hline_color = colors.border;
    bar.height = 32.0;
    bar.corner_radius = CornerRadius::ZERO;
    bar.show_scroll_bar_on_overflow = false;

    let tab = &mut style.tab;
    let sunken = colors.surface_sunken;
    let surface = colors.surface;
    for (look, fill, text, outline) in [
        (&mut tab.inactive, sunken, colors.text_subdued, sunken),
        (&mut tab.hovered, sunken, colors.text_strong, sunken),
        (&mut tab.active, surface, colors.text, colors.border),
        (&mut tab.focused, surface, colors.text_strong, colors.border),
        (&mut tab.inactive_with_kb_focus, sunken, colors.text_strong, colors.accent),
        (&mut tab.active_with_kb_focus, surface, colors.text_strong, colors.accent),
        (&mut tab.focused_with_kb_focus, surface, colors.text_strong, colors.accent),
    ] {
        look.bg_fill = fill;
        look.text_color = text;
        look.outline_color = outline;
        look.corner_radius = CornerRadius::ZERO;
    }
    tab.spacing = 0.0;
    tab.minimum_width = Some(overflow_tabs::MIN_TAB_WIDTH);
    tab.tab_body.inner_margin = egui::Margin::ZERO;
    tab.tab_body.stroke = Stroke::NONE;
    tab.tab_body.bg_fill = surface;

    let buttons = &mut style.buttons;
    buttons.close_tab_color = egui::Color32::TRANSPARENT;
    buttons.add_tab_color = colors.text_subdued;
    buttons.close_tab_active_color = egui::Color32::TRANSPARENT;
    buttons.add_tab_active_color = colors.text_strong;
    buttons.close_tab_bg_fill = colors.control;
    buttons.add_tab_bg_fill = colors.control;
    buttons.add_tab_border_color = sunken;
    buttons.add_tab_align = TabAddAlign::Left;

    let separator = &mut style.separator;
    separator.color_idle = colors.border;
    separator.color_hovered = colors.accent;
    separator.color_dragged = colors.accent;
    separator.width = 1.0;
    separator.extra_interact_width = 6.0;
    style.overlay.overlay_type = egui_dock::OverlayType::HighlightedAreas;
    style.overlay.selection_color = colors.accent_fill.gamma_multiply(0.35);
    style
}
