//! Every public item, by each path that it was released under. Nothing here is a glob import, so an
//! item that moves without a re-export is an error.

#![expect(unused_imports, reason = "resolving the paths is the test")]

mod sdk_root {
    use tab_sdk::{
        Background, Error, ErrorKind, Event, Part, Result, Subscription, Tab, assets_dir, compose,
        contract, egui, plugin, prelude, services, testing, theme, wake, widgets,
    };
}

mod sdk_prelude {
    use tab_sdk::prelude::{
        Action, ActionSource, Background, Colors, CommandOutput, ContainerHandle, Error, ErrorKind,
        Event, Factory, FileDialog, FileDialogs, Import, Lazy, Level, Logger, Many, Navigation,
        Notification, Notifications, Part, Result, Startup, Storage, Subcommand, Subscription, Tab,
        contract, egui, plugin, widgets,
    };
}

mod sdk_services {
    use tab_sdk::services::{
        Action, ActionSource, CommandOutput, FileDialog, FileDialogs, Level, Logger, Navigation,
        Notification, Notifications, Pictures, Startup, Storage, Subcommand, Terminal,
    };
}

mod sdk_testing {
    use tab_sdk::testing::{Harness, Queryable, Record, TestHost, wait_for};
}

mod sdk_theme {
    use tab_sdk::theme::{Colors, PADDING, RADIUS, ROW_HEIGHT, SPACING, WINDOW_RADIUS, bold};
}

mod sdk_widgets {
    use tab_sdk::widgets::{
        announce, badge, button, card, danger_button, dialog, empty_state, error_state, heading,
        icon, icon_button, icon_toggle, level_icon, list_row, loading_state, notice, paint_icon,
        primary_button, property, search_field, section, segmented, set_current_row, show_icon,
        starts_typing, text_field,
    };
}

mod sdk_compose {
    use tab_sdk::compose::{
        AggregateCatalog, Batch, BoxError, Cardinality, Catalog, Cause, Change, Container,
        ContainerHandle, Contract, ContractId, DirectoryCatalog, Element, Error, Export, ExportDef,
        ExportProvider, Factory, Graph, Import, ImportDef, ImportKind, Importable, Importer,
        Imports, Instance, Lazy, MAX_DEPTH, Many, Metadata, Mismatch, NearMiss, Part, PartBuilder,
        PartDef, PartView, Policy, Rejection, Result, TypeCatalog, contract,
    };
}

mod compose {
    use tab_compose::{
        AggregateCatalog, Batch, BoxError, Cardinality, Catalog, Cause, Change, Container,
        ContainerHandle, Contract, ContractId, DirectoryCatalog, Element, Error, Export, ExportDef,
        ExportProvider, Factory, Graph, Import, ImportDef, ImportKind, Importable, Importer,
        Imports, Instance, Lazy, MAX_DEPTH, Many, Metadata, Mismatch, NearMiss, Part, PartBuilder,
        PartDef, PartView, Policy, Rejection, Result, TypeCatalog, contract,
    };
}

mod contracts {
    use tab_contracts::{
        Card, CardAction, CardBar, CardFigure, CardRow, CardSource, ControllerSupport,
        DetailedScan, Game, GameDetails, GameLibrary, GameSource, Launch, Link, Listing,
        ListingQuery, Paced, Price, PriceAnswer, PriceQuery, PriceSource, PriceSourceInfo,
        ScanRequest, ScanWarning, ShopPrice, SourceGame, SourceScan, SourceTerms, title_key,
    };
}

/// A re-export is the same type as its original, and not another type of the same name.
fn same_types(
    container: tab_sdk::compose::Container,
    context: tab_sdk::egui::Context,
    harness: tab_sdk::testing::Harness<'static>,
) -> (tab_compose::Container, egui::Context, egui_kittest::Harness<'static>) {
    (container, context, harness)
}
