//! Answers composition cases as .NET's MEF would, through the public API alone.
//!
//! It reads one JSON case a line: `parts`, and `steps` that query and change the container.
//! It prints one JSON array a line, with each step's `result` and the `live` instances by part.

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
    parts: Vec<PartCase>,
    steps: Vec<Step>,
}

#[derive(Clone, Deserialize)]
struct PartCase {
    id: String,
    policy: Policy,
    exports: Vec<ExportCase>,
    imports: Vec<ImportCase>,
}

#[derive(Clone, Deserialize)]
struct ExportCase {
    contract: String,
    name: Option<String>,
    tag: Option<String>,
}

#[derive(Clone, Deserialize)]
struct ImportCase {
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
    Lazy,
    Peek,
    Factory,
}

#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "lowercase")]
enum Step {
    Rejected,
    Add { part: String },
    Remove { part: String },
    Get(ImportCase),
    Release { step: usize },
}

#[derive(Serialize)]
struct Answer {
    result: String,
    live: BTreeMap<String, usize>,
}

type Counts = Arc<Mutex<BTreeMap<String, usize>>>;

/// The one Rust type behind every part and contract of a case.
struct Node {
    part: String,
    serial: u64,
    imports: Vec<Held>,
    counts: Counts,
}

impl Contract for Node {
    const ID: &'static str = "node";
}

impl Drop for Node {
    fn drop(&mut self) {
        *self.counts.lock().unwrap().get_mut(&self.part).unwrap() -= 1;
    }
}

enum Held {
    Value(Import<Node>),
    Lazy(Lazy<Node>),
    Peek(Lazy<Node>),
    Factory(Factory<Node>),
    Many(Vec<Held>),
    Nothing,
}

/// Imports come from a constructor's list or from a query.
enum Source<'a, 'b> {
    Constructor(&'a mut Imports<'b>),
    Query(&'a Container),
}

impl ImportCase {
    fn definition(&self) -> ImportDef {
        let kind = match self.kind {
            Kind::Value => ImportKind::Value,
            Kind::Lazy | Kind::Peek => ImportKind::Lazy,
            Kind::Factory => ImportKind::Factory,
        };
        let mut import = ImportDef::new(ContractId::new(self.contract.clone(), 1));
        import.name.clone_from(&self.name);
        import.requires.extend(self.needs_tag.then(|| "tag".into()));
        import.cardinality(self.cardinality).kind(kind).policy(self.policy)
    }

    fn take<I: Importable>(&self, source: Source<'_, '_>) -> tab_compose::Result<I> {
        match source {
            Source::Constructor(imports) => imports.take(),
            Source::Query(container) => container.query(self.definition()),
        }
    }

    fn hold(&self, source: Source<'_, '_>) -> tab_compose::Result<Held> {
        match self.kind {
            Kind::Value => self.hold_as::<Node>(source, Held::Value),
            Kind::Lazy => self.hold_as::<Lazy<Node>>(source, Held::Lazy),
            Kind::Peek => self.hold_as::<Lazy<Node>>(source, Held::Peek),
            Kind::Factory => self.hold_as::<Factory<Node>>(source, Held::Factory),
        }
    }

    fn hold_as<E: tab_compose::Element<Item: Importable>>(
        &self,
        source: Source<'_, '_>,
        hold: fn(E::Item) -> Held,
    ) -> tab_compose::Result<Held> {
        Ok(match self.cardinality {
            Cardinality::One => hold(self.take(source)?),
            Cardinality::Optional => self.take::<Option<_>>(source)?.map_or(Held::Nothing, hold),
            Cardinality::Many => {
                Held::Many(self.take::<Many<E>>(source)?.iter().map(hold).collect())
            }
        })
    }
}

impl PartCase {
    fn definition(&self, counts: &Counts) -> PartDef {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let (case, counts) = (self.clone(), counts.clone());
        let part = PartDef::from_fn(self.id.as_str(), move |imports| {
            let held = case.imports.iter().map(|import| import.hold(Source::Constructor(imports)));
            let imports = held.collect::<Result<_, _>>()?;
            *counts.lock().unwrap().entry(case.id.clone()).or_default() += 1;
            let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
            Ok(Node { part: case.id.clone(), serial, imports, counts: counts.clone() })
        });
        let part =
            part.policy(self.policy).imports(self.imports.iter().map(ImportCase::definition));
        let exports = self.exports.iter().map(|case| {
            let mut export = ExportDef::of::<Node, Node>(|node| node);
            export.contract = ContractId::new(case.contract.clone(), 1);
            export.name.clone_from(&case.name);
            case.tag.iter().fold(export, |export, tag| export.with("tag", tag.as_str()))
        });
        exports.fold(part, |part, export| part.export(export)).build()
    }
}

/// Numbers each part's instances in the order in which they are first printed.
#[derive(Default)]
struct Printer(HashMap<String, Vec<u64>>);

impl Printer {
    fn held(&mut self, held: &Held) -> tab_compose::Result<String> {
        Ok(match held {
            Held::Value(node) => self.node(node)?,
            Held::Lazy(lazy) => self.node(&*lazy.get()?)?,
            Held::Peek(lazy) => format!("?{}", lazy.part()),
            Held::Factory(factory) => {
                let products = [Held::Value(factory.create()?), Held::Value(factory.create()?)];
                format!("<{}>", self.list(&products)?)
            }
            Held::Many(all) => format!("[{}]", self.list(all)?),
            Held::Nothing => "-".into(),
        })
    }

    fn list(&mut self, all: &[Held]) -> tab_compose::Result<String> {
        Ok(all.iter().map(|held| self.held(held)).collect::<Result<Vec<_>, _>>()?.join(" "))
    }

    fn node(&mut self, node: &Node) -> tab_compose::Result<String> {
        let seen = self.0.entry(node.part.clone()).or_default();
        if let Some(at) = seen.iter().position(|serial| *serial == node.serial) {
            return Ok(format!("{}#{}", node.part, at + 1));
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

fn answer(case: &Case) -> Result<Vec<Answer>, Box<dyn Error>> {
    let counts = Counts::default();
    let parts: Vec<_> = case.parts.iter().map(|part| part.definition(&counts)).collect();
    let container = Container::from_catalog(parts.clone())?;
    let (mut printer, mut held, mut answers) = (Printer::default(), HashMap::new(), Vec::new());
    for (at, step) in case.steps.iter().enumerate() {
        let result = match step {
            Step::Rejected => {
                let graph = container.graph();
                let mut ids: Vec<_> = graph.rejections().iter().map(|r| r.part.clone()).collect();
                ids.sort();
                Ok(format!("[{}]", ids.join(" ")))
            }
            // To MEF a catalog is a set, where our batches report such a slip.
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
            Step::Get(import) => (import.hold(Source::Query(&container)))
                .and_then(|got| printer.held(held.entry(at).or_insert(got))),
            Step::Release { step } => {
                held.remove(step);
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
        serde_json::to_writer(&mut out, &answer(&serde_json::from_str(&line?)?)?)?;
        writeln!(out)?;
    }
    Ok(())
}
