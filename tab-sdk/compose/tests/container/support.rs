//! A part type whose imports are chosen at run time, and a log of its creations and drops.

use std::sync::{Arc, Mutex};
use tab_compose::{
    Cardinality, Container, Contract, ExportDef, ImportDef, ImportKind, Lazy, Many, PartBuilder,
    PartDef,
};

/// Records each creation of a [`Node`] as `+id`, and each drop as `-id`.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<String>>>);

/// A part whose imports are given at run time. All nodes share one contract, so imports choose
/// between them by contract name.
pub struct Node {
    pub id: String,
    log: Log,
    pub values: Vec<Arc<Node>>,
    pub lazies: Vec<Lazy<Node>>,
    pub lists: Vec<Many<Node>>,
}

impl Contract for Node {
    const ID: &'static str = "node";
}

impl Drop for Node {
    fn drop(&mut self) {
        self.log.0.lock().unwrap().push(format!("-{}", self.id));
    }
}

pub fn one(name: &str) -> ImportDef {
    ImportDef::of::<Node>().named(name)
}

pub fn optional(name: &str) -> ImportDef {
    one(name).cardinality(Cardinality::Optional)
}

pub fn many(name: &str) -> ImportDef {
    one(name).cardinality(Cardinality::Many)
}

pub fn lazy(name: &str) -> ImportDef {
    one(name).kind(ImportKind::Lazy)
}

pub fn export(name: &str) -> ExportDef {
    ExportDef::of::<Node, Node>(|node| node).named(name)
}

pub fn get(container: &Container, name: &str) -> Arc<Node> {
    container.get_named(name).unwrap()
}

impl Log {
    /// Starts a part that records itself in this log and has no exports yet.
    pub fn builder(&self, id: &str, imports: &[ImportDef]) -> PartBuilder<Node> {
        let log = self.clone();
        let name = id.to_owned();
        let declared = imports.to_vec();
        let part = PartDef::from_fn(id, move |imports| {
            let mut values = Vec::new();
            let mut lazies = Vec::new();
            let mut lists = Vec::new();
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

    /// A part that is exported with its id as the contract name.
    pub fn part(&self, id: &str, imports: &[ImportDef]) -> PartDef {
        self.builder(id, imports).export(export(id)).build()
    }

    /// Returns the entries so far, and clears the log.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}
