//! Generates the proxy and the dispatcher of a plugin contract.

use crate::contract::Identity;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::{
    Error, FnArg, Ident, ItemTrait, LitInt, Pat, ReceiverKind, Result, ReturnType, TraitItem,
    TraitItemFn, Type, ext::IdentExt as _, spanned::Spanned as _,
};

const METHOD_USAGE: &str = "a contract's method must be a call, `fn name(&self, value: Type) -> Result<Type>`, \
                      or an event, `fn name(&self) -> &Event<Type>`";

struct Method<'a> {
    item: &'a TraitItemFn,
    parameters: Vec<(&'a Ident, &'a Type)>,
    /// For an event, the `Event<T>` type that the method returns a reference to.
    event: Option<&'a Type>,
    timeout_secs: Option<u64>,
}

impl<'a> Method<'a> {
    fn parse(item: &'a TraitItem) -> Result<Self> {
        let TraitItem::Fn(item) = item else {
            return Err(Error::new_spanned(item, METHOD_USAGE));
        };
        let signature = &item.sig;
        let mut inputs = signature.inputs.iter();
        match inputs.next() {
            Some(FnArg::Receiver(this))
                if matches!(this.kind, ReceiverKind::Reference(.., None)) => {}
            other => {
                let message = "a service is called from many threads, so its methods must take `&self`; \
                               keep mutable state in a `Mutex`";
                return Err(Error::new(
                    other.map_or(signature.ident.span(), |a| a.span()),
                    message,
                ));
            }
        }
        if signature.asyncness.is_some() || !signature.generics.params.is_empty() {
            return Err(Error::new_spanned(
                signature,
                format!("a method cannot be generic or `async`; {METHOD_USAGE}"),
            ));
        }
        let parameters = inputs.map(|input| match input {
            FnArg::Typed(typed) if let Pat::Ident(name) = &*typed.pat => {
                Ok((&name.ident, &*typed.ty))
            }
            _ => Err(Error::new_spanned(input, "name this parameter: `value: Type`")),
        });
        let parameters: Vec<_> = parameters.collect::<Result<_>>()?;
        let ReturnType::Type(_, returned) = &signature.output else {
            let message = "any call can fail, so add `-> Result<()>`";
            return Err(Error::new_spanned(signature, message));
        };
        let event = match &**returned {
            Type::Reference(to) if is_named(&to.elem, "Event") && parameters.is_empty() => {
                Some(&*to.elem)
            }
            returned if is_named(returned, "Result") => None,
            returned => return Err(Error::new_spanned(returned, METHOD_USAGE)),
        };
        let mut timeout_secs = None;
        for attribute in item.attrs.iter().filter(|a| a.path().is_ident("deadline")) {
            let parsed = attribute.parse_nested_meta(|meta| {
                if !meta.path.is_ident("secs") {
                    return Err(meta.error("unknown"));
                }
                timeout_secs = Some(meta.value()?.parse::<LitInt>()?.base10_parse()?);
                Ok(())
            });
            parsed.map_err(|_| Error::new_spanned(attribute, "write `#[deadline(secs = 60)]`"))?;
        }
        Ok(Self { item, parameters, event, timeout_secs })
    }

    fn wire_name(&self) -> String {
        self.item.sig.ident.unraw().to_string()
    }

    /// The parameters' names on the wire. A leading underscore only silences a lint, so it is
    /// removed.
    fn parameter_names(&self) -> Vec<String> {
        let names = self.parameters.iter().map(|(name, _)| name.unraw().to_string());
        names.map(|name| name.trim_start_matches('_').to_owned()).collect()
    }

