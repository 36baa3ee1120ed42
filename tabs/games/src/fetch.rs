//! Sets up the downloading of missing covers.

use std::path::Path;
use std::time::Duration;
use tab_kit::http::{HttpClient, HttpConfig};
use tab_kit::pictures::{DiskCache, Downloads};
use tab_sdk::services::AccessInfo;

const REQUEST_INTERVAL: Duration = Duration::from_millis(250);

pub fn cover_downloads(data_folder: &Path, access: &AccessInfo) -> Downloads {
    let mut config = HttpConfig::new("games", access).redirect_by("TABSHELL_COVERS_URL");
    config.max_bytes = 10 << 20;
    config.max_redirects = 3;
    config.timeout = Duration::from_secs(20);
    let mut disk = DiskCache::new(data_folder.join("covers"));
    disk.max_bytes = 512 << 20;
    // This is enough for the largest tile on a high-density screen.
    disk.max_size = [400, 600];
    Downloads::new(HttpClient::new("", REQUEST_INTERVAL, &config), disk)
}
