//! One plugin of an index: who signed it, what it may do, its README and its versions.

use super::listing_ui::{ListingUi, short};
use crate::Intent;
use egui::{Label, RichText, ScrollArea, Ui};
use serde::Deserialize as _;
use tab_compose::{Cardinality, ImportDef};
use tab_host::{
    host::from_index::{Request, updates},
    ids::plugin_of,
    permissions::Permissions,
    text::{clipped, plain_lines, sentence, size},
};
use tab_index::{Listing, Need, Release, this_system};
use tab_protocol::manifest::SHELL_ID;
use tab_sdk::{
    services::Level,
    theme::{self, Colors},
    widgets,
};

const MAX_VERSIONS: usize = 50;

pub fn show(ui: &mut Ui, listings: &mut ListingUi, listing: Listing) {
    let area = ScrollArea::vertical().id_salt(("details", &listing.plugin.id)).auto_shrink(false);
    area.show(ui, |ui| {
        header(ui, listings, listing);
        let installed = listings.view.installed_from(listings.table, listing);
        let refusal =
            listings.view.check_installable(listings.table, listing, listing.plugin.shown());
        let warning = installed.and_then(|it| it.withdrawal_warning());
        if let Some(warning) = warning.or(refusal.err().as_deref().map(sentence)) {
            widgets::notice(ui, Level::Warning, &short(&warning));
        }
        widgets::card(ui, |ui| properties(ui, listings, listing));
        ui.scope(|ui| readme(ui, listings, listing));
        widgets::section(ui, "Versions");
        for release in listing.plugin.versions.iter().take(MAX_VERSIONS) {
            widgets::card(ui, |ui| version(ui, listings, listing, release));
        }
        ui.add_space(theme::PADDING);
    });
}

fn header(ui: &mut Ui, listings: &mut ListingUi, listing: Listing) {
    let plugin = listing.plugin;
    ui.horizontal_top(|ui| {
        listings.icon(ui, listing, 64.0);
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            widgets::heading(ui, &short(plugin.title()));
            if !plugin.description.is_empty() {
                ui.label(short(&plugin.description));
            }
            ui.horizontal_wrapped(|ui| {
                listings.action(ui, listing);
                let Some(installed) = listings.view.installed_from(listings.table, listing) else {
                    return;
                };
                let mut is_pinned = installed.is_pinned();
                if ui.checkbox(&mut is_pinned, "Keep this version").changed() {
                    let id = plugin.id.clone();
                    listings.host.spawn_reporting_errors("The choice was not saved", move |host| {
                        updates::set_pinned(host, &id, is_pinned)
                    });
                }
            });
        });
    });
}

fn properties(ui: &mut Ui, listings: &ListingUi, Listing { index, plugin }: Listing) {
    let release = plugin.shown();
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut property = |name, value: &str| {
        if !value.is_empty() {
            widgets::property(ui, name, |ui| ui.add(Label::new(short(value)).selectable(true)));
        }
    };
    property("Id", &plugin.id);
    property("Author", &plugin.author);
    let author_key = release.author_key.map(|key| key.to_string());
    property("Author's key", author_key.as_deref().unwrap_or("Not signed by its author"));
    if let Some(source) = listings.view.source(index.id) {
        property("Source", &format!("{} ({})", source.name, source.link.location));
        property(
            "Source's key",
            &source.trust.as_ref().map_or(String::new(), |it| it.signer.to_string()),
        );
    }
    property("Size", &size(release.package.size));
    property("Systems", &Vec::from_iter(release.systems.keys().cloned()).join(", "));
    let from_plugins = |need: &&Need| {
        let import = ImportDef::new(need.contract.clone()).cardinality(Cardinality::Many);
        let exports = listings.host.container().exports(&import);
        exports.iter().all(|export| plugin_of(export.part()) != SHELL_ID)
    };
    let needs = release.imports().filter(from_plugins).map(ToString::to_string);
    property("Needs", &Vec::from_iter(needs).join(", "));
    for (position, line) in permissions(listings, release).iter().enumerate() {
        property(if position == 0 { "Permissions" } else { "" }, line);
    }
}

/// What the version would be allowed to do, according to the index.
fn permissions(listings: &ListingUi, release: &Release) -> Vec<String> {
    let build = release.systems.get(this_system()).or(release.systems.values().next());
    let declared = build.and_then(|build| build.permissions.as_ref());
    let declared = declared.and_then(|json| Permissions::deserialize(json).ok());
    let policy = &listings.table.policy;
    let access = policy.access_if_approved(declared.as_ref(), None, &Default::default());
    access.sentences().into_iter().take(20).map(|sentence| sentence.text).collect()
}

fn readme(ui: &mut Ui, listings: &mut ListingUi, listing: Listing) {
    let source = listings.view.source(listing.index.id);
    let Some((source, file)) = source.zip(listing.plugin.shown().readme) else { return };
    match listings.readmes.readme(listings.host, source, file) {
        None => drop(ui.spinner().accessible_name("Loading the README")),
        Some(Ok(readme)) => readme.show(ui),
        Some(Err(error)) => drop(ui.weak(short(&format!("Its README is not available: {error}")))),
    }
}

fn version(ui: &mut Ui, listings: &mut ListingUi, listing: Listing, release: &Release) {
    let colors = Colors::of(ui);
    let installed = listings.view.installed_from(listings.table, listing);
    let current = installed.and_then(|installed| installed.release());
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.horizontal_wrapped(|ui| {
        let version = &release.version;
        ui.label(RichText::new(version.as_str()).font(theme::bold(12.0)).color(colors.text_strong));
        ui.weak(format!("{}  ·  {}", release.published.strftime("%F"), size(release.package.size)));
        if current.is_some_and(|current| current.version == *version) {
            widgets::badge(ui, "Installed", colors.success);
        } else if listings.view.check_installable(listings.table, listing, release).is_ok()
            && ui.button("Install").accessible_name(format!("Install version {version}")).clicked()
        {
            listings.intents.push(Intent::InstallFromIndex(vec![Request::of(listing, release)]));
        }
    });
    if !release.changes.is_empty() {
        ui.label(plain_lines(&clipped(&release.changes, 4000)));
    }
    if let Err(reason) = release.build_here() {
        ui.colored_label(colors.warning, short(&sentence(&reason.to_string())));
    }
}
