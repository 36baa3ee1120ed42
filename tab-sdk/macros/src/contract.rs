//! Parses `#[contract]`, for both `tab-compose` and `tab-sdk`.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Error, ItemTrait, LitInt, LitStr, Result, TraitItem, parse::Parser as _, parse_quote};

const USAGE: &str = r#"write `#[contract(id = "org.example.clock", version = 1)]` on a trait"#;

/// The `ID` and `VERSION` constants of an `impl Contract`.
pub struct Identity(pub TokenStream);

/// Returns the trait with `Send + Sync` added, followed by the code from `generate`.
pub fn expand(
    arguments: TokenStream,
    item: TokenStream,
    generate: fn(&ItemTrait, Identity) -> Result<TokenStream>,
) -> TokenStream {
    let mut contract: ItemTrait = match syn::parse2(item.clone()) {
        Ok(contract) => contract,
        Err(error) => {
            let error = Error::new(error.span(), USAGE).into_compile_error();
            return quote!(#error #item);
        }
    };
    let generated = identity(arguments, &contract)
        .and_then(|identity| generate(&contract, identity))
        .unwrap_or_else(Error::into_compile_error);
    // Emit the trait even after an error, so that its uses do not cause further errors.
    contract.supertraits.push(parse_quote!(::core::marker::Send));
    contract.supertraits.push(parse_quote!(::core::marker::Sync));
    for item in &mut contract.items {
        if let TraitItem::Fn(method) = item {
            method.attrs.retain(|attribute| !attribute.path().is_ident("deadline"));
        }
    }
    quote!(#contract #generated)
}

fn identity(arguments: TokenStream, contract: &ItemTrait) -> Result<Identity> {
    if !contract.generics.params.is_empty() {
        let message = "a contract cannot be generic; write one contract for each type";
        return Err(Error::new_spanned(&contract.generics, message));
    }
    let mut id = None;
    let mut version = 1;
    let parser = syn::meta::parser(|meta| {
        if meta.path.is_ident("id") {
            id = Some(meta.value()?.parse::<LitStr>()?);
        } else if meta.path.is_ident("version") {
            let number = meta.value()?.parse::<LitInt>();
            let number = number.map_err(|error| Error::new(error.span(), USAGE))?;
            version = number.base10_parse::<u32>()?;
        } else {
            return Err(meta.error(format!("unknown argument; {USAGE}")));
        }
        Ok(())
    });
    parser.parse2(arguments)?;
    let id = id
        .ok_or_else(|| Error::new(Span::call_site(), format!("the contract has no id; {USAGE}")))?;
    Ok(Identity(quote! {
        const ID: &'static str = #id;
        const VERSION: u32 = #version;
    }))
}

pub fn for_container(contract: &ItemTrait, Identity(identity): Identity) -> Result<TokenStream> {
    let name = &contract.ident;
    Ok(quote!(impl ::tab_compose::Contract for dyn #name { #identity }))
}
