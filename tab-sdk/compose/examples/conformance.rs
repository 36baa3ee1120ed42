//! Runs composition test cases through the public API, so that the results can be compared with
//! those of .NET's MEF.
//!
//! Each input line is one JSON case, with `parts` and with `steps` that query and change the
//! container. Each output line is a JSON array, with each step's `result` and the number of `live`
//! instances of each part.

use serde::{Deserialize, Serialize};
use std::{
    collections::{BTreeMap, HashMap},
    error::Error,
    io::{self, Write as _},
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
};
use tab_compose::{
    Batch, Cardinality, Container, Contract, ContractId, ExportDef, Factory, Import, ImportDef,
    ImportKind, Importable, Imports, Lazy, Many, PartDef, Policy,
};

#[derive(Deserialize)]
struct Case {
    parts: Vec<PartSpec>,
    steps: Vec<Step>,
}

#[derive(Clone, Deserialize)]
struct PartSpec {
    id: String,
    policy: Policy,
    exports: Vec<ExportSpec>,
    imports: Vec<ImportSpec>,
}

#[derive(Clone, Deserialize)]
struct ExportSpec {
    contract: String,
    name: Option<String>,
    tag: Option<String>,
}

#[derive(Clone, Deserialize)]
struct ImportSpec {
    contract: String,
    name: Option<String>,
    cardinality: Cardinality,
    #[serde(default)]
    kind: Kind,
    #[serde(default)]
    policy: Policy,
    #[serde(default)]
    needs_tag: bool,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    #[default]
    Value,
    /// A lazy import that is created when it is printed.
    Lazy,
    /// A lazy import that is never created. Only its part's id is printed.
    Peek,
    Factory,
}

#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "lowercase")]
enum Step {
    Rejected,
    Add { part: String },
    Remove { part: String },
    Get(ImportSpec),
    Release { step: usize },
}

#[derive(Serialize)]
struct Answer {
    result: String,
    live: BTreeMap<String, usize>,
}

/// The number of live instances, by part id.
type LiveCounts = Arc<Mutex<BTreeMap<String, usize>>>;

/// The Rust type of every part and contract of a case.
struct Node {
    part: String,
    serial: u64,
    imports: Vec<Imported>,
    counts: LiveCounts,
}

impl Contract for Node {
    const ID: &'static str = "node";
}

impl Drop for Node {
    fn drop(&mut self) {
        *self.counts.lock().unwrap().get_mut(&self.part).unwrap() -= 1;
    }
}

/// The value of an import of any kind and cardinality.
enum Imported {
    Value(Import<Node>),
    Lazy(Lazy<Node>),
    Peek(Lazy<Node>),
    Factory(Factory<Node>),
    Many(Vec<Imported>),
    Nothing,
}

/// Where an import's value comes from.
enum Source<'a, 'b> {
    Constructor(&'a mut Imports<'b>),
    Query(&'a Container),
}

impl ImportSpec {
    fn definition(&self) -> ImportDef {
        let kind = match self.kind {
            Kind::Value => ImportKind::Value,
            Kind::Lazy | Kind::Peek => ImportKind::Lazy,
            Kind::Factory => ImportKind::Factory,
        };
        let mut import = ImportDef::new(ContractId::new(self.contract.clone(), 1));
        import.name.clone_from(&self.name);
        if self.needs_tag {
            import = import.requiring("tag");
        }
        import.cardinality(self.cardinality).kind(kind).policy(self.policy)
    }

    fn take<I: Importable>(&self, source: Source<'_, '_>) -> tab_compose::Result<I> {
        match source {
            Source::Constructor(imports) => imports.take(),
            Source::Query(container) => container.query(self.definition()),
        }
    }

    fn resolve(&self, source: Source<'_, '_>) -> tab_compose::Result<Imported> {
        match self.kind {
            Kind::Value => self.resolve_as::<Node>(source, Imported::Value),
            Kind::Lazy => self.resolve_as::<Lazy<Node>>(source, Imported::Lazy),
            Kind::Peek => self.resolve_as::<Lazy<Node>>(source, Imported::Peek),
            Kind::Factory => self.resolve_as::<Factory<Node>>(source, Imported::Factory),
        }
    }

