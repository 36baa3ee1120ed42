//! The tab's page once the library is open. It lays out the panels and performs the user's intents.

use super::dialogs::{ConsentDialog, Dialog, DialogOutcome, GameForm, MergeDialog};
use super::game_list::GameList;
use super::gamepad_input::GamepadInput;
use super::intent::Intent;
use super::view_state::ViewState;
use super::{cover_art, details, empty_state, keys, status_bar, toolbar};
use crate::library::{ConsentRequest, Facet, Library, LibrarySnapshot, ScanState, Undo};
use crate::parts::{ACCESS_LINK, ADD_GAME, CONFINED_NOTICE, CONSENT_PREFIX, Hub, TAB};
use crate::search::{Filter, SearchResults};
use crate::store::GameId;
use std::collections::VecDeque;
use std::sync::Arc;
use tab_kit::pictures::PictureCache;
use tab_sdk::prelude::*;
use tab_sdk::theme::PADDING;

const UNDO_DEPTH: usize = 1_000;

/// The state of the page that is not saved across restarts.
pub struct Page {
    library: Arc<Library>,
    hub: Import<Hub>,
    navigation: Import<dyn Navigation>,
    files: Import<dyn FileDialogs>,
    results: SearchResults,
    game_list: GameList,
    covers: PictureCache,
    /// Missing covers are tried again after each scan.
    scans_seen: u64,
    gamepad_input: GamepadInput,
    dialog: Option<Dialog>,
    /// The undo stack: each edit with its description, latest last.
    undo_stack: VecDeque<(String, Undo)>,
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
            results: SearchResults::default(),
            game_list: GameList::default(),
            covers: cover_art::cache(hub.fetcher().ok()),
            scans_seen: 0,
            gamepad_input: GamepadInput::new(context, hub.gamepads()),
            dialog: None,
            undo_stack: VecDeque::new(),
            hub,
            navigation,
            files,
        }
    }

    pub fn show(&mut self, ui: &mut egui::Ui, view: &mut ViewState, destination: Option<String>) {
        let mut intents = Vec::new();
        self.gamepad_input.apply_pending(ui, view, self.dialog.as_ref());
        match destination.as_deref() {
            Some(ADD_GAME) => self.perform(Intent::Add, view),
            Some(location) => match location.strip_prefix(CONSENT_PREFIX) {
                Some(id) => self.open_consent_link(id.parse().ok(), view),
                None => self.reveal(location.parse().ok(), view),
            },
            None => {}
        }
        if self.dialog.is_none() && !egui::Popup::is_any_open(ui) {
            let snapshot = self.library.snapshot();
            keys::read(ui, view, view.selected.and_then(|id| snapshot.get(id)), &mut intents);
            if let Some(path) =
                ui.input(|input| Some(input.raw.dropped_files.first()?.path().to_owned()))
            {
                self.dialog = Some(Dialog::Form(Box::new(GameForm::for_program(&path))));
            }
        }
        let scans = self.hub.scanned().count();
        if std::mem::replace(&mut self.scans_seen, scans) != scans {
            self.covers.retry_missing();
        }
        self.show_panels(ui, view, &mut intents);
        self.covers.end_frame(ui);
        self.show_dialog(ui, view, &mut intents);
        for intent in intents {
            self.perform(intent, view);
            ui.request_repaint();
        }
    }

    fn show_panels(&mut self, ui: &mut egui::Ui, view: &mut ViewState, intents: &mut Vec<Intent>) {
        // Read the scan state first, so that if the scan has ended, the snapshot has its games.
        let scan = self.library.scan_state();
        let snapshot = self.library.snapshot();
        let margin = |vertical| {
            egui::Frame::NONE.inner_margin(egui::Margin::symmetric(PADDING as i8, vertical))
        };
        if !snapshot.games.is_empty() {
            egui::Panel::top("toolbar")
                .frame(margin(10))
                .show(ui, |ui| toolbar::show(ui, view, &snapshot, intents));
        }
        if self.hub.is_confined() {
            egui::Panel::top("access").frame(margin(8)).show(ui, |ui| {
                if widgets::access_notice(ui, CONFINED_NOTICE).clicked() {
                    intents.push(Intent::OpenAccess);
                }
            });
        }
        self.results.update(&snapshot, &view.filter, view.sort);
        self.game_list.update_selection(&self.results, view);

        // The side panels are only reserved here, so that the Tab key reaches the games before
        // them.
        let bar = egui::Panel::bottom("status")
            .frame(margin(3))
            .exact_size(31.0)
            .show(ui, |ui| ui.max_rect())
            .inner;
        let has_selection = view.selected.is_some_and(|id| snapshot.get(id).is_some());
        let pane = if has_selection && !view.details_closed {
            let width = (ui.available_width() * 0.3).clamp(250.0, 340.0);
            let panel = egui::Panel::right("details")
                .frame(egui::Frame::NONE)
                .resizable(false)
                .exact_size(width);
            Some(panel.show(ui, |ui| ui.max_rect()).inner)
        } else {
            None
        };
        egui::CentralPanel::no_frame().show(ui, |ui| {
            if snapshot.games.is_empty() {
                empty_state::no_games(ui, &scan, intents);
            } else if self.results.is_empty() {
                empty_state::no_matches(ui, &mut view.filter);
            } else {
                self.game_list.show(ui, &self.results, view, &mut self.covers, intents);
            }
        });
        let area = |name: &str, rect| {
            egui::UiBuilder::new()
                .id_salt(name)
                .max_rect(rect)
                .accessibility_role(egui::Role::Pane)
                .accessibility_label(name)
        };
        if let Some((game, rect)) = view.selected.and_then(|id| snapshot.get(id)).zip(pane) {
            details::show(
                &mut ui.new_child(area("Details", rect)),
                game,
                self.library.is_running(game.id),
                &mut self.covers,
                intents,
            );
        }
        self.show_status_bar(
            &mut ui.new_child(area("Status bar", bar)),
            view,
            &snapshot,
            &scan,
            intents,
        );
    }

    fn show_status_bar(
        &self,
        ui: &mut egui::Ui,
        view: &ViewState,
        snapshot: &LibrarySnapshot,
        scan: &ScanState,
        intents: &mut Vec<Intent>,
    ) {
        let last_edit = self.undo_stack.back().map(|(text, _)| &**text);
        let total = if view.filter.hidden {
            snapshot.hidden
        } else {
            snapshot.games.len() - snapshot.hidden
        };
        status_bar::show(
            ui,
            status_bar::GameCounts {
                shown: self.results.len(),
                total,
                from_steam: snapshot.positions_with(Facet::Source, "Steam").len(),
            },
            scan,
            last_edit,
            intents,
        );
    }

    fn show_dialog(&mut self, ui: &egui::Ui, view: &mut ViewState, intents: &mut Vec<Intent>) {
        let Some(dialog) = &mut self.dialog else {
            return;
        };
        match dialog.show(ui, &self.library, &self.files, intents) {
            DialogOutcome::Open => return,
            DialogOutcome::Closed => {}
            DialogOutcome::Edited(verb, undo) => {
                self.reveal(Some(undo.game), view);
                self.push_undo(verb, self.title_of(undo.game), undo);
            }
        }
        self.dialog = None;
        intents.push(Intent::FocusGames);
    }

    fn perform(&mut self, intent: Intent, view: &mut ViewState) {
        if let Err(error) = self.try_perform(intent, view) {
            self.hub.notify_error("That did not work", &error);
        }
    }

    fn try_perform(&mut self, intent: Intent, view: &mut ViewState) -> Result<()> {
        let library = self.library.clone();
        let snapshot = self.library.snapshot();
        let game = |id| snapshot.get(id).ok_or(crate::error::Error::NoSuchGame);
        match intent {
            Intent::Play(id, choice) => match ConsentRequest::needed_for(game(id)?, choice) {
                Some(consent) => {
                    self.dialog =
                        Some(Dialog::Consent(Box::new(ConsentDialog::new(consent, choice))))
                }
                None => self.hub.play(id, choice),
            },
            // A link or the palette must not replace a form that is being filled in.
            Intent::Add if matches!(self.dialog, Some(Dialog::Form(_))) => {}
            Intent::Add => self.dialog = Some(Dialog::Form(Box::default())),
            Intent::Edit(id) => {
                self.dialog = Some(Dialog::Form(Box::new(GameForm::for_game(game(id)?))))
            }
            Intent::Merge(id) => self.dialog = Some(Dialog::Merge(MergeDialog::new(game(id)?))),
            Intent::ShowScanReport => self.dialog = Some(Dialog::ScanReport),
            Intent::ToggleFavourite(id) => {
                let on = !game(id)?.favourite;
                self.push_undo(
                    if on { "Starred" } else { "Unstarred" },
                    self.title_of(id),
                    library.set_favourite(id, on)?,
                );
            }
            Intent::ToggleHidden(id) => {
                let on = !game(id)?.hidden;
                self.push_undo(
                    if on { "Hid" } else { "Unhid" },
                    self.title_of(id),
                    library.set_hidden(id, on)?,
                );
            }
            Intent::Remove(id) => self.push_undo("Removed", self.title_of(id), library.remove(id)?),
            Intent::Split(id, record) => {
                let undo = library.split(id, record)?;
                self.reveal(Some(undo.game), view);
                self.push_undo("Split off", self.title_of(undo.game), undo);
            }
            Intent::Undo => {
                if let Some((_, undo)) = self.undo_stack.back() {
                    library.undo(undo)?;
                    self.reveal(undo.former_game(), view);
                    self.undo_stack.pop_back();
                }
            }
            Intent::Scan => self.hub.scan_in_background(),
            Intent::OpenSettings => self.navigation.open("shell/Settings", Some(TAB.into()))?,
            Intent::OpenAccess => {
                self.navigation.open(ACCESS_LINK.0, Some(ACCESS_LINK.1.into()))?
            }
            Intent::FocusGames => self.game_list.focus(),
        }
        Ok(())
    }

    /// Opens the consent dialog for a link. Any plugin can send such a link, so it must not replace
    /// a dialog that the user is answering.
    fn open_consent_link(&mut self, id: Option<GameId>, view: &mut ViewState) {
        let snapshot = self.library.snapshot();
        let consent = id.and_then(|id| ConsentRequest::needed_for(snapshot.get(id)?, None));
        if self.dialog.is_none() {
            self.reveal(id, view);
            self.dialog =
                consent.map(|consent| Dialog::Consent(Box::new(ConsentDialog::new(consent, None))));
        }
    }

    fn title_of(&self, id: GameId) -> String {
        self.library.snapshot().get(id).map(|game| game.title.clone()).unwrap_or_default()
    }

    fn push_undo(&mut self, verb: &str, title: String, undo: Undo) {
        if self.undo_stack.len() == UNDO_DEPTH {
            self.undo_stack.pop_front();
        }
        self.undo_stack.push_back((format!("{verb} {title}"), undo));
    }

    /// Selects a game and scrolls to it. The filters are cleared if they exclude the game.
    fn reveal(&mut self, id: Option<GameId>, view: &mut ViewState) {
        let snapshot = self.library.snapshot();
        let Some(game) = id.and_then(|id| snapshot.get(id)) else {
            return;
        };
        self.results.update(&snapshot, &view.filter, view.sort);
        if !self.results.iter().any(|shown| shown.id == game.id) {
            view.filter = Filter { hidden: game.hidden, ..Default::default() };
        }
        view.selected = Some(game.id);
        self.game_list.reveal();
    }
}
