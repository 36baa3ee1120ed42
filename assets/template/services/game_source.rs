use tab_contracts::{GameSource, Launch, ScanRequest, SourceGame, SourceScan};
use tab_sdk::prelude::*;

/// Adds games to the Games tab. The user's edits are stored under this type's name, so keep it.
#[derive(Part)]
#[export(GameSource, title = "{{title}}")]
struct Source {}

impl GameSource for Source {
    fn scan(&self, _request: ScanRequest) -> Result<SourceScan> {
        // Replace this with the games in your launcher's files, or from your store's API.
        let game = SourceGame {
            id: "example".into(),
            title: "Example Game".into(),
            installed: true,
            launch: Some(Launch::Url { url: "https://example.org/play".into() }),
            ..Default::default()
        };
        Ok(SourceScan { games: vec![game], ..Default::default() })
    }
}

// To read a launcher's files, declare its folder: {"read": ["~/.config/my-launcher"]}.
plugin!(name = "{{title}}", permissions = {}, Source);

#[cfg(test)]
mod tests {
    use super::*;
    use tab_sdk::testing::TestHost;

    #[test]
    fn a_scan_lists_the_games() {
        let source = TestHost::new().create::<Source>().unwrap();
        let scan = source.scan(ScanRequest::default()).unwrap();
        assert_eq!(scan.games[0].title, "Example Game");
    }
}
