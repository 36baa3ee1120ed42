//! Chooses each game's cover, and keeps the textures of those that were shown recently.

use crate::covers::{CoverFetcher, is_svg};
use crate::library::LibraryGame;
use tab_kit::pictures::{Picture, PictureCache};
use tab_sdk::egui::{self, Vec2, vec2};

/// The sizes to decode to, in points. Only wide tiles use the larger one.
const SIZES: [Vec2; 2] = [vec2(200.0, 300.0), vec2(400.0, 600.0)];

/// One tab's covers.
pub struct CoverCache {
    fetcher: CoverFetcher,
    /// The pictures from files and links.
    pictures: PictureCache,
    /// The pictures that were found by title. Searches are slow, so they have a queue of their own.
    found: PictureCache,
    /// While this is false, `found` can have nothing, and is not asked.
    has_searched: bool,
    is_search_paused: bool,
}

impl CoverCache {
    pub fn new(fetcher: CoverFetcher) -> Self {
        let renderer = fetcher.clone();
        Self {
            pictures: PictureCache::default()
                .with_budget(96 << 20)
                .with_resolver(move |path| renderer.decodable(path))
                .with_downloads(fetcher.links.clone()),
            found: PictureCache::default()
                .with_budget(32 << 20)
                .with_downloads(fetcher.titles.clone()),
            has_searched: fetcher.has_searched(),
            is_search_paused: false,
            fetcher,
        }
    }

    /// The game's local cover, else the one at its link, else the one found for its title.
    pub fn get(&mut self, game: &LibraryGame, width: f32) -> Picture {
        let size = SIZES[usize::from(width > SIZES[0].x)];
        // A sandboxed source must not make this plugin run the SVG renderer.
        let file = game
            .cover
            .as_deref()
            .filter(|path| !is_svg(path) || game.trusted_cover() == Some(path));
        let own = file.map_or(Picture::Missing, |path| self.pictures.file(path, size));
        if own != Picture::Missing {
            return own;
        }
        let linked = game.cover_url().map(|url| self.pictures.url(url, size));
        match linked {
            Some(Picture::Ready(texture)) => Picture::Ready(texture),
            // Most games have no download yet, so the generated cover is shown while one loads.
            _ => match self.found_by_title(game, size) {
                Some(Picture::Ready(texture)) => Picture::Ready(texture),
                _ => Picture::Missing,
            },
        }
    }

    fn found_by_title(&mut self, game: &LibraryGame, size: Vec2) -> Option<Picture> {
        if !self.has_searched {
            return None;
        }
        let title = game.searchable_title()?;
        // The title is sent only if no link can give a cover.
        let needs_search =
            game.cover_url().is_none_or(|url| self.fetcher.links.is_unavailable(url));
        if needs_search && !self.is_search_paused {
            Some(self.found.url(title, size))
        } else {
            Some(self.found.file(&self.fetcher.titles.path(title), size))
        }
    }

    /// Stops searching by title, so that the user's own search need not wait for the rate limit.
    pub fn pause_search(&mut self, is_paused: bool) {
        self.is_search_paused = is_paused;
    }

    pub fn retry_missing(&mut self) {
        self.pictures.retry_missing();
        self.found.retry_missing();
    }

    pub fn end_frame(&mut self, context: &egui::Context) {
        self.pictures.end_frame(context);
        self.found.end_frame(context);
        if !self.has_searched && self.fetcher.titles.is_enabled() {
            self.has_searched = true;
            context.request_repaint();
        }
    }
}
