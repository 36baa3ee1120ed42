//! Resolves a Steam profile and fetches its wishlist.

use quick_xml::events::Event;

use super::Steam;
use crate::model::{SteamProfile, SteamWish};
use crate::services::json::{array_items, parse_number};
use crate::text::quoted;
use serde_json::Value;
use tab_kit::http::HttpError;

const PRIVATE_MESSAGE: &str = "That wishlist is private. In Steam, open Edit Profile, then Privacy \
    Settings, and set “My profile” and “Game details” to Public.";

impl Steam {
    /// The id of the account behind a profile.
    pub(crate) fn account(&self, profile: &SteamProfile) -> Result<u64, HttpError> {
        let name = match profile {
            SteamProfile::Id(id) => return Ok(*id),
            SteamProfile::Name(name) => name,
            SteamProfile::SignedIn => {
                return Err(HttpError::Other(
                    "That link does not say whose wishlist it is. Use the address of your profile, \
                     which has /id/ or /profiles/ in it."
                        .to_owned(),
                ));
            }
        };
        let response = self.community.get(&format!("/id/{name}/"), &[("xml", "1")])?;
        // Stop at the id, because user-written text further down may break the XML.
        let text = String::from_utf8_lossy(&response.body);
        let mut xml = quick_xml::Reader::from_str(&text);
        loop {
            match xml.read_event() {
                Ok(Event::Start(tag)) if tag.name().as_ref() == b"steamID64" => {
                    let digits =
                        xml.read_text(tag.name()).map_err(|_| HttpError::InvalidResponse)?;
                    let id = String::from_utf8_lossy(&digits).trim().parse();
                    return id.map_err(|_| HttpError::InvalidResponse);
                }
                Ok(Event::Start(tag)) if tag.name().as_ref() == b"error" => {
                    return Err(HttpError::Other(format!(
                        "There is no profile {}. Copy the address from your profile's page.",
                        quoted(name)
                    )));
                }
                Ok(Event::Eof) | Err(_) => return Err(HttpError::InvalidResponse),
                Ok(_) => {}
            }
        }
    }

    pub(crate) fn wishlist(&self, account: u64) -> Result<Vec<SteamWish>, HttpError> {
        let query = [("steamid", &*account.to_string())];
        let response = match self.api.get("/IWishlistService/GetWishlist/v1/", &query) {
            Err(HttpError::Status(401)) => {
                return Err(HttpError::Other(PRIVATE_MESSAGE.to_owned()));
            }
            response => response?,
        };
        let json = response.json::<Value>()?;
        let wish = |item: &serde_json::Value| {
            Some(SteamWish {
                appid: parse_number(&item["appid"]).filter(|appid| *appid > 0)?,
                rank: parse_number(&item["priority"]).unwrap_or(0),
                added: parse_number(&item["date_added"]).unwrap_or(0),
            })
        };
        let items = array_items(&json["response"]["items"]);
        let wishes: Vec<_> = items.iter().filter_map(wish).collect();
        if !json["response"].is_object() || (wishes.is_empty() && !items.is_empty()) {
            return Err(HttpError::InvalidResponse);
        }
        if !wishes.is_empty() {
            return Ok(wishes);
        }
        // A private wishlist and an empty one differ only in this header. Steam's result codes are
        // 1 for OK, 15 for access denied and 84 for rate limit exceeded.
        match response.header("x-eresult") {
            Some("1") => Ok(wishes),
            Some("15") => Err(HttpError::Other(PRIVATE_MESSAGE.to_owned())),
            Some("84") => Err(self.api.back_off(None)),
            Some(_) => Err(HttpError::InvalidResponse),
            None => {
                Err(HttpError::Other(PRIVATE_MESSAGE.replacen("private", "empty or private", 1)))
            }
        }
    }
}
