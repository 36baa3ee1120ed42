//! Uses the public API of the first release's `tab-sdk`, `tab-compose` and `tab-contracts`.
//! It is only compiled.

#![expect(dead_code, reason = "compiling is the test")]

mod container;
mod contracts;
mod drawing;
mod parts;

use tab_sdk::prelude::*;

plugin!(id = "released", name = "Released", parts::Page, parts::Store, contracts::Everything);
