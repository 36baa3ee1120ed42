//! Fixtures that the frame and scan measurements share.

use std::sync::Arc;
use tab_contracts::{DetailedScan, GameSource, ScanRequest, SourceScan};
use tab_games::bench::Hub;
use tab_sdk::testing::TestHost;

struct Source<F>(F);

impl<F: Fn(&ScanRequest, Option<&str>) -> DetailedScan + Send + Sync + 'static> GameSource
    for Source<F>
{
    fn scan(&self, request: ScanRequest) -> tab_sdk::Result<SourceScan> {
        Ok(self.0(&request, None).scan)
    }

    fn scan_in_detail(
        &self,
        request: ScanRequest,
        known: Option<String>,
    ) -> tab_sdk::Result<DetailedScan> {
        Ok(self.0(&request, known.as_deref()))
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn title(index: usize) -> String {
    const WORDS: [&str; 11] = [
        "Hollow", "Star", "Café", "Legend", "Iron", "Garden", "Night", "Voyage", "Über", "Kingdom",
        "Echo",
    ];
    format!(
        "{} {} of the {} {index:05}",
        WORDS[index % 11],
        WORDS[index / 11 % 11],
        WORDS[index / 121 % 11]
    )
}

pub fn host(
    scan: impl Fn(&ScanRequest, Option<&str>) -> DetailedScan + Send + Sync + 'static,
) -> TestHost {
    TestHost::new().with::<dyn GameSource>(Arc::new(Source(scan))).with_part::<Hub>()
}
