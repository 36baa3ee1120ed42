//! The Steam store's `appdetails` service as a [`PriceSource`].

use jiff::Timestamp;
use parking_lot::Mutex;
use rust_decimal::Decimal;
use serde_json::{Map, Value};
use std::sync::Arc;
use std::time::{Duration, Instant};
use tab_contracts::{Paced, Price, PriceAnswer, PriceQuery, PriceSource, PriceSourceInfo};
use tab_sdk::{Error, Part, Result};
use ureq::tls::TlsConfig;

use super::pace::Pace;

const STORE: &str = "https://store.steampowered.com";
/// Names a stand-in for the store.
const STORE_VARIABLE: &str = "TABSHELL_STEAM_STORE_URL";
/// The store allows about 200 requests in five minutes, which is one in 1.5 seconds.
pub(super) const SPACING: Duration = Duration::from_millis(1600);
const TIMEOUT: Duration = Duration::from_secs(15);
const BATCH_SIZE: usize = 100;
const MAX_REPLY_BYTES: u64 = 4_000_000;

#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(PriceSource)]
pub struct SteamPrices {
    store: String,
    agent: ureq::Agent,
    pace: Mutex<Pace>,
}

impl SteamPrices {
    fn new() -> Result<Self> {
        let store = std::env::var(STORE_VARIABLE).unwrap_or_else(|_| STORE.to_owned());
        Ok(Self::at(&store, SPACING, TIMEOUT))
    }

    pub(super) fn at(store: &str, spacing: Duration, timeout: Duration) -> Self {
        #[allow(
            deprecated,
            reason = "`ring` lacks only post-quantum key exchange, and prices are public"
        )]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(crypto);
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("Tabshell/", env!("CARGO_PKG_VERSION")))
            .timeout_global(Some(timeout))
            .http_status_as_error(false)
            // The user agreed to ask the store, and no one that it may point to.
            .max_redirects(0)
            .proxy(ureq::Proxy::try_from_env().filter(|_| store == STORE));
        Self {
            store: store.trim_end_matches('/').to_owned(),
            agent: config.build().into(),
            pace: Mutex::new(Pace::new(spacing)),
        }
    }

    /// Asks about some apps, and has `read` pick the answer from the reply's entries.
    fn ask<T>(
        &self,
        query: [(&str, &str); 3],
        read: impl FnOnce(Map<String, Value>) -> T,
    ) -> Result<Paced<T>> {
        let wait = |wait: Duration| Paced::Wait { milliseconds: wait.as_millis() as u64 + 1 };
        if let Err(left) = self.pace.lock().take_turn(Instant::now()) {
            return Ok(wait(left));
        }
        let request = self.agent.get(format!("{}/api/appdetails", self.store));
        let mut response = request.query_pairs(query).call().map_err(unreachable)?;
        match response.status().as_u16() {
            200 => self.pace.lock().answered(),
            // 403 is how the store turns away a client that has asked too often.
            403 | 429 => {
                let header = response.headers().get("retry-after");
                let requested = header.and_then(|it| retry_after(it.to_str().ok()?));
                return Ok(wait(self.pace.lock().refused(Instant::now(), requested)));
            }
            status => return Err(Error::new(format!("The store answered with status {status}."))),
        }
        let body = response.body_mut().with_config().limit(MAX_REPLY_BYTES);
        let body = body.read_to_vec().map_err(unreachable)?;
        match serde_json::from_slice(body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&body)) {
            Ok(entries) => Ok(Paced::Ready(read(entries))),
            Err(_) => Err(Error::new("The answer was not a list of prices.")),
        }
    }
}

impl PriceSource for SteamPrices {
    fn describe(&self) -> Result<PriceSourceInfo> {
        Ok(PriceSourceInfo {
            name: "Steam".to_owned(),
            batch_size: BATCH_SIZE,
            needs_steam_appid: true,
        })
    }

    fn prices(&self, country: &str, games: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>> {
        let appid = |game: &PriceQuery| game.steam_appid.map(|appid| appid.to_string());
        let appids = games.iter().filter_map(appid).collect::<Vec<_>>().join(",");
        // Only with this filter does the store take several ids at once.
        let query = [("appids", &*appids), ("cc", country), ("filters", "price_overview")];
        self.ask(query, |entries| {
            let answer = |game| answer(entries.get(&appid(game)?)?);
            let answers = games.iter().map(answer);
            answers.map(|it| it.unwrap_or(PriceAnswer::Unknown)).collect()
        })
    }

    fn title(&self, country: &str, steam_appid: u32) -> Result<Paced<Option<String>>> {
        let appid = steam_appid.to_string();
        let query = [("appids", &*appid), ("cc", country), ("filters", "basic")];
        self.ask(query, |entries| Some(entries.get(&appid)?["data"]["name"].as_str()?.to_owned()))
    }
}

fn answer(entry: &Value) -> Option<PriceAnswer> {
    if !entry["success"].as_bool()? {
        return Some(PriceAnswer::NotSold);
    }
    let overview = &entry["data"]["price_overview"];
    if overview.is_null() {
        return Some(PriceAnswer::Unpriced);
    }
    let number = |key| (overview[key].as_i64()).or_else(|| overview[key].as_str()?.parse().ok());
    Some(PriceAnswer::ForSale(Price {
        // In hundredths for every currency, even the yen.
        amount: Decimal::new(number("final")?, 2).to_string(),
        currency: overview["currency"].as_str()?.to_owned(),
        discount_percent: number("discount_percent").map_or(0, |it| it.clamp(0, 100) as u8),
    }))
}

/// The header holds either seconds or a date.
fn retry_after(header: &str) -> Option<Duration> {
    if let Ok(seconds) = header.trim().parse() {
        return Some(Duration::from_secs(seconds));
    }
    let date = jiff::fmt::rfc2822::parse(header).ok()?.timestamp();
    date.duration_since(Timestamp::now()).try_into().ok()
}

fn unreachable(error: ureq::Error) -> Error {
    Error::new(match error {
        ureq::Error::Timeout(_) => "No answer in time. Checks go on later.".to_owned(),
        ureq::Error::BodyExceedsLimit(_) => "The answer was too long.".to_owned(),
        ureq::Error::Io(_) | ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => {
            "No connection. Checks go on when it is back.".to_owned()
        }
        error => format!("The connection failed: {error}."),
    })
}
