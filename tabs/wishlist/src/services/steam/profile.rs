//! A person's wishlist.

use quick_xml::events::Event;

use super::Steam;
use crate::model::SteamProfile;
use crate::services::http::Failure;
use crate::services::{entries, number};
use crate::text::quoted;

const PRIVATE: &str = "That wishlist is private. In Steam, open Edit Profile, then Privacy \
    Settings, and set “My profile” and “Game details” to Public.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SteamWish {
    pub appid: u32,
    /// From 1; 0 for a game that is not ranked.
    pub rank: u32,
    /// In Unix time; 0 where Steam does not know.
    pub added: i64,
}

impl Steam {
    /// The id of the account behind a profile.
    pub(crate) fn account(&self, profile: &SteamProfile) -> Result<u64, Failure> {
        let name = match profile {
            SteamProfile::Id(id) => return Ok(*id),
            SteamProfile::Name(name) => name,
            SteamProfile::SignedIn => {
                return Err(Failure::Other(
                    "That link does not say whose wishlist it is. Use the address of your profile, \
                     which has /id/ or /profiles/ in it."
                        .to_owned(),
                ));
            }
        };
        let reply = self.community.get(&format!("/id/{name}/"), &[("xml", "1")])?;
        // Only the start is read: further down, people's own text may break the XML.
        let text = String::from_utf8_lossy(&reply.body);
        let mut xml = quick_xml::Reader::from_str(&text);
        loop {
            match xml.read_event() {
                Ok(Event::Start(tag)) if tag.name().as_ref() == b"steamID64" => {
                    let digits = xml.read_text(tag.name()).map_err(|_| Failure::Unreadable)?;
                    let id = String::from_utf8_lossy(&digits).trim().parse();
                    return id.map_err(|_| Failure::Unreadable);
                }
                Ok(Event::Start(tag)) if tag.name().as_ref() == b"error" => {
                    return Err(Failure::Other(format!(
                        "There is no profile {}. Copy the address from your profile's page.",
                        quoted(name)
                    )));
                }
                Ok(Event::Eof) | Err(_) => return Err(Failure::Unreadable),
                Ok(_) => {}
            }
        }
    }

    pub(crate) fn wishlist(&self, account: u64) -> Result<Vec<SteamWish>, Failure> {
        let query = [("steamid", &*account.to_string())];
        let reply = match self.api.get("/IWishlistService/GetWishlist/v1/", &query) {
            Err(Failure::Status(401)) => return Err(Failure::Other(PRIVATE.to_owned())),
            reply => reply?,
        };
        let json = reply.json()?;
        let wish = |item: &serde_json::Value| {
            Some(SteamWish {
                appid: number(&item["appid"]).filter(|appid| *appid > 0)?,
                rank: number(&item["priority"]).unwrap_or(0),
                added: number(&item["date_added"]).unwrap_or(0),
            })
        };
        let items = entries(&json["response"]["items"]);
        let wishes: Vec<_> = items.iter().filter_map(wish).collect();
        if !json["response"].is_object() || (wishes.is_empty() && !items.is_empty()) {
            return Err(Failure::Unreadable);
        }
        // A private wishlist and an empty one differ only in this header.
        match reply.headers.get("x-eresult").and_then(|it| it.to_str().ok()) {
            _ if !wishes.is_empty() => Ok(wishes),
            Some("1") => Ok(wishes),
            Some("15") => Err(Failure::Other(PRIVATE.to_owned())),
            Some("84") => Err(self.api.throttled(None)),
            Some(_) => Err(Failure::Unreadable),
            None => Err(Failure::Other(PRIVATE.replacen("private", "empty or private", 1))),
        }
    }
}
