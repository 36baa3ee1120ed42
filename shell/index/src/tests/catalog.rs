//! Searching, choosing a version, and resolving dependencies.

use super::*;

fn catalog(indexes: &[&[Value]]) -> Catalog {
    let parsed = indexes.iter().enumerate().map(|(position, plugins)| {
        parse(&index_json(&position.to_string(), plugins)).unwrap().into()
    });
    Catalog::new(parsed.collect())
}

/// The dependencies of `id`, and the contracts that stay missing. Only `storage` is filled.
fn needs(catalog: &Catalog, id: &str) -> [Vec<String>; 2] {
    let listing = catalog.with_id(id).next().unwrap();
    let resolution = resolve(
        catalog,
        &[(listing, listing.plugin.shown())],
        |need| need.contract.id == "storage",
        |listing| listing.plugin.id != "forbidden",
    );
    [
        resolution.dependencies.iter().map(|(listing, _)| listing.plugin.id.clone()).collect(),
        resolution.missing.iter().map(|(_, need)| need.contract.id.to_string()).collect(),
    ]
}

#[test]
fn a_search_needs_every_word_and_ranks_names_first() {
    let mut described = entry("agenda", &[], &[]);
    described["description"] = json!("Keeps NOTES about the Café");
    let plain = |id| entry(id, &[], &[]);
    let catalog = catalog(&[&[
        described,
        plain("footnotes"),
        plain("notes-pro"),
        plain("notes"),
        plain("x"),
    ]]);
    let search = |query| {
        Vec::from_iter(catalog.search(query).into_iter().map(|id| &*catalog.get(id).plugin.id))
    };
    assert_eq!(search("Notes"), ["notes", "notes-pro", "footnotes", "agenda"]);
    assert_eq!(search("CAFÉ notes"), ["agenda"]);
    assert_eq!(search(" ").len(), 5);
}

#[test]
fn the_best_version_is_the_newest_stable_one_that_runs_here() {
    let mut plugin = entry("a", &[], &[]);
    let first = plugin["versions"][0].clone();
    for (version, key, value) in [
        ("1.1.0", "changes", json!("")),
        ("2.0.0-beta", "changes", json!("")),
        ("3.0.0", "withdrawn", json!({"reason": "broken"})),
        ("4.0.0", "systems", json!({"plan9-mips": {"protocol": 1}})),
        ("5.0.0", "systems", json!({this_system(): {"protocol": 99}})),
    ] {
        let mut release = first.clone();
        release["version"] = version.into();
        release[key] = value;
        plugin["versions"].as_array_mut().unwrap().push(release);
    }
    let index = parse(&index_json("test", &[plugin])).unwrap();
    let plugin = &index.plugins[0];
    assert_eq!(plugin.best().unwrap().version.as_str(), "1.1.0");
    for (release, reason) in plugin.versions.iter().zip(["newer version", "plan9-mips", "broken"]) {
        assert!(release.build_here().unwrap_err().to_string().contains(reason));
    }
}

#[test]
fn dependencies_are_followed_through_cycles_and_chosen_once() {
    let catalog = catalog(&[&[
        entry("app", &["storage", "x", "y", "z"], &["app"]),
        entry("both", &["app", "w"], &["x", "y"]),
        entry("leaf", &[], &["w"]),
        entry("forbidden", &[], &["z"]),
    ]]);
    assert_eq!(needs(&catalog, "app"), [vec!["both", "leaf"], vec!["z"]]);
}

#[test]
fn a_provider_from_the_same_index_with_the_fewest_needs_is_preferred() {
    let own =
        [entry("app", &["x"], &[]), entry("needy", &["y"], &["x"]), entry("own", &[], &["x"])];
    let catalog = catalog(&[&[entry("foreign", &[], &["x"])], &own]);
    assert_eq!(needs(&catalog, "app"), [vec!["own"], vec![]]);
}

#[test]
fn only_required_imports_that_the_plugin_does_not_fill_are_needs() {
    let contract = |id| json!({"id": id, "version": 1});
    let manifest = json!({"id": "a", "parts": [{
        "id": "Part",
        "exports": [{"contract": contract("own")}],
        "imports": [
            {"contract": contract("own")},
            {"contract": contract("optional"), "cardinality": "optional"},
            {"contract": contract("required")},
        ],
    }]});
    let contracts = Contracts::of(&serde_json::from_value(manifest).unwrap());
    assert_eq!(Vec::from_iter(contracts.imports.iter().map(Need::to_string)), ["required@1"]);
}