    fn resolve_as<E: tab_compose::Element<Item: Importable>>(
        &self,
        source: Source<'_, '_>,
        wrap: fn(E::Item) -> Imported,
    ) -> tab_compose::Result<Imported> {
        Ok(match self.cardinality {
            Cardinality::One => wrap(self.take(source)?),
            Cardinality::Optional => {
                self.take::<Option<_>>(source)?.map_or(Imported::Nothing, wrap)
            }
            Cardinality::Many => {
                Imported::Many(self.take::<Many<E>>(source)?.iter().map(wrap).collect())
            }
        })
    }
}

impl PartSpec {
    fn definition(&self, counts: &LiveCounts) -> PartDef {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let spec = self.clone();
        let counts = counts.clone();
        let builder = PartDef::from_fn(self.id.as_str(), move |imports| {
            let values =
                spec.imports.iter().map(|import| import.resolve(Source::Constructor(imports)));
            let imports = values.collect::<Result<_, _>>()?;
            *counts.lock().unwrap().entry(spec.id.clone()).or_default() += 1;
            let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
            Ok(Node { part: spec.id.clone(), serial, imports, counts: counts.clone() })
        });
        let mut builder =
            builder.policy(self.policy).imports(self.imports.iter().map(ImportSpec::definition));
        for export in &self.exports {
            builder = builder.export(export.definition());
        }
        builder.build()
    }
}

impl ExportSpec {
    fn definition(&self) -> ExportDef {
        let mut export = ExportDef::of::<Node, Node>(|node| node);
        export.contract = ContractId::new(self.contract.clone(), 1);
        export.name.clone_from(&self.name);
        if let Some(tag) = &self.tag {
            export = export.with("tag", tag.as_str());
        }
        export
    }
}

/// Formats imported values. It numbers each part's instances in the order in which it first meets
/// them.
#[derive(Default)]
struct Printer {
    serials_by_part: HashMap<String, Vec<u64>>,
}

impl Printer {
    fn value(&mut self, value: &Imported) -> tab_compose::Result<String> {
        Ok(match value {
            Imported::Value(node) => self.node(node)?,
            Imported::Lazy(lazy) => self.node(&*lazy.get()?)?,
            Imported::Peek(lazy) => format!("?{}", lazy.part()),
            Imported::Factory(factory) => {
                let instances =
                    [Imported::Value(factory.create()?), Imported::Value(factory.create()?)];
                format!("<{}>", self.list(&instances)?)
            }
            Imported::Many(all) => format!("[{}]", self.list(all)?),
            Imported::Nothing => "-".into(),
        })
    }

    fn list(&mut self, all: &[Imported]) -> tab_compose::Result<String> {
        Ok(all.iter().map(|value| self.value(value)).collect::<Result<Vec<_>, _>>()?.join(" "))
    }

    fn node(&mut self, node: &Node) -> tab_compose::Result<String> {
        let seen = self.serials_by_part.entry(node.part.clone()).or_default();
        if let Some(index) = seen.iter().position(|serial| *serial == node.serial) {
            return Ok(format!("{}#{}", node.part, index + 1));
        }
        seen.push(node.serial);
        let name = format!("{}#{}", node.part, seen.len());
        Ok(if node.imports.is_empty() {
            name
        } else {
            format!("{name}({})", self.list(&node.imports)?)
        })
    }
}

fn run_case(case: &Case) -> Result<Vec<Answer>, Box<dyn Error>> {
    let counts = LiveCounts::default();
    let parts: Vec<_> = case.parts.iter().map(|part| part.definition(&counts)).collect();
    let container = Container::from_catalog(parts.clone())?;
    let mut printer = Printer::default();
    // The result of each `get` step is kept until a `release` step names it.
    let mut values_by_step = HashMap::new();
    let mut answers = Vec::new();
    for (index, step) in case.steps.iter().enumerate() {
        let result = match step {
            Step::Rejected => {
                let graph = container.graph();
                let mut ids: Vec<_> =
                    graph.rejections().iter().map(|rejection| rejection.part.clone()).collect();
                ids.sort();
                Ok(format!("[{}]", ids.join(" ")))
            }
            // MEF ignores adding a part twice or removing an absent one. A batch would fail.
            Step::Add { part } if container.graph().part(part).is_some() => Ok("ok".into()),
            Step::Remove { part } if container.graph().part(part).is_none() => Ok("ok".into()),
            Step::Add { part } => {
                let part =
                    parts.iter().find(|known| **known.id() == **part).ok_or("unknown part")?;
                container.apply(Batch::new().add_part(part.clone())).map(|_| "ok".into())
            }
            Step::Remove { part } => {
                container.apply(Batch::new().remove_part(part.as_str())).map(|_| "ok".into())
            }
            Step::Get(import) => match import.resolve(Source::Query(&container)) {
                Ok(value) => printer.value(values_by_step.entry(index).or_insert(value)),
                Err(error) => Err(error),
            },
            Step::Release { step } => {
                values_by_step.remove(step);
                Ok("ok".into())
            }
        };
        let mut live = counts.lock().unwrap().clone();
        live.retain(|_, count| *count > 0);
        answers.push(Answer { result: result.unwrap_or_else(|_| "error".into()), live });
    }
    Ok(answers)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut out = io::stdout().lock();
    for line in io::stdin().lines() {
        serde_json::to_writer(&mut out, &run_case(&serde_json::from_str(&line?)?)?)?;
        writeln!(out)?;
    }
    Ok(())
}
