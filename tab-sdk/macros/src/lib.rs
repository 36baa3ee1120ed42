//! The macros of `tab-sdk` and `tab-compose`. Use them through those crates.
//!
//! Both crates use the same attributes. The SDK's macros also generate the code for calls between
//! processes.
//!
//! `part_syntax` parses `#[derive(Part)]`, and `part` generates its code. `contract` parses
//! `#[contract]`, and `service` generates the proxy and dispatcher of a plugin's contract.

mod contract;
mod part;
mod part_syntax;
mod service;

use proc_macro::TokenStream;
use syn::parse_macro_input;

fn emit(code: syn::Result<proc_macro2::TokenStream>) -> TokenStream {
    code.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Describes a struct to a container.
///
/// | attribute | meaning |
/// |---|---|
/// | `#[export(Trait)]`, `#[export(Self)]` | offers the part; repeat it for several exports |
/// | `#[export(Trait, name = "x", key = value)]` | a contract name, and any metadata |
/// | `#[part(shared)]`, `#[part(non_shared)]` | the creation policy |
/// | `#[part(id = "x")]` | the id, in place of the type's path |
/// | `#[part(constructor = Self::new)]` | a fallible constructor |
/// | `#[import]` on a field | fills it; other fields start as their `Default` |
/// | `#[import(name = "x", requires = "key", non_shared)]` | narrows the import |
///
/// A constructor takes the `#[import]` fields in order, then any imports that it does not keep.
#[proc_macro_derive(ComposePart, attributes(part, export, import))]
pub fn compose_part(input: TokenStream) -> TokenStream {
    emit(part::for_container(&parse_macro_input!(input)))
}

/// Makes a struct a part of a plugin.
///
/// | attribute | meaning |
/// |---|---|
/// | `#[export(Tab, title = "Notes")]` | a tab; see `Tab` for its other metadata |
/// | `#[export(Trait)]` | a service, where `Trait` has `#[contract]`; repeat it for several |
/// | `#[export(Self)]` | the struct itself, for the other parts of this plugin |
/// | `#[export(Trait, name = "x", key = value)]` | a contract name, and any metadata |
/// | `#[part(shared)]`, `#[part(non_shared)]` | the creation policy |
/// | `#[part(id = "x")]` | the id within the plugin, in place of the struct's name |
/// | `#[part(constructor = Self::new)]` | a fallible constructor |
/// | `#[import]` on a field | fills it; other fields start as their `Default` |
/// | `#[import(name = "x", requires = "key", non_shared)]` | narrows the import |
/// | `#[state]` on a field | keeps it, as JSON, across reloads and restarts |
///
/// A constructor takes the `#[import]` fields in order, then any imports that it does not keep.
/// State is restored after it has run.
#[proc_macro_derive(PluginPart, attributes(part, export, import, state))]
pub fn plugin_part(input: TokenStream) -> TokenStream {
    emit(part::for_plugin(&parse_macro_input!(input)))
}

/// Makes a trait a contract: `#[contract(id = "org.example.clock", version = 1)]`.
#[proc_macro_attribute]
pub fn compose_contract(arguments: TokenStream, item: TokenStream) -> TokenStream {
    contract::expand(arguments.into(), item.into(), contract::for_container).into()
}

/// Makes a trait a contract that plugins can call across processes:
/// `#[contract(id = "org.example.clock", version = 1)]`.
///
/// Each method takes `&self` and is one of:
/// - a call, `fn now(&self, zone: &str) -> Result<Time>`, whose arguments and result are serde
///   types. It fails after 10 seconds unless it has `#[deadline(secs = 60)]`. A default body
///   is also used when the provider was built before the method existed.
/// - an event, `fn ticked(&self) -> &Event<Time>`.
///
/// The names of methods and parameters are part of the contract.
#[proc_macro_attribute]
pub fn plugin_contract(arguments: TokenStream, item: TokenStream) -> TokenStream {
    contract::expand(arguments.into(), item.into(), service::for_plugin).into()
}
