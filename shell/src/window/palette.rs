//! The command palette: tabs, the window's commands, and plugins' actions.

use super::{
    commands,
    dock::{AvailableTab, Dock},
};
use egui::{Align, Align2, Key, Layout, Modifiers, RichText};
use parking_lot::Mutex;
use std::{collections::BTreeMap, sync::Arc};
use tab_compose::Export;
use tab_host::{
    composition::{Instance, actions_import},
    host::Host,
    ids::plugin_of,
    text,
};
use tab_kit::text::{Match, Query, SearchKey};
use tab_sdk::{
    services::{Action, ActionSource},
    theme::Colors,
    widgets,
};
use tab_widgets::{FrameContext, Intent};

const MAX_ACTIONS_PER_SOURCE: usize = 20;
const MAX_ROWS: usize = 100;

enum Effect {
    Window(Intent),
    Plugin(Export, String),
}

struct Row {
    title: String,
    icon: String,
    detail: String,
    effect: Effect,
}

impl Row {
    fn show(&self, ui: &mut egui::Ui, is_selected: bool) -> egui::Response {
        widgets::list_row(ui, &self.title, is_selected, |ui| {
            widgets::show_icon(ui, &self.icon, Colors::of(ui).text_subdued);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.label(RichText::new(&self.detail).small().weak());
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.label(&self.title));
            });
        })
    }
}

struct Answer {
    query: String,
    source: Export,
    actions: Vec<Action>,
}

/// The action sources' answers so far, in the sources' order. A slow source does not delay others.
#[derive(Default)]
struct Answers {
    query: Option<String>,
    by_source: BTreeMap<usize, Answer>,
    sources: usize,
}

/// The open command palette.
#[derive(Default)]
pub struct Palette {
    query: String,
    selected: usize,
    /// Enter was pressed while there were no rows yet. The first row to arrive is then chosen.
    entered: bool,
    answers: Arc<Mutex<Answers>>,
}

impl Palette {
    /// Returns whether it stays open.
    pub fn show(
        &mut self,
        context: &egui::Context,
        frame_context: &mut FrameContext<'_>,
        dock: &Dock,
    ) -> bool {
        let pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        self.entered |= pressed(Key::Enter);

        let id = egui::Id::unique("palette");
        let area = egui::Modal::default_area(id).anchor(Align2::CENTER_TOP, [0.0, 56.0]);
        let modal = egui::Modal::new(id).area(area.accessible_name("Commands"));
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(8);
        let shown = modal
            .frame(frame)
            .backdrop_color(Colors::of(context).shadow.gamma_multiply(0.5))
            .show(context, |ui| {
                ui.set_width((context.content_rect().width() - 48.0).min(520.0));
                let field = widgets::search_field(
                    ui,
                    "Search tabs, commands and actions",
                    &mut self.query,
                    f32::INFINITY,
                );
                if !field.has_focus() {
                    field.request_focus();
                }
                if field.changed() {
                    self.selected = 0;
                }
                self.ask_sources(frame_context.host);
                let (mut rows, is_complete) = self.rows(context, dock);
                self.selected =
                    (self.selected as isize + step).rem_euclid(rows.len().max(1) as isize) as usize;
                if rows.is_empty() {
                    self.entered &= !is_complete;
                    if is_complete {
                        widgets::announce(&ui.weak("Nothing matches. Try fewer words."));
                    } else {
                        ui.weak("Asking plugins…");
                    }
                    return None;
                }
                let clicked = self.list(ui, &field, &rows, step != 0 || field.changed());
                Some(rows.swap_remove(clicked.or(self.entered.then_some(self.selected))?))
            });
        let closes = shown.should_close();
        match shown.inner.map(|row| (row.effect, row.title)) {
            Some((Effect::Window(intent), _)) => frame_context.intents.push(intent),
            Some((Effect::Plugin(source, id), title)) => {
                let plugin = tab_host::ids::plugin_of(source.part());
                frame_context.host.ui_queue().activation.give_to(plugin, std::time::Instant::now());
                frame_context.host.spawn_reporting_errors(format!("{title} failed"), move |_| {
                    Instance::of(&source)?.proxy::<dyn ActionSource>().perform(&id)
                });
            }
            None => return !closes,
        }
        false
    }

