//! Calls a service method that the user names, from `tabshell call` or from the inspector.

use super::Host;
use crate::{composition::Instance, single_instance::CallRequest};
use serde_json::Value;
use std::{collections::BTreeSet, time::Duration};
use tab_compose::{ContractId, ImportDef};
use tab_core::{Error, Result};
use tab_protocol::manifest::tab_contract;

pub const CALL_TIMEOUT: Duration = Duration::from_secs(120);

/// Whether `name` is the contract's id, with or without its version.
pub fn contract_matches(contract: &ContractId, name: &str) -> bool {
    contract.id == name || contract.to_string() == name
}

impl Host {
    /// Returns the result as indented JSON.
    pub fn call(
        &self,
        CallRequest { contract, method, arguments, part }: &CallRequest,
    ) -> Result<String> {
        let arguments = match serde_json::from_str(arguments) {
            Ok(object @ Value::Object(_)) => serde_json::value::to_raw_value(&object)?,
            parsed => {
                let detail = parsed.err().map_or(String::new(), |error| format!(" ({error})"));
                return Err(Error::new(format!(
                    r#"the arguments must be a JSON object, such as {{"name": "value"}}{detail}"#
                )));
            }
        };
        let (import, provider) = provider(self, contract, part.as_deref())?;
        let instance = Instance::for_import(&self.composition.container, &import, &provider)?;
        let result = instance.call_json(&import.contract, method, arguments, Some(CALL_TIMEOUT));
        let result: Value = serde_json::from_str(result.map_err(Error::from_fault)?.get())?;
        Ok(serde_json::to_string_pretty(&result)?)
    }
}

fn provider(host: &Host, contract: &str, part: Option<&str>) -> Result<(ImportDef, String)> {
    let graph = host.composition.container.graph();
    let exports = || {
        graph
            .parts()
            .flat_map(|part| part.definition().exports())
            .filter(|e| e.contract != tab_contract())
    };
    let keys: BTreeSet<_> = exports()
        .filter(|e| contract_matches(&e.contract, contract))
        .map(|e| (&e.contract, &e.name))
        .collect();
    let mut found = Vec::new();
    let mut unfilled = None;
    for (contract, name) in keys {
        let mut import = ImportDef::new(contract.clone());
        import.name.clone_from(name);
        unfilled = unfilled.or_else(|| graph.why_unfilled(&import));
        // Naming the part overrides any preference.
        if part.is_some() {
            import = import.cardinality(tab_compose::Cardinality::Many);
        }
        let providers = host
            .composition
            .container
            .exports(&import)
            .into_iter()
            .map(|export| export.part().to_string());
        found.extend(
            providers
                .filter(|id| part.is_none_or(|part| part == id))
                .map(|id| (import.clone(), id)),
        );
    }
    // A part that exports the contract under several names is still one provider.
    found.sort_by(|a, b| (&a.1, &a.0.contract).cmp(&(&b.1, &b.0.contract)));
    found.dedup_by(|a, b| (&a.1, &a.0.contract) == (&b.1, &b.0.contract));
    let message = match (&found[..], part, unfilled) {
        ([only], ..) => return Ok(only.clone()),
        ([], Some(part), _) => {
            format!(
                "{part} does not provide {contract}; see `{app} why {part}`",
                app = host.app().name
            )
        }
        ([], None, Some(cause)) => cause.to_string(),
        ([], None, None) => {
            let known: BTreeSet<_> = exports()
                .map(|export| &*export.contract.id)
                .filter(|id| !id.contains("::"))
                .collect();
            format!(
                "no part exports {contract}; these are known: {}",
                Vec::from_iter(known).join(", ")
            )
        }
        (several, ..) => {
            let names: Vec<_> = several
                .iter()
                .map(|(import, id)| format!("{id} for {}", import.contract))
                .collect();
            format!(
                "{contract} has several providers ({}); choose one with --part",
                names.join(", ")
            )
        }
    };
    Err(Error::new(message))
}
