use tab_sdk::testing::*;

#[test]
fn a_click_is_counted_and_logged() {
    let host = TestHost::new();
    let mut tab = host.tab::<crate::Page>();
    tab.get_by_label("Count").click();
    tab.run();
    tab.get_by_label("Clicks: 1");
    assert_eq!(host.record().log, ["counted"]);
}
