use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Tab, title = "Notes")]
struct NotATab;

struct NotAPart;

plugin!(NotATab, NotAPart);

fn main() {}
