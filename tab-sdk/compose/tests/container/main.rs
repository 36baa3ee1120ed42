//! The container through its public API. The manual's doctests cover each feature's plain use.

mod changes;
mod lifetimes;
mod properties;
mod rejections;

use std::sync::{Arc, Mutex};
use tab_compose::{
    Cardinality, Container, Contract, ExportDef, ImportDef, ImportKind, Lazy, Many, PartBuilder,
    PartDef,
};

/// Every creation as `+id`, and every drop as `-id`.
#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<String>>>);

/// A part whose imports are given at run time. Contract names tell such parts apart.
struct Node {
    id: String,
    log: Log,
    values: Vec<Arc<Node>>,
    lazies: Vec<Lazy<Node>>,
    lists: Vec<Many<Node>>,
}

impl Contract for Node {
    const ID: &'static str = "node";
}

impl Drop for Node {
    fn drop(&mut self) {
        self.log.0.lock().unwrap().push(format!("-{}", self.id));
    }
}

fn one(name: &str) -> ImportDef {
    ImportDef::of::<Node>().named(name)
}

fn optional(name: &str) -> ImportDef {
    one(name).cardinality(Cardinality::Optional)
}

fn many(name: &str) -> ImportDef {
    one(name).cardinality(Cardinality::Many)
}

fn lazy(name: &str) -> ImportDef {
    one(name).kind(ImportKind::Lazy)
}

fn export(name: &str) -> ExportDef {
    ExportDef::of::<Node, Node>(|node| node).named(name)
}

fn get(container: &Container, name: &str) -> Arc<Node> {
    container.get_named(name).unwrap()
}

impl Log {
    /// A part with no exports yet.
    fn bare(&self, id: &str, imports: &[ImportDef]) -> PartBuilder<Node> {
        let (log, name, declared) = (self.clone(), id.to_owned(), imports.to_vec());
        let part = PartDef::from_fn(id, move |imports| {
            let (mut values, mut lazies, mut lists) = (Vec::new(), Vec::new(), Vec::new());
            for import in &declared {
                match (import.kind, import.cardinality) {
                    (ImportKind::Lazy, _) => lazies.push(imports.take()?),
                    (_, Cardinality::One) => values.push(imports.take()?),
                    (_, Cardinality::Optional) => values.extend(imports.take::<Option<_>>()?),
                    (_, Cardinality::Many) => lists.push(imports.take()?),
                }
            }
            log.0.lock().unwrap().push(format!("+{name}"));
            Ok(Node { id: name.clone(), log: log.clone(), values, lazies, lists })
        });
        part.imports(imports.iter().cloned())
    }

    /// A part that is exported under its id.
    fn part(&self, id: &str, imports: &[ImportDef]) -> PartDef {
        self.bare(id, imports).export(export(id)).build()
    }

    fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}
