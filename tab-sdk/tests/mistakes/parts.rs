use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Tab)]
struct NoTitle;

#[derive(Part)]
#[export(Tab, title: "Notes")]
struct Colon;

#[derive(Part)]
#[export(Tab, title = "Notes")]
#[export(Logger)]
struct TabAndService;

#[derive(Part)]
#[part(singleton)]
struct UnknownOption;

#[derive(Part)]
struct UnknownImportOption {
    #[import(optional)]
    log: Import<dyn Logger>,
}

#[derive(Part)]
struct ImportedState {
    #[import]
    #[state]
    log: Import<dyn Logger>,
}

#[derive(Part)]
enum NoStruct {}

#[derive(Part)]
#[export(Logger, needs = "netwrok")]
struct MisspeltNeed;

plugin!("notes");

fn main() {}
