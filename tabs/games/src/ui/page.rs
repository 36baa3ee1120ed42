//! The open library: its layout, and what each of the user's intents does.

use super::collection::Collection;
use super::covers::Covers;
use super::dialogs::{Dialog, Form, MergePicker, Outcome, Question};
use super::intent::Intent;
use super::pad::Pad;
use super::view::View;
use super::{details, empty, keys, status_bar, toolbar};
use crate::library::{Consent, Facet, Library, Undo};
use crate::parts::{ADD_GAME, ASK, Hub, TAB};
use crate::search::{Filter, Results};
use crate::store::GameId;
use std::collections::VecDeque;
use std::sync::Arc;
use tab_sdk::prelude::*;
use tab_sdk::theme::PADDING;

const UNDO_DEPTH: usize = 1_000;

pub struct Page {
    library: Arc<Library>,
    hub: Import<Hub>,
    navigation: Import<dyn Navigation>,
    files: Import<dyn FileDialogs>,
    results: Results,
    collection: Collection,
    covers: Covers,
    pad: Pad,
    dialog: Option<Dialog>,
    /// Each edit with its description, latest last.
    history: VecDeque<(String, Undo)>,
}

impl Page {
    pub fn new(
        context: &egui::Context,
        library: Arc<Library>,
        hub: Import<Hub>,
        navigation: Import<dyn Navigation>,
        files: Import<dyn FileDialogs>,
    ) -> Self {
        Self {
            library,
            results: Results::default(),
            collection: Collection::default(),
            covers: Covers::new(context, hub.fetcher().ok()),
            pad: Pad::new(context, hub.gamepads()),
            dialog: None,
            history: VecDeque::new(),
            hub,
            navigation,
            files,
        }
    }

    pub fn show(&mut self, ui: &mut egui::Ui, view: &mut View, destination: Option<String>) {
        let mut intents = Vec::new();
        self.pad.feed(ui, view, self.dialog.is_some());
        match destination.as_deref() {
            Some(ADD_GAME) => self.perform(Intent::Add, view),
            Some(location) => match location.strip_prefix(ASK) {
                Some(id) => self.ask_from_link(id.parse().ok(), view),
                None => self.reveal(location.parse().ok(), view),
            },
            None => {}
        }
        if self.dialog.is_none() && !egui::Popup::is_any_open(ui) {
            let shelf = self.library.shelf();
            keys::read(ui, view, view.selected.and_then(|id| shelf.get(id)), &mut intents);
            if let Some(path) =
                ui.input(|input| Some(input.raw.dropped_files.first()?.path().to_owned()))
            {
                self.dialog = Some(Dialog::Form(Box::new(Form::for_program(&path))));
            }
        }
        self.covers.begin_frame(self.hub.scanned().count());
        self.panels(ui, view, &mut intents);
        self.covers.end_frame();
        self.show_dialog(ui, view, &mut intents);
        for intent in intents {
            self.perform(intent, view);
            ui.request_repaint();
        }
    }

    fn panels(&mut self, ui: &mut egui::Ui, view: &mut View, intents: &mut Vec<Intent>) {
        // In this order, a scan that has ended has its games on the shelf.
        let (scan, shelf) = (self.library.scan_state(), self.library.shelf());
        let margin = |vertical| {
            egui::Frame::NONE.inner_margin(egui::Margin::symmetric(PADDING as i8, vertical))
        };
        if !shelf.games.is_empty() {
            egui::Panel::top("toolbar")
                .frame(margin(10))
                .show(ui, |ui| toolbar::show(ui, view, &shelf, intents));
        }
        self.results.update(&shelf, &view.filter, view.sort);
        self.collection.settle(&self.results, view);

        // The side panels are only reserved here, so that the Tab key reaches the games before them.
        let bar = egui::Panel::bottom("status")
            .frame(margin(3))
            .exact_size(31.0)
            .show(ui, |ui| ui.max_rect())
            .inner;
        let selected = view.selected.and_then(|id| shelf.get(id)).filter(|_| !view.details_closed);
        let width = (ui.available_width() * 0.3).clamp(250.0, 340.0);
        let pane = selected.map(|_| {
            egui::Panel::right("details")
                .frame(egui::Frame::NONE)
                .resizable(false)
                .exact_size(width)
                .show(ui, |ui| ui.max_rect())
                .inner
        });
        egui::CentralPanel::no_frame().show(ui, |ui| {
            if shelf.games.is_empty() {
                empty::library(ui, &scan, intents);
            } else if self.results.is_empty() {
                empty::results(ui, &mut view.filter);
            } else {
                self.collection.show(ui, &self.results, view, &mut self.covers, intents);
            }
        });
        let area = |name: &str, rect| {
            egui::UiBuilder::new()
                .id_salt(name)
                .max_rect(rect)
                .accessibility_role(egui::Role::Pane)
                .accessibility_label(name)
        };
        if let Some((game, rect)) = view.selected.and_then(|id| shelf.get(id)).zip(pane) {
            details::show(
                &mut ui.new_child(area("Details", rect)),
                game,
                self.library.is_running(game.id),
                &mut self.covers,
                intents,
            );
        }
        let last_edit = self.history.back().map(|(text, _)| &**text);
        let total =
            if view.filter.hidden { shelf.hidden } else { shelf.games.len() - shelf.hidden };
        status_bar::show(
            &mut ui.new_child(area("Status bar", bar)),
            [self.results.len(), total],
            !shelf.positions_with(Facet::Source, "Steam").is_empty(),
            &scan,
            last_edit,
            intents,
        );
    }

