//! Extracts game ids, titles and Steam accounts from URLs.

use url::Url;

/// The 64-bit ids of individual Steam accounts start after this number.
const FIRST_ACCOUNT: u64 = 76_561_197_960_265_728;

/// A Steam account, as a link names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SteamProfile {
    Id(u64),
    /// The name in a custom profile URL.
    Name(String),
    /// The account that is signed in to the browser. The link does not identify it.
    SignedIn,
}

impl SteamProfile {
    /// Reads a link to a profile or to its wishlist, or an account's 17 digits.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let is_link = text.contains('/') && !text.contains(char::is_whitespace);
        if !is_link {
            return Self::from_digits(text);
        }
        let Some(url) = parse_web_url(text) else {
            return Self::from_digits(text);
        };
        let path: Vec<_> = url.path_segments()?.filter(|part| !part.is_empty()).collect();
        let account = match (url.host_str()?.trim_start_matches("www."), path.as_slice()) {
            ("store.steampowered.com", ["wishlist"]) | ("steamcommunity.com", ["my", ..]) => {
                return Some(Self::SignedIn);
            }
            ("store.steampowered.com", ["wishlist", account @ ..]) => account,
            ("steamcommunity.com", account) => account,
            _ => return None,
        };
        match account {
            ["profiles", id, ..] => Self::from_digits(id),
            ["id", name, ..] => Self::from_name(name),
            _ => None,
        }
    }

    /// Accepts the name from a custom profile URL, if it is valid.
    pub fn from_name(name: &str) -> Option<Self> {
        let fits = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        (fits && (1..=64).contains(&name.len())).then(|| Self::Name(name.to_owned()))
    }

    fn from_digits(text: &str) -> Option<Self> {
        let accounts = FIRST_ACCOUNT + 1..=FIRST_ACCOUNT + u64::from(u32::MAX);
        text.parse().ok().filter(|id| accounts.contains(id)).map(Self::Id)
    }
}

/// Parses an HTTP or HTTPS URL. The scheme may be left out.
pub fn parse_web_url(text: &str) -> Option<Url> {
    let url = match Url::parse(text) {
        Err(url::ParseError::RelativeUrlWithoutBase) if text.contains('.') => {
            Url::parse(&format!("https://{text}"))
        }
        other => other,
    };
    url.ok().filter(|url| matches!(url.scheme(), "http" | "https"))
}

/// The app id in a link to a game's Steam page.
pub fn steam_appid_from_link(link: &str) -> Option<u32> {
    const HOSTS: [&str; 3] = ["store.steampowered.com", "steamcommunity.com", "steamdb.info"];
    if !link.contains("/app/") || link.contains(' ') {
        return None;
    }
    let url = parse_web_url(link).filter(|url| HOSTS.contains(&url.host_str().unwrap_or("")))?;
    let mut after_app = url.path_segments()?.skip_while(|part| *part != "app");
    after_app.nth(1)?.parse().ok().filter(|appid| *appid > 0)
}

/// Derives a title from the slug in a store's URL, such as `/game/deep_sky`.
pub fn title_from_link(link: &str) -> Option<String> {
    let url = parse_web_url(link)?;
    let path: Vec<_> = url.path_segments()?.filter(|part| !part.is_empty()).collect();
    let slug = match path.as_slice() {
        [.., "game" | "games" | "p" | "items" | "store" | "products", slug] => slug,
        [slug] if url.host_str()?.ends_with(".itch.io") => slug,
        _ => return None,
    };
    let capitalised = |word: &str| word[..1].to_ascii_uppercase() + &word[1..];
    let words = slug.split(['-', '_']).filter(|word| !word.is_empty());
    let is_readable = slug.contains(char::is_alphabetic) && !slug.contains(['%', '.']);
    if !is_readable {
        return None;
    }
    Some(words.map(capitalised).collect::<Vec<_>>().join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn profiles_are_recognised_in_every_form() {
        let id = SteamProfile::Id(76_561_199_999_999_901);
        let name = SteamProfile::Name("a_b".into());
        for (text, expected) in [
            (" 76561199999999901\n", Some(&id)),
            ("https://steamcommunity.com/profiles/76561199999999901/wishlist", Some(&id)),
            ("store.steampowered.com/wishlist/profiles/76561199999999901/?sort=order#x", Some(&id)),
            ("HTTP://www.SteamCommunity.com/id/a_b/", Some(&name)),
            ("https://store.steampowered.com/wishlist/id/a_b", Some(&name)),
            ("https://store.steampowered.com/wishlist/", Some(&SteamProfile::SignedIn)),
            ("https://steamcommunity.com/app/620", None),
            ("https://example.org/id/a_b", None),
            ("76561197960265728", None),
            ("620", None),
        ] {
            assert_eq!(SteamProfile::parse(text).as_ref(), expected, "{text}");
        }
    }
}