    fn list(
        &self,
        ui: &mut egui::Ui,
        field: &egui::Response,
        rows: &[Row],
        follow: bool,
    ) -> Option<usize> {
        let height = (ui.content_rect().height() - 160.0).clamp(72.0, 336.0);
        let list = egui::ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                ui.accesskit_node_builder(ui.unique_id(), |node| {
                    node.set_role(egui::Role::ListBox);
                    node.set_size_of_set(rows.len());
                });
                let mut clicked = None;
                for (at, row) in rows.iter().enumerate() {
                    // The id includes the title, so that a screen reader announces a changed row.
                    let own = egui::UiBuilder::new()
                        .scope_id(egui::Id::unique(("command", at, &row.title)));
                    let response =
                        ui.scope_builder(own, |ui| row.show(ui, at == self.selected)).inner;
                    ui.accesskit_node_builder(response.id, |node| node.set_position_in_set(at));
                    if at == self.selected {
                        widgets::set_current_row(field, &response);
                        if follow {
                            response.scroll_to_me(None);
                        }
                    }
                    if response.clicked() {
                        clicked = Some(at);
                    }
                }
                clicked
            });
        list.inner
    }

    fn ask_sources(&self, host: &Arc<Host>) {
        let mut answers = self.answers.lock();
        if answers.query.replace(self.query.clone()).as_ref() == Some(&self.query) {
            return;
        }
        let sources = host.container().exports(&actions_import());
        answers.sources = sources.len();
        for (order, source) in sources.into_iter().enumerate() {
            let answers = self.answers.clone();
            let query = self.query.clone();
            host.in_background(move |host| {
                // A source that fails has no entries. The inspector counts its error.
                let actions = Instance::of(&source)
                    .and_then(|source| source.proxy::<dyn ActionSource>().actions(query.trim()));
                let mut answers = answers.lock();
                if answers.query.as_ref() == Some(&query) {
                    answers.by_source.insert(
                        order,
                        Answer { query, source, actions: actions.unwrap_or_default() },
                    );
                }
                drop(answers);
                host.waker().wake();
            });
        }
    }

    /// The rows, best first, and whether every source has answered.
    fn rows(&self, context: &egui::Context, dock: &Dock) -> (Vec<Row>, bool) {
        let query = Query::new(&self.query);
        let rank = |row: &Row| query.rank(&SearchKey::of_title(&row.title));
        let fits = |row: &Row| rank(row).is_some_and(|found| found < Match::Typo);
        let own = |title: String, icon: &str, detail: String, intent| Row {
            title,
            icon: icon.into(),
            detail,
            effect: Effect::Window(intent),
        };
        let mut rows = Vec::new();
        for AvailableTab { tab, allows_copies, .. } in &dock.available {
            rows.push(own(tab.title.clone(), &tab.icon, "Tab".into(), Intent::open(&tab.key.part)));
            if *allows_copies {
                rows.push(own(
                    format!("Open another {}", tab.title),
                    &tab.icon,
                    "Tab".into(),
                    Intent::OpenAnother(tab.key.part.clone()),
                ));
            }
        }
        // A tab whose plugin has failed is not available, but is listed while it is open.
        for (_, tab) in dock
            .state
            .iter_all_tabs()
            .filter(|(_, tab)| dock.available_tab(&tab.key.part).is_none())
        {
            rows.push(own(tab.title.clone(), &tab.icon, "Tab".into(), Intent::open(&tab.key.part)));
        }
        for command in commands::commands(context.zoom_factor()) {
            let keys =
                command.shortcut.map(|keys| context.format_shortcut(&keys)).unwrap_or_default();
            rows.push(own(command.title.into(), command.icon, keys, command.intent));
        }
        rows.retain(|row| rank(row).is_some());
        let (mut rows, typos): (Vec<_>, Vec<_>) = rows.into_iter().partition(fits);

        let answers = self.answers.lock();
        for answer in answers.by_source.values() {
            let actions = answer.actions.iter().take(MAX_ACTIONS_PER_SOURCE).map(|action| Row {
                title: text::plain(&text::clipped(&action.title, 200)),
                icon: action.icon.clone(),
                detail: plugin_of(answer.source.part()).into(),
                effect: Effect::Plugin(answer.source.clone(), action.id.clone()),
            });
            // Rows from an earlier query stay if they still match, so that the list does not flicker.
            rows.extend(actions.filter(|row| answer.query == self.query || fits(row)));
        }
        let answered = answers.by_source.values().filter(|answer| answer.query == self.query);
        let is_complete = answered.count() >= answers.sources;
        // Enter takes the first row, so a guess waits until no source can offer anything better.
        if is_complete && !rows.iter().any(fits) {
            rows.splice(..0, typos);
        }
        // A source may find a row by something other than its title, such as a game's developer.
        rows.sort_by_cached_key(|row| rank(row).unwrap_or(Match::Detail));
        rows.truncate(MAX_ROWS);
        (rows, is_complete)
    }
}