    fn show_dialog(&mut self, ui: &egui::Ui, view: &mut View, intents: &mut Vec<Intent>) {
        let Some(dialog) = &mut self.dialog else {
            return;
        };
        match dialog.show(ui, &self.library, &self.files, intents) {
            Outcome::Open => return,
            Outcome::Closed => {}
            Outcome::Edited(verb, undo) => {
                self.reveal(Some(undo.game), view);
                self.remember(verb, self.title_of(undo.game), undo);
            }
        }
        self.dialog = None;
        intents.push(Intent::FocusGames);
    }

    fn perform(&mut self, intent: Intent, view: &mut View) {
        if let Err(error) = self.try_perform(intent, view) {
            self.hub.complain("That did not work", &error);
        }
    }

    fn try_perform(&mut self, intent: Intent, view: &mut View) -> Result<()> {
        let (library, shelf) = (self.library.clone(), self.library.shelf());
        let game = |id| shelf.get(id).ok_or(crate::error::Error::NoSuchGame);
        match intent {
            Intent::Play(id, choice) => match Consent::needed_for(game(id)?, choice) {
                Some(consent) => {
                    self.dialog = Some(Dialog::Consent(Box::new(Question::new(consent, choice))))
                }
                None => self.hub.play(id, choice),
            },
            // A form that is being filled in must not be lost to a link or the palette.
            Intent::Add if matches!(self.dialog, Some(Dialog::Form(_))) => {}
            Intent::Add => self.dialog = Some(Dialog::Form(Box::default())),
            Intent::Edit(id) => {
                self.dialog = Some(Dialog::Form(Box::new(Form::for_game(game(id)?))))
            }
            Intent::Merge(id) => self.dialog = Some(Dialog::Merge(MergePicker::new(game(id)?))),
            Intent::ShowScanReport => self.dialog = Some(Dialog::ScanReport),
            Intent::ToggleFavourite(id) => {
                let on = !game(id)?.favourite;
                self.remember(
                    if on { "Starred" } else { "Unstarred" },
                    self.title_of(id),
                    library.set_favourite(id, on)?,
                );
            }
            Intent::ToggleHidden(id) => {
                let on = !game(id)?.hidden;
                self.remember(
                    if on { "Hid" } else { "Unhid" },
                    self.title_of(id),
                    library.set_hidden(id, on)?,
                );
            }
            Intent::Remove(id) => self.remember("Removed", self.title_of(id), library.remove(id)?),
            Intent::Split(id, record) => {
                let undo = library.split(id, record)?;
                self.reveal(Some(undo.game), view);
                self.remember("Split off", self.title_of(undo.game), undo);
            }
            Intent::Undo => {
                if let Some((_, undo)) = self.history.back() {
                    library.undo(undo)?;
                    self.reveal(undo.former_game(), view);
                    self.history.pop_back();
                }
            }
            Intent::Scan => self.hub.scan_in_background(),
            Intent::OpenSettings => self.navigation.open("shell/Settings", Some(TAB.into()))?,
            Intent::FocusGames => self.collection.focus(),
        }
        Ok(())
    }

    /// Any plugin can send such a link, so it must not swap a question that is being answered.
    fn ask_from_link(&mut self, id: Option<GameId>, view: &mut View) {
        let shelf = self.library.shelf();
        let consent = id.and_then(|id| Consent::needed_for(shelf.get(id)?, None));
        if self.dialog.is_none() {
            self.reveal(id, view);
            self.dialog =
                consent.map(|consent| Dialog::Consent(Box::new(Question::new(consent, None))));
        }
    }

    fn title_of(&self, id: GameId) -> String {
        self.library.shelf().get(id).map(|game| game.title.clone()).unwrap_or_default()
    }

    fn remember(&mut self, verb: &str, title: String, undo: Undo) {
        if self.history.len() == UNDO_DEPTH {
            self.history.pop_front();
        }
        self.history.push_back((format!("{verb} {title}"), undo));
    }

    /// Selects a game and scrolls to it, dropping the filters if they leave it out.
    fn reveal(&mut self, id: Option<GameId>, view: &mut View) {
        let shelf = self.library.shelf();
        let Some(game) = id.and_then(|id| shelf.get(id)) else {
            return;
        };
        self.results.update(&shelf, &view.filter, view.sort);
        if !self.results.iter().any(|shown| shown.id == game.id) {
            view.filter = Filter { hidden: game.hidden, ..Default::default() };
        }
        view.selected = Some(game.id);
        self.collection.reveal();
    }
}
