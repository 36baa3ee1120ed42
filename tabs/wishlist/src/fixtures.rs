//! What the unit tests share.

use parking_lot::Mutex;
use proptest::test_runner::{Config, RngSeed};
use std::sync::Arc;
use tab_contracts::{Game, GameLibrary};
use tab_sdk::{Event, testing::TestHost};
use tempfile::TempDir;

use crate::model::{ItemId, Wish};
use crate::parts::{OwnedGames, PriceChecks, WishlistStore};
use crate::store::Store;

/// A store in a folder of its own.
pub struct Scratch {
    pub store: Arc<Store>,
    pub folder: TempDir,
}

impl Scratch {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let store = Arc::new(Store::open(folder.path(), || ()).unwrap());
        Self { store, folder }
    }

    /// A second connection, as another process would have.
    pub fn reopen(&self) -> Store {
        Store::open(self.folder.path(), || ()).unwrap()
    }

    pub fn add(&self, wish: Wish) -> ItemId {
        self.store.write(|edit| edit.add(wish)).unwrap()
    }

    /// What is on disk, in the user's order.
    pub fn wishes(&self) -> Vec<Wish> {
        let snapshot = self.reopen().snapshot();
        assert_eq!(snapshot.items, self.store.snapshot().items);
        let items = snapshot.in_order();
        items.iter().map(|item| item.wish.clone()).collect()
    }

    pub fn names(&self) -> Vec<String> {
        let wishes = self.wishes();
        wishes.iter().map(|wish| wish.name().into()).collect()
    }
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(620), failure_persistence: None, ..Config::default() }
}

/// A shell with the plugin's shared parts. It has no price source, so nothing reaches a network.
pub fn host() -> TestHost {
    (TestHost::new().with_part::<WishlistStore>())
        .with_part::<OwnedGames>()
        .with_part::<PriceChecks>()
}

#[derive(Default)]
pub struct FakeLibrary {
    games: Mutex<Vec<Game>>,
    changed: Event<()>,
}

impl FakeLibrary {
    pub fn with(title: &str) -> Arc<Self> {
        let library = Arc::new(Self::default());
        library.buy(title);
        library
    }

    pub fn buy(&self, title: &str) {
        self.games.lock().push(Game {
            title: title.to_owned(),
            sources: vec!["GOG".to_owned()],
            ..Game::default()
        });
        self.changed.emit(());
    }
}

impl GameLibrary for FakeLibrary {
    fn games(&self) -> tab_sdk::Result<Vec<Game>> {
        Ok(self.games.lock().clone())
    }

    fn changed(&self) -> &Event<()> {
        &self.changed
    }
}
