//! Writers for Steam's binary files and its collections.

use super::temp_home::{STEAM, TempHome};
use serde_json::{Value, json};

/// Where `appinfo.vdf` stores its keys.
#[derive(Clone, Copy)]
pub enum KeyFormat {
    Inline,
    Table,
}

/// Encodes `block` as binary VDF. With `keys`, each key is appended there and written as its index.
pub fn binary(block: &Value, keys: &mut Option<Vec<String>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (key, value) in block.as_object().unwrap() {
        let (kind, body) = match value {
            Value::String(text) => (1, format!("{text}\0").into_bytes()),
            Value::Number(number) => (2, (number.as_u64().unwrap() as u32).to_le_bytes().into()),
            _ => (0, binary(value, keys)),
        };
        bytes.push(kind);
        match keys {
            Some(keys) => {
                bytes.extend((keys.len() as u32).to_le_bytes());
                keys.push(format!("{key}\0"));
            }
            None => bytes.extend(format!("{key}\0").bytes()),
        }
        bytes.extend(body);
    }
    bytes.push(8);
    bytes
}

/// An `appinfo.vdf` with each app's `common` block, and keys inline or in a table.
pub fn detailed_appinfo(apps: &[(u32, Value)], key_format: KeyFormat) -> Vec<u8> {
    let mut entries = Vec::new();
    let mut keys = match key_format {
        KeyFormat::Inline => None,
        KeyFormat::Table => Some(Vec::new()),
    };
    for (appid, common) in apps {
        let body =
            [vec![0; 60], binary(&json!({"appinfo": {"common": common}}), &mut keys)].concat();
        entries
            .extend([&appid.to_le_bytes()[..], &(body.len() as u32).to_le_bytes(), &body].concat());
    }
    entries.extend([0; 4]);
    let Some(keys) = keys else {
        return [&b"(DV\x07\x01\0\0\0"[..], &entries].concat();
    };
    let offset = 16 + entries.len() as u64;
    let count = keys.len() as u32;
    [
        &b")DV\x07\x01\0\0\0"[..],
        &offset.to_le_bytes(),
        &entries,
        &count.to_le_bytes(),
        keys.concat().as_bytes(),
    ]
    .concat()
}

/// An `appinfo.vdf` that gives each app a type, and the name "App N".
pub fn appinfo(apps: &[(u32, &str)], key_format: KeyFormat) -> Vec<u8> {
    let common = |&(appid, kind): &(u32, &str)| {
        (appid, json!({"type": kind, "name": format!("App {appid}")}))
    };
    detailed_appinfo(&apps.iter().map(common).collect::<Vec<_>>(), key_format)
}

impl TempHome {
    pub fn steam_types(&self, apps: &[(u32, &str)]) {
        self.write(format!("{STEAM}/appcache/appinfo.vdf"), appinfo(apps, KeyFormat::Table));
    }

    /// Writes the account's play time. Each app is an id, its minutes, and when it was last played.
    pub fn steam_usage(&self, apps: &[(u32, u64, i64)]) {
        let apps: String = apps
            .iter()
            .map(|(app, minutes, last)| {
                format!("{app} {{ Playtime {minutes} LastPlayed {last} }} ")
            })
            .collect();
        let text = format!("Store {{ Software {{ Valve {{ Steam {{ apps {{ {apps} }} }} }} }} }}");
        self.write(format!("{STEAM}/userdata/1/config/localconfig.vdf"), text);
    }

    /// Each collection has an `id`, and may have a `name`, `added`, `removed` and `is_deleted`.
    pub fn steam_collections(&self, namespace: u32, collections: &[Value]) {
        let pair = |each: &Value| {
            let key = format!("user-collections.{}", each["id"].as_str().unwrap());
            json!([key, {"value": each.to_string(), "is_deleted": each["is_deleted"]}])
        };
        let path = format!(
            "{STEAM}/userdata/1/config/cloudstorage/cloud-storage-namespace-{namespace}.json"
        );
        self.json(path, collections.iter().map(pair).collect());
    }
}
