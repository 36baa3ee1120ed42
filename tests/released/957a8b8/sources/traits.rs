//! The traits that the public types implement, which an author's own derives rely on.

use serde::{Serialize, de::DeserializeOwned};
use std::{
    fmt::{Debug, Display},
    hash::Hash,
};
use tab_compose as compose;
use tab_contracts as contracts;
use tab_sdk::{services, testing, theme};

macro_rules! assert_implement {
    ([$($bounds:tt)+]: $($type:ty),+ $(,)?) => {
        const _: () = {
            const fn check<T: $($bounds)+ + Send + Sync>() {}
            $(check::<$type>();)+
        };
    };
}

assert_implement!([Clone + Debug + Default + Eq + Serialize + DeserializeOwned]:
    services::Action, services::CommandOutput, services::FileDialog, services::Level,
    services::Notification, tab_sdk::ErrorKind,
    compose::Cardinality, compose::ImportKind, compose::Metadata, compose::Policy,
    contracts::CardAction, contracts::CardFigure, contracts::CardRow, contracts::ControllerSupport,
    contracts::DetailedScan, contracts::Game, contracts::GameDetails, contracts::Link,
    contracts::Listing, contracts::ListingQuery, contracts::Price, contracts::PriceAnswer,
    contracts::PriceQuery, contracts::PriceSourceInfo, contracts::ScanRequest,
    contracts::ScanWarning, contracts::ShopPrice, contracts::SourceGame, contracts::SourceScan,
    contracts::SourceTerms,
);
assert_implement!([Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned]:
    contracts::Card, contracts::CardBar,
);
assert_implement!([Clone + Debug + Eq + Serialize + DeserializeOwned]:
    compose::ContractId, compose::ImportDef, contracts::Launch, contracts::Paced<u8>,
);
assert_implement!([Clone + Debug + Serialize + DeserializeOwned]: compose::ExportDef);
assert_implement!([Clone + Debug + Eq + Serialize]:
    compose::Cause, compose::Mismatch, compose::NearMiss, compose::Rejection,
);
assert_implement!([Copy + Debug + Eq]:
    services::Level, tab_sdk::ErrorKind, theme::Colors, compose::Cardinality, compose::ImportKind,
    compose::Policy, contracts::ControllerSupport,
);
assert_implement!([Ord]: services::Level, compose::ContractId);
assert_implement!([Hash]: compose::ContractId);
assert_implement!([Display]:
    tab_sdk::Error, compose::Cause, compose::ContractId, compose::ImportDef, compose::NearMiss,
    compose::Policy, compose::Rejection,
);
assert_implement!([Clone + Debug + Eq + From<std::io::Error> + Into<compose::BoxError>]: tab_sdk::Error);
assert_implement!([Clone + Eq + std::error::Error]: compose::Error);
assert_implement!([Clone + Debug]:
    testing::Record, compose::Change, compose::Export, compose::PartDef, compose::TypeCatalog,
);
assert_implement!([Clone]:
    tab_sdk::Event<u8>, compose::Batch, compose::Container, compose::ContainerHandle,
    compose::Factory<u32>, compose::Lazy<u32>, compose::Many<u32>,
);
assert_implement!([Default]:
    tab_sdk::Event<u8>, testing::Record, testing::TestHost, compose::AggregateCatalog,
    compose::Batch, compose::Container, compose::Graph, compose::TypeCatalog,
);
assert_implement!([compose::Contract]: String, bool, i32, i64, u16, u32, u64, usize, f64);
