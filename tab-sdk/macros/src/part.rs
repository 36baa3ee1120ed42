//! Generates the code of `#[derive(Part)]`.

use crate::part_syntax::{Export, Field, Part};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens as _, format_ident, quote, quote_spanned};
use syn::{
    DeriveInput, Error, Expr, Lit, Member, Result, ext::IdentExt as _, spanned::Spanned as _,
};

/// Generates the code that the two derive macros share.
struct Generator<'a> {
    part: Part<'a>,
    /// The path by which the generated code reaches `tab_compose`.
    compose: TokenStream,
}

/// Gives `tokens` a span in the author's code, so that a type error in them is reported there.
fn with_span(tokens: &TokenStream, span: proc_macro2::Span) -> TokenStream {
    let moved = tokens.clone().into_iter().map(|mut token: TokenTree| {
        token.set_span(span);
        token
    });
    moved.collect()
}

impl Generator<'_> {
    /// Generates `impl Importer`, which lists the imports and constructs the part.
    fn importer(&self) -> TokenStream {
        let compose = &self.compose;
        let name = self.part.name;
        let imports = || self.part.fields.iter().filter_map(|f| Some((f.ty, f.import.as_ref()?)));
        let (definitions, construct) = match &self.part.constructor {
            Some(constructor) => {
                let span = constructor.span();
                let compose = with_span(compose, constructor.span());
                let path = quote_spanned!(span=> #compose::Constructor::<Self, _>);
                (
                    quote_spanned!(span=> #path::definitions(&#constructor)),
                    quote_spanned!(span=> #path::run(&#constructor, _imports)),
                )
            }
            None => {
                let types = imports().map(|(ty, _)| ty);
                let fields =
                    self.part.fields.iter().map(|Field { member, ty, import, .. }| match import {
                        Some(_) => quote_spanned!(ty.span()=> #member: _imports.take::<#ty>()?),
                        None => quote!(#member: <#ty as ::core::default::Default>::default()),
                    });
                (
                    quote!([#(<#types as #compose::Importable>::definition()),*]),
                    quote!(::core::result::Result::Ok(Self { #(#fields),* })),
                )
            }
        };
        let wire = if self.part.constructor.is_none() { Some(self.wire()) } else { None };
        let narrowings = imports().enumerate().map(|(position, (_, import))| {
            let name = import.name.iter();
            let policy = import.policy.iter();
            let requires = &import.requires;
            quote!(#position => import #(.named(#name))* #(.policy(#compose::Policy::#policy))*
                #(.requiring(#requires))*,)
        });
        quote! {
            #[automatically_derived]
            impl #compose::Importer for #name {
                fn imports() -> ::std::vec::Vec<#compose::ImportDef> {
                    <Self as #compose::Importer>::__wants().into_iter().flatten().collect()
                }

                fn __wants() -> ::std::vec::Vec<::core::option::Option<#compose::ImportDef>> {
                    let narrow = |(position, import): (usize, Option<#compose::ImportDef>)| {
                        import.map(|import| match position { #(#narrowings)* _ => import })
                    };
                    #definitions.into_iter().enumerate().map(narrow).collect()
                }

                #[inline]
                fn construct(
                    _imports: &mut #compose::Imports<'_>,
                ) -> ::core::result::Result<Self, #compose::BoxError> {
                    #construct
                }

                #wire
            }
        }
    }

    /// Generates `Importer::wire`, which resolves the imports once and returns a closure that
    /// creates instances from them.
    fn wire(&self) -> TokenStream {
        let compose = &self.compose;
        let name = self.part.name;
        let mut wires = Vec::new();
        let mut fields = Vec::new();
        for (position, Field { member, ty, import, .. }) in self.part.fields.iter().enumerate() {
            if import.is_some() {
                let wire = format_ident!("wire_{position}");
                wires.push(quote!(let #wire = <#ty as #compose::Importable>::wire(_imports)?;));
                fields.push(quote!(#member: #wire()));
            } else {
                fields.push(quote!(#member: <#ty as ::core::default::Default>::default()));
            }
        }
        quote! {
            fn wire(_imports: &mut #compose::Imports<'_>) -> Option<impl Fn() -> #name + Send + Sync + use<>> {
                #(#wires)*
                Some(move || Self { #(#fields),* })
            }
        }
    }

    /// Makes the struct a contract if it exports itself.
    fn own_contract(&self) -> Option<TokenStream> {
        let compose = &self.compose;
        let name = self.part.name;
        if !self.part.exports.iter().any(|export| export.is_self(&self.part)) {
            return None;
        }
        Some(quote! {
            impl #compose::Contract for #name {
                const ID: &'static str = concat!(module_path!(), "::", stringify!(#name));
            }
        })
    }

    fn export(&self, export: &Export) -> TokenStream {
        let contract = &export.contract;
        let compose = with_span(&self.compose, contract.span());
        let definition = if export.is_self(&self.part) {
            quote_spanned!(contract.span()=> #compose::ExportDef::derived::<Self, Self>(|part| part))
        } else {
            quote_spanned!(contract.span()=> #compose::ExportDef::derived::<Self, dyn #contract>(|part| part))
        };
        with_name_and_metadata(&definition, export)
    }

    fn policy(&self) -> TokenStream {
        let policy = self.part.policy.as_ref().map_or(quote!(Any), |policy| quote!(#policy));
        let compose = &self.compose;
        quote!(#compose::Policy::#policy)
    }
}

fn with_name_and_metadata(definition: &TokenStream, export: &Export) -> TokenStream {
    let name = export.name.iter();
    let metadata = export.metadata.iter().map(|(key, value)| quote!(.with(#key, #value)));
    quote!(#definition #(.named(#name))* #(#metadata)*)
}

/// Expands the derive macro of `tab-compose`.
pub fn for_container(input: &DeriveInput) -> Result<TokenStream> {
    let generator = Generator { part: Part::parse(input)?, compose: quote!(::tab_compose) };
    let importer = generator.importer();
    let own_contract = generator.own_contract();
    let name = generator.part.name;
    let policy = generator.policy();
    let type_path = quote!(concat!(module_path!(), "::", stringify!(#name)));
    let id = generator.part.id.as_ref().map_or(type_path, |id| quote!(#id));
    let exports = generator.part.exports.iter().map(|export| generator.export(export));
    Ok(quote! {
        #importer
        #own_contract

        impl ::tab_compose::Part for #name {
            fn definition() -> ::tab_compose::PartDef {
                ::tab_compose::PartDef::from_fn(#id, <Self as ::tab_compose::Importer>::construct)
                    .imports(<Self as ::tab_compose::Importer>::imports())
                    .policy(#policy)
                    #(.export(#exports))*
                    .build()
            }
        }
    })
}

/// Expands the derive macro of `tab-sdk`.
pub fn for_plugin(input: &DeriveInput) -> Result<TokenStream> {
    let generator = Generator { part: Part::parse(input)?, compose: quote!(::tab_sdk::compose) };
    let part = &generator.part;
    let policy = generator.policy();
    check_plugin_exports(part)?;
    let importer = generator.importer();
    let own_contract = generator.own_contract();
    let name = part.name;
    let id = part.id.as_ref().map_or(name.unraw().to_string(), syn::LitStr::value);

    let spec = if let [tab] = &part.exports[..]
        && tab.is_named("Tab")
    {
        let export = with_name_and_metadata(&quote!(::tab_sdk::__private::tab_export()), tab);
        quote_spanned!(tab.contract.span()=> ::tab_sdk::__private::tab_spec::<Self>(#id, #policy, #export))
    } else {
        let exports = part.exports.iter().map(|export| {
            let definition = generator.export(export);
            let contract = &export.contract;
            if export.is_self(part) {
                quote!(.private(#definition))
            } else {
                quote_spanned!(contract.span()=> .serve::<dyn #contract>(#definition, |part| part))
            }
        });
        quote_spanned!(name.span()=> ::tab_sdk::__private::ServiceSpec::<Self>::new()#(#exports)*.finish(#id, #policy))
    };

    let mut saves = Vec::new();
    let mut restores = Vec::new();
    for Field { member, ty, .. } in part.fields.iter().filter(|field| field.is_state) {
        let key = match member {
            Member::Named(name) => name.unraw().to_string(),
            unnamed => unnamed.to_token_stream().to_string(),
        };
        saves.push(quote_spanned!(ty.span()=> _state.save::<#ty>(#key, &self.#member);));
        restores.push(quote_spanned!(ty.span()=> _state.restore::<#ty>(#key, &mut self.#member);));
    }
    Ok(quote! {
        #importer
        #own_contract

        impl ::tab_sdk::Part for #name {
            fn __spec() -> ::tab_sdk::__private::PartSpec { #spec }
            fn __save(&self, _state: &mut ::tab_sdk::__private::State) { #(#saves)* }
            fn __restore(&mut self, _state: &mut ::tab_sdk::__private::State) { #(#restores)* }
        }
    })
}

fn check_plugin_exports(part: &Part<'_>) -> Result<()> {
    for export in &part.exports {
        check_needs(export)?;
        let message = if export.is_named("Tab") && part.exports.len() > 1 {
            "a tab runs on the drawing thread, so it cannot export anything else; move the service to a \
             part of its own, and share it with `#[export(Self)]` and `#[import]`"
        } else if export.is_named("Tab") && !export.has("title") {
            r#"a tab needs a title: `#[export(Tab, title = "Notes")]`"#
        } else if export.is_named("Subcommand") && !export.has("command") {
            r#"a subcommand needs a name: `#[export(Subcommand, command = "notes", about = "...")]`"#
        } else {
            continue;
        };
        return Err(Error::new_spanned(&export.contract, message));
    }
    Ok(())
}

/// Checks a `needs` that is a literal. The shell checks every other when it loads the plugin.
fn check_needs(export: &Export) -> Result<()> {
    for (_, value) in export.metadata.iter().filter(|(key, _)| key == "needs") {
        let Expr::Lit(literal) = value else { continue };
        if !matches!(&literal.lit, Lit::Str(text) if ["network", "programs"].contains(&&*text.value()))
        {
            let message = r#"write `needs = "network"` or `needs = "programs"`"#;
            return Err(Error::new_spanned(value, message));
        }
    }
    Ok(())
}
