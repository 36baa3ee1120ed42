//! The tab's page once the library is open. It lays out the panels and performs the user's intents.

use super::cover_cache::CoverCache;
use super::dialogs::{
    ConsentDialog, CoverPicker, Dialog, DialogOutcome, GameForm, MergeDialog, SavedFiltersDialog,
    TagsDialog,
};
use super::game_list::GameList;
use super::gamepad_input::GamepadInput;
use super::intent::Intent;
use super::undo_history::UndoHistory;
use super::view_state::ViewState;
use super::{details, empty_state, keys, selection_pane, status_bar, toolbar};
use crate::covers::CoverFetcher;
use crate::library::{Change, ConsentRequest, Facet, Library, LibrarySnapshot, ScanState};
use crate::parts::{ACCESS_LINK, ADD_GAME, CONFINED_NOTICE, CONSENT_PREFIX, Hub, TAB};
use crate::search::{Filter, SearchResults};
use crate::store::GameId;
use std::path::Path;
use std::sync::Arc;
use tab_sdk::prelude::*;
use tab_sdk::theme::PADDING;

/// The state of the page that is not saved across restarts.
pub struct Page {
    library: Arc<Library>,
    hub: Import<Hub>,
    navigation: Import<dyn Navigation>,
    files: Import<dyn FileDialogs>,
    results: SearchResults,
    game_list: GameList,
    fetcher: CoverFetcher,
    covers: CoverCache,
    /// Missing covers are tried again after each scan.
    scans_seen: u64,
    gamepad_input: GamepadInput,
    dialog: Option<Dialog>,
    history: UndoHistory,
}

impl Page {
    pub fn new(
        context: &egui::Context,
        library: Arc<Library>,
        fetcher: CoverFetcher,
        hub: Import<Hub>,
        navigation: Import<dyn Navigation>,
        files: Import<dyn FileDialogs>,
    ) -> Self {
        Self {
            library,
            results: SearchResults::default(),
            game_list: GameList::default(),
            covers: CoverCache::new(fetcher.clone()),
            scans_seen: 0,
            gamepad_input: GamepadInput::new(context, hub.gamepads()),
            dialog: None,
            history: UndoHistory::default(),
            fetcher,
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
            let selected = view.selected.and_then(|id| snapshot.get(id));
            keys::read(ui, view, selected, self.game_list.selected_count() > 1, &mut intents);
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
        self.covers.pause_search(matches!(self.dialog, Some(Dialog::Cover(_))));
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
        let plays = self.library.play_states();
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
        self.game_list.update(&mut self.results, &snapshot, view);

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
                self.game_list.show(ui, &self.results, &plays, view, &mut self.covers, intents);
            }
        });
        let area = |name: &str, rect| {
            egui::UiBuilder::new()
                .id_salt(name)
                .max_rect(rect)
                .accessibility_role(egui::Role::Pane)
                .accessibility_label(name)
        };
        let count = self.game_list.selected_count();
        if count > 1
            && let Some(rect) = pane
        {
            let games = self.game_list.selected(&self.results);
            let mut ui = ui.new_child(area("Selected games", rect));
            selection_pane::show(&mut ui, count, games, view.filter.hidden, intents);
        } else if let Some((game, rect)) = view.selected.and_then(|id| snapshot.get(id)).zip(pane) {
            details::show(
                &mut ui.new_child(area("Details", rect)),
                game,
                plays.of(game),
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
        view: &mut ViewState,
        snapshot: &LibrarySnapshot,
        scan: &ScanState,
        intents: &mut Vec<Intent>,
    ) {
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
                selected: self.game_list.selected_count(),
                from_steam: snapshot.positions_with(Facet::Source, "Steam").len(),
            },
            scan,
            &self.history,
            view,
            intents,
        );
    }

    fn show_dialog(&mut self, ui: &egui::Ui, view: &mut ViewState, intents: &mut Vec<Intent>) {
        let Some(dialog) = &mut self.dialog else {
            return;
        };
        match dialog.show(ui, &self.library, &self.files, &mut self.history, intents) {
            DialogOutcome::Open => return,
            DialogOutcome::Closed => {}
            DialogOutcome::Edited(verb, undo) => {
                self.reveal(Some(undo.game), view);
                self.history.push(format!("{verb} {}", self.title_of(undo.game)), undo);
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
                self.change(&[id], Change::Favourite(!game(id)?.favourite))?
            }
            Intent::ToggleHidden(id) => self.change(&[id], Change::Hidden(!game(id)?.hidden))?,
            Intent::ToggleSelectedFavourites => {
                let all_starred = self.game_list.selected(&self.results).all(|game| game.favourite);
                self.change_selected(Change::Favourite(!all_starred))?;
            }
            Intent::SetSelectedFavourite(on) => self.change_selected(Change::Favourite(on))?,
            Intent::SetSelectedHidden(on) => self.change_selected(Change::Hidden(on))?,
            Intent::SetSelectedCompletion(status) => {
                self.change_selected(Change::Completion(status))?
            }
            Intent::TagSelected => {
                let games = self.game_list.selected(&self.results);
                self.dialog = Some(Dialog::Tags(TagsDialog::new(games, &snapshot)));
            }
            Intent::ChooseCover(id) => {
                let picker = CoverPicker::new(game(id)?, self.fetcher.clone());
                self.dialog = Some(Dialog::Cover(Box::new(picker)));
            }
            Intent::ShowSavedFilters => {
                self.dialog = Some(Dialog::SavedFilters(SavedFiltersDialog::new(&view.filter)?));
            }
            Intent::OpenFolder(id) => self.open_folder(game(id)?.folder()),
            Intent::Remove(id) => {
                self.history.push(format!("Removed {}", self.title_of(id)), library.remove(id)?);
            }
            Intent::Split(id, record) => {
                let undo = library.split(id, record)?;
                self.reveal(Some(undo.game), view);
                self.history.push(format!("Split off {}", self.title_of(undo.game)), undo);
            }
            Intent::Undo => match self.history.undo(&library)? {
                Some(undo) if undo.is_for_several() => {
                    self.game_list.reveal_several(undo.former_games())
                }
                Some(undo) => self.reveal(undo.former_game(), view),
                None => {}
            },
            Intent::Stop(id) => self.hub.stop(id),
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

    fn change(&mut self, games: &[GameId], change: Change) -> Result<()> {
        Ok(self.history.apply(&self.library, games, change)?)
    }

    fn change_selected(&mut self, change: Change) -> Result<()> {
        let games: Vec<_> = self.game_list.selected(&self.results).map(|game| game.id).collect();
        self.change(&games, change)
    }

    fn open_folder(&self, folder: Option<&Path>) {
        let Some(folder) = folder.map(Path::to_owned) else { return };
        let hub = self.hub.clone();
        std::thread::spawn(move || {
            if let Err(error) = crate::platform::open_folder(&folder) {
                hub.notify_error("The folder was not opened", &error);
            }
        });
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
