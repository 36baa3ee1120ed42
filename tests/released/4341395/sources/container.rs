use std::sync::Arc;
use tab_compose::*;

#[contract(id = "demo.greeter")]
trait Greeter {
    fn greet(&self) -> String;
}

#[derive(Part)]
#[export(Greeter, language = "en")]
struct English;

impl Greeter for English {
    fn greet(&self) -> String {
        "Hello".into()
    }
}

struct ByHand(Import<dyn Greeter>);

impl Importer for ByHand {
    fn imports() -> Vec<ImportDef> {
        Vec::from_iter(<Import<dyn Greeter> as Importable>::definition())
    }

    fn construct(imports: &mut Imports<'_>) -> Result<Self, BoxError> {
        imports.query::<Option<Import<String>>>(ImportDef::of::<String>())?;
        imports.get::<String>()?;
        Ok(Self(imports.take()?))
    }
}

struct OwnCatalog;

impl Catalog for OwnCatalog {
    fn parts(&self) -> Result<Vec<PartDef>> {
        Ok(vec![English::definition()])
    }
}

struct OwnProvider;

impl ExportProvider for OwnProvider {
    fn exports(&self, import: &ImportDef) -> Vec<Export> {
        let definition = ExportDef::new(import.contract.clone()).named("name").with("key", 1);
        vec![Export::new("part", definition, 1, || Ok(Arc::new(()) as Instance))]
    }
}

fn define() -> Result<Batch> {
    let id = ContractId::new(<dyn Greeter>::ID, <dyn Greeter as Contract>::VERSION);
    let import = ImportDef::new(id.clone()).named("name").requiring("key");
    let import = import.cardinality(Cardinality::Many).kind(ImportKind::Lazy).policy(Policy::Any);
    let (Cardinality::One | Cardinality::Optional | Cardinality::Many) = import.cardinality;
    let (ImportKind::Value | ImportKind::Lazy | ImportKind::Factory) = import.kind;
    let (Policy::Any | Policy::Shared | Policy::NonShared) = import.policy;
    let builder: PartBuilder<English> = PartDef::from_fn("english", |_| Ok(English));
    let part = (builder.export_as::<dyn Greeter>(|part| part))
        .export(ExportDef::of::<English, dyn Greeter>(|part| part))
        .imports([import.clone()])
        .policy(Policy::Shared)
        .unavailable("off")
        .build();
    let _ = (part.id(), part.policy(), part.imports(), part.unavailable(), MAX_DEPTH);
    let _: bool = import.matches(&part.exports()[0]);
    let folder = DirectoryCatalog::new("folder", "*.toml", |_| Ok(Vec::new()));
    let _: Vec<(std::path::PathBuf, String)> = folder.failures();
    let types = TypeCatalog::new().with::<English>();
    Ok(Batch::new()
        .add_catalog(AggregateCatalog::new().with(types).with(folder).with(OwnCatalog))
        .add_part(part)
        .add_part(PartDef::value("one", Arc::new(1u32)))
        .add_part(PartDef::named_value("two", Arc::new(2u32)))
        .add_provider(OwnProvider)
        .remove_part("part")
        .retry("part")
        .prefer(id, None, "part")
        .forget_preference(ContractId::of::<dyn Greeter>(), Some("name")))
}

fn query() -> Result<()> {
    let container = Container::from_catalog(vec![English::definition()])?.child();
    container.on_changing(|_: &Change| Err("no".into()));
    container.on_changed(|_: &Change| ());
    let Change { added: _, removed: _, rebuilt: _, lost: _, restored: _, graph: _, .. } =
        container.preview(&define()?).and(container.apply(define()?)).and(container.refresh())?;
    let _: Container = Container::new().handle().upgrade()?;
    let _: Option<Arc<u32>> = container.get_optional()?.or(Some(container.get_named("two")?));
    let _: String = container.satisfy::<ByHand>()?.0.greet();
    let lazy: Lazy<dyn Greeter> = container.get_lazy()?;
    let _ = (lazy.get()?, lazy.is_created(), lazy.part(), lazy.metadata().order());
    let factory: Factory<dyn Greeter> = container.query(ImportDef::of::<dyn Greeter>())?;
    let _ = (factory.create()?, factory.part(), factory.metadata().view::<()>());
    let many: Many<dyn Greeter> = container.get_many()?;
    many.on_change(|| ());
    let _ = (many.len(), many.is_empty(), many.iter().next(), many.entries());
    for export in container.exports(&ImportDef::of::<u32>()) {
        let _ = (export.part(), export.generation(), export.instance()?, export.value::<u32>()?);
        let metadata: &Metadata = &export.definition().metadata;
        let _ = (metadata.get("key"), metadata.text("key"), export.metadata().iter().count());
    }
    Ok(())
}

fn explain(graph: &Graph, error: Error) {
    let part: Option<PartView<'_>> = graph.part("id").or(graph.parts().next());
    if let Some(part) = part {
        let _ = (part.definition(), part.is_usable(), part.rejection(), part.bindings().count());
    }
    for Rejection { part: _, root: _, cause, .. } in
        [graph.rejections(), graph.chain("id")].concat()
    {
        if let Cause::Missing { import, near_misses } = cause {
            let _: Option<Cause> = graph.why_unfilled(import);
            let NearMiss { part: _, mismatch, .. } = &near_misses[0];
            use Mismatch::{Metadata, Name, Policy, Unavailable, Version};
            let _ =
                matches!(mismatch, Version(_) | Name(_) | Policy(_) | Metadata(_) | Unavailable(_));
        }
        use Cause::{Ambiguous, Cycle, Dependency, Failed, TooDeep};
        let _ = matches!(cause, Ambiguous { import: _, candidates: _ } | Cycle { path: _ });
        let _ = matches!(
            cause,
            Dependency { import: _, provider: _ } | Failed { message: _ } | TooDeep
        );
    }
    use Error::*;
    let _ = matches!(error, Unresolved(_) | Rejected(_) | Gone(_) | WrongType(_) | Undeclared);
    let _ = matches!(error, DuplicatePart(_) | UnknownPart(_) | Refused(_) | Source(_) | Closed);
}
