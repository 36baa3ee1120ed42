//! Fuzzes the parsers of an index's files, and what a client then does with an index.

#![no_main]

use tab_index::{Catalog, Index, KeySet, Link, Namespace, resolve, signer_of};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = KeySet::parse("keys/1.json", input);
    let _ = signer_of("index.json", Namespace::Index, &b"{}"[..], input);
    let _ = String::from_utf8_lossy(input).parse::<Link>();
    let Ok(index) = Index::parse(input) else { return };
    let catalog = Catalog::new(vec![index.into()]);
    for id in catalog.search("") {
        let listing = catalog.get(id);
        assert!(catalog.search(&listing.plugin.id).contains(&id));
        resolve(&catalog, &[(listing, listing.plugin.shown())], |_| false, |_| true);
    }
});
