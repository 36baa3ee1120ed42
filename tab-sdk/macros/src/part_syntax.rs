//! Reads the attributes of `#[derive(Part)]`.

use syn::{
    Attribute, Data, DeriveInput, Error, Expr, Ident, LitStr, Member, Meta, Path, Result, Token,
    Type, ext::IdentExt as _, meta::ParseNestedMeta, parse::ParseStream,
};

const PART_USAGE: &str =
    r#"`#[part(...)]` takes `shared`, `non_shared`, `id = "name"` and `constructor = Self::new`"#;
const EXPORT_USAGE: &str =
    r#"write `#[export(Trait)]`, or with metadata `#[export(Tab, title = "Notes")]`"#;
const IMPORT_USAGE: &str =
    r#"`#[import(...)]` takes `name = "x"`, `requires = "key"`, `shared` and `non_shared`"#;

/// A struct with `#[derive(Part)]`, and its parsed attributes.
pub struct Part<'a> {
    pub name: &'a Ident,
    pub id: Option<LitStr>,
    /// A variant of `Policy`.
    pub policy: Option<Ident>,
    pub constructor: Option<Expr>,
    pub exports: Vec<Export>,
    pub fields: Vec<Field<'a>>,
}

/// One `#[export(...)]` attribute.
pub struct Export {
    pub contract: Path,
    pub name: Option<Expr>,
    pub metadata: Vec<(String, Expr)>,
}

/// A field of the struct, and its parsed attributes.
pub struct Field<'a> {
    pub member: Member,
    pub ty: &'a Type,
    pub import: Option<Import>,
    pub is_state: bool,
}

/// The options of an `#[import]` attribute.
#[derive(Default)]
pub struct Import {
    pub name: Option<Expr>,
    pub policy: Option<Ident>,
    pub requires: Vec<LitStr>,
}

impl<'a> Part<'a> {
    pub fn parse(input: &'a DeriveInput) -> Result<Self> {
        let Data::Struct(data) = &input.data else {
            return Err(Error::new_spanned(
                &input.ident,
                "a part must be a struct; wrap this type in one",
            ));
        };
        if !input.generics.params.is_empty() {
            let message = "a part cannot be generic; wrap each use in a struct of its own";
            return Err(Error::new_spanned(&input.generics, message));
        }
        let fields = data.fields.iter().zip(data.fields.members());
        let mut part = Self {
            name: &input.ident,
            id: None,
            policy: None,
            constructor: None,
            exports: Vec::new(),
            fields: fields
                .map(|(field, member)| Field::parse(field, member))
                .collect::<Result<_>>()?,
        };
        for attribute in &input.attrs {
            if attribute.path().is_ident("export") {
                let export = attribute.parse_args_with(Export::parse);
                part.exports.push(export.map_err(|error| Error::new(error.span(), EXPORT_USAGE))?);
            } else if attribute.path().is_ident("part") {
                parse_options(attribute, PART_USAGE, |meta| part.parse_option(meta))?;
            } else if attribute.path().is_ident("import") || attribute.path().is_ident("state") {
                return Err(Error::new_spanned(attribute, "this attribute belongs on a field"));
            }
        }
        Ok(part)
    }

    fn parse_option(&mut self, meta: &ParseNestedMeta<'_>) -> Result<()> {
        if meta.path.is_ident("id") {
            self.id = Some(meta.value()?.parse()?);
        } else if meta.path.is_ident("constructor") {
            self.constructor = Some(meta.value()?.parse()?);
        } else {
            self.policy = Some(parse_policy(meta)?);
        }
        Ok(())
    }
}

impl Export {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        input.parse::<Option<Token![dyn]>>()?;
        let mut export = Self { contract: input.parse()?, name: None, metadata: Vec::new() };
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            let key = input.call(Ident::parse_any)?.unraw().to_string();
            input.parse::<Token![=]>()?;
            match key.as_str() {
                "name" => export.name = Some(input.parse()?),
                _ => export.metadata.push((key, input.parse()?)),
            }
        }
        Ok(export)
    }

    pub fn is_self(&self, part: &Part<'_>) -> bool {
        self.contract.is_ident("Self") || self.contract.is_ident(part.name)
    }

    pub fn is_named(&self, contract: &str) -> bool {
        self.contract.segments.last().is_some_and(|last| last.ident == contract)
    }

    pub fn has(&self, key: &str) -> bool {
        self.metadata.iter().any(|(name, _)| name == key)
    }
}

impl<'a> Field<'a> {
    fn parse(field: &'a syn::Field, member: Member) -> Result<Self> {
        let mut parsed = Self { member, ty: &field.ty, import: None, is_state: false };
        for attribute in &field.attrs {
            let path = attribute.path();
            if path.is_ident("import") {
                let import = parsed.import.insert(Import::default());
                parse_options(attribute, IMPORT_USAGE, |meta| import.parse_option(meta))?;
            } else if path.is_ident("state") {
                parse_options(attribute, "`#[state]` takes no arguments", |meta| {
                    Err(meta.error("unknown"))
                })?;
                parsed.is_state = true;
            } else if path.is_ident("export") || path.is_ident("part") {
                return Err(Error::new_spanned(attribute, "this attribute belongs on the struct"));
            }
            if parsed.is_state && parsed.import.is_some() {
                let message = "an import cannot be state; keep either `#[import]` or `#[state]`";
                return Err(Error::new_spanned(attribute, message));
            }
        }
        Ok(parsed)
    }
}

impl Import {
    fn parse_option(&mut self, meta: &ParseNestedMeta<'_>) -> Result<()> {
        if meta.path.is_ident("name") {
            self.name = Some(meta.value()?.parse()?);
        } else if meta.path.is_ident("requires") {
            self.requires.push(meta.value()?.parse()?);
        } else {
            self.policy = Some(parse_policy(meta)?);
        }
        Ok(())
    }
}

fn parse_policy(meta: &ParseNestedMeta<'_>) -> Result<Ident> {
    let word = meta.path.require_ident()?;
    match word.to_string().as_str() {
        "shared" => Ok(Ident::new("Shared", word.span())),
        "non_shared" => Ok(Ident::new("NonShared", word.span())),
        _ => Err(meta.error("unknown")),
    }
}

/// Parses `#[name]` or `#[name(options)]`. Any mistake is reported at its own span, with `usage` as
/// the message.
fn parse_options(
    attribute: &Attribute,
    usage: &str,
    mut option: impl FnMut(&ParseNestedMeta<'_>) -> Result<()>,
) -> Result<()> {
    if matches!(attribute.meta, Meta::Path(_)) {
        return Ok(());
    }
    attribute
        .parse_nested_meta(|meta| option(&meta))
        .map_err(|error| Error::new(error.span(), usage))
}