    /// Generates the proxy's implementation of this method.
    fn proxy(&self) -> TokenStream {
        let signature = &self.item.sig;
        let name = &self.item.sig.ident;
        let wire_name = self.wire_name();
        if self.event.is_some() {
            return quote!(#signature { &self.#name });
        }
        let values: Vec<_> = self.parameters.iter().map(|(name, _)| name).collect();
        let types: Vec<_> = (0..values.len()).map(|at| format_ident!("T{at}")).collect();
        let keys = self.parameter_names();
        let timeout_secs = self.timeout_secs.map_or(quote!(None), |secs| quote!(Some(#secs)));
        let fallback = self.item.default.as_ref().map(
            |body| quote!(Err(error) if error.kind() == ::tab_sdk::ErrorKind::Unsupported => #body),
        );
        let call = quote_spanned! {signature.span()=>
            self.__remote.call(#wire_name, &Arguments { #(#values: &#values),* }, #timeout_secs)
        };
        quote! {
            #signature {
                #[derive(::tab_sdk::__private::serde::Serialize)]
                #[serde(crate = "::tab_sdk::__private::serde")]
                struct Arguments<#(#types),*> { #(#[serde(rename = #keys)] #values: #types),* }
                match #call {
                    #fallback
                    result => result,
                }
            }
        }
    }

    /// Generates the match arm that decodes the arguments, calls this method and encodes the
    /// result.
    fn dispatch_arm(&self) -> TokenStream {
        let name = &self.item.sig.ident;
        let wire_name = self.wire_name();
        let keys = self.parameter_names();
        let fields: Vec<_> = self.parameters.iter().map(|(name, _)| name).collect();
        let (types, values): (Vec<_>, Vec<_>) = (self.parameters.iter())
            .map(|(field, ty)| match ty {
                Type::Reference(to) => {
                    let to = &to.elem;
                    let owned = quote_spanned!(to.span()=> <#to as ::std::borrow::ToOwned>::Owned);
                    (owned, quote!(::std::borrow::Borrow::borrow(&_arguments.#field)))
                }
                ty => (quote!(#ty), quote!(_arguments.#field)),
            })
            .unzip();
        let call = quote_spanned! {self.item.sig.output.span()=>
            ::tab_sdk::__private::encode(&self.#name(#(#values),*)?)
        };
        quote! {
            #wire_name => {
                #[derive(::tab_sdk::__private::serde::Deserialize)]
                #[serde(crate = "::tab_sdk::__private::serde")]
                struct Arguments { #(#[serde(rename = #keys)] #fields: #types),* }
                let _arguments: Arguments = ::tab_sdk::__private::decode(_json, "arguments")?;
                #call
            }
        }
    }
}

fn is_named(ty: &Type, name: &str) -> bool {
    matches!(ty, Type::Path(ty) if ty.path.segments.last().is_some_and(|last| last.ident == name))
}

pub fn for_plugin(contract: &ItemTrait, Identity(identity): Identity) -> Result<TokenStream> {
    let methods: Vec<_> = contract.items.iter().map(Method::parse).collect::<Result<_>>()?;
    let (events, calls): (Vec<_>, Vec<_>) = methods.iter().partition(|m| m.event.is_some());
    let name = &contract.ident;
    let proxy_methods = methods.iter().map(Method::proxy);
    let arms = calls.iter().map(|method| method.dispatch_arm());
    let call_names: Vec<_> = calls.iter().map(|method| method.wire_name()).collect();
    let event_fields: Vec<_> = events.iter().map(|method| &method.item.sig.ident).collect();
    let event_types = events.iter().map(|method| method.event);
    let event_names: Vec<_> = events.iter().map(|method| method.wire_name()).collect();
    Ok(quote! {
        const _: () = {
            use ::tab_sdk::__private as sdk;

            struct __Proxy {
                #(#event_fields: #event_types,)*
                __remote: sdk::Remote,
            }

            impl #name for __Proxy { #(#proxy_methods)* }

            impl ::tab_sdk::compose::Contract for dyn #name {
                #identity

                fn adapt(foreign: ::tab_sdk::compose::Instance) -> Option<::std::sync::Arc<Self>> {
                    let __remote = sdk::Remote::new::<Self>(foreign)?;
                    let proxy = __Proxy { #(#event_fields: __remote.event(#event_names),)* __remote };
                    Some(::std::sync::Arc::new(proxy))
                }
            }

            impl sdk::Service for dyn #name {
                const METHODS: &'static [&'static str] = &[#(#call_names),*];

                fn __dispatch(&self, method: &str, _json: &sdk::RawValue) -> sdk::Outcome {
                    match method {
                        #(#arms)*
                        _ => Err(sdk::no_such_method::<Self>(method)),
                    }
                }

                fn __forward_events(&self, _sink: &sdk::EventSink) -> Vec<::tab_sdk::Subscription> {
                    vec![#(_sink.forward::<Self, _>(#event_names, self.#event_fields())),*]
                }
            }
        };
    })
}
