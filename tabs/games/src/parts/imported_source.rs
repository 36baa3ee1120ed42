//! Adapts an imported [`GameSource`] for the library's scans.

use super::access::explain_warnings;
use crate::library::Source;
use std::panic::{AssertUnwindSafe, catch_unwind};
use tab_contracts::GameSource;
use tab_sdk::prelude::*;
use tab_sdk::services::{AccessInfo, ProviderAccess};

/// The start of the ids of this plugin's parts.
const OWN_PARTS: &str = "games/";

pub fn as_source(source: Lazy<dyn GameSource>, access: &AccessInfo) -> Source {
    let access = access.clone();
    Source {
        id: source.part().to_string(),
        name: source.metadata().text("title").unwrap_or(source.part()).into(),
        sandboxed: ProviderAccess::of(source.metadata()).confined,
        scan: Box::new(move |request, known| {
            // This plugin's sources are called directly, so the shell does not catch their panics.
            let scanned =
                catch_unwind(AssertUnwindSafe(|| source.get()?.scan_in_detail(request, known)));
            let mut found = scanned
                .map_err(|_| "it crashed. The log has the details".to_owned())?
                .map_err(|error| error.to_string())?;
            if source.part().starts_with(OWN_PARTS) {
                explain_warnings(&mut found, &access);
            }
            Ok(found)
        }),
    }
}
