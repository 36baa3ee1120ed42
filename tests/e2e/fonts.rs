//! The shell shares its fonts with plugins.

use super::*;

#[test]
fn a_sandboxed_plugin_reads_the_shells_font_and_cannot_write_to_it() {
    let home = TestHome::with(&[]);
    home.put("font-reader", Libraries::c("font_reader.c", &[]));
    home.ok(&["plugins", "confine", "font-reader"]);
    let inter = tab_fonts::INTER.bytes;
    let sum: u64 = inter.iter().copied().map(u64::from).sum();
    let same_version = json!({"length": inter.len()}).to_string();
    let other_version = json!({"length": inter.len() + 4}).to_string();

    assert_eq!(home.json(&["call", "test.fonts", "sum", &same_version]), json!(sum));
    assert_eq!(home.json(&["call", "test.fonts", "sum", &other_version]), json!(null));
    assert_has(home.error(&["call", "test.fonts", "damage", &same_version]), "SIGSEGV");
}
