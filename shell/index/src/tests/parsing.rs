//! Malformed indexes and links.

use super::*;
use proptest::{prelude::*, test_runner::RngSeed};

#[test]
fn each_malformed_index_has_its_reason() {
    for (pointer, value, reason) in [
        ("/format", json!(2), "newer format"),
        ("/keys", json!(0), "`keys` must be"),
        ("/keys", json!(1_000_000), "`keys` must be"),
        ("/name", json!("x".repeat(20_000)), "longer than"),
        ("/plugins/0/id", json!("../a"), "id"),
        ("/plugins/0/id", json!("B"), "two plugins"),
        ("/plugins/0/versions", json!([]), "no versions"),
        ("/plugins/0/versions/0/version", json!("latest"), "not a version"),
        ("/plugins/0/versions/0/package/sha256", json!("../".repeat(21) + "a"), "hexadecimal"),
        ("/plugins/0/versions/0/package/size", json!(u64::MAX), "larger than"),
    ] {
        let mut index = index_json("test", &[entry("a", &[], &[]), entry("b", &[], &[])]);
        *index.pointer_mut(pointer).unwrap() = value;
        let error = parse(&index).unwrap_err().to_string();
        assert!(error.contains(reason), "{pointer}: {error}");
    }
}

#[test]
fn a_link_is_an_address_or_a_folder_with_a_fingerprint() {
    let fingerprint = "SHA256:ZkAslGjFiUHdGf/WUL8rQvkib4PTvQatUV0OUQSncCA";
    let link = |location: &str| format!("{location}#{fingerprint}").parse::<Link>();
    let web = link("https://example.org/plugins").unwrap();
    assert_eq!(web.to_string(), format!("https://example.org/plugins/#{fingerprint}"));
    let folder = link("a#b").unwrap();
    assert_eq!(folder.location, Location::Folder(std::path::absolute("a#b").unwrap()));
    assert_eq!(folder.to_string().parse::<Link>().unwrap(), folder);
    assert!(link("ftp://example.org").is_err());
    assert!("https://example.org".parse::<Link>().is_err());
    assert!("https://example.org#SHA256:short".parse::<Link>().is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutated_index_is_refused_or_usable(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, "[ -~é]{0,2}"), 1..3)
    ) {
        let plugins = [entry("a", &["x"], &["y"]), entry("b", &["y"], &["x"])];
        let mut bytes = index_json("test", &plugins).to_string().into_bytes();
        for (position, length, replacement) in edits {
            let start = position.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), replacement.into_bytes());
        }
        if let Ok(index) = Index::parse(&bytes) {
            prop_assert!(Index::parse(&serde_json::to_vec(&index).unwrap()).is_ok());
            let catalog = Catalog::new(vec![index.into()]);
            for id in catalog.search("") {
                let listing = catalog.get(id);
                resolve(&catalog, &[(listing, listing.plugin.shown())], |_| false, |_| true);
            }
        }
    }
}
