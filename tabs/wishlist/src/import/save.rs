//! The last stage of an import: saves the planned changes.

use jiff::Timestamp;

use super::document::Origin;
use super::parsed::ParsedImport;
use super::plan::{Outcome, Plan};
use crate::database::{Database, Transaction};
use crate::error::Result;
use crate::model::Wish;
use crate::progress::Progress;

/// Imports in one transaction. The plan is made again inside it, because the wishlist may have
/// changed since the preview.
pub fn commit(database: &Database, parsed: &ParsedImport, progress: &Progress) -> Result<Plan> {
    database.write(|transaction| apply_undoably(transaction, parsed, progress))
}

/// Plans and saves an import within an open transaction, with the record that undoes it.
pub fn apply_undoably(
    transaction: &Transaction,
    parsed: &ParsedImport,
    progress: &Progress,
) -> Result<Plan> {
    let plan = save_updates(transaction, parsed, progress)?;
    transaction.record_import(&parsed.name, Timestamp::now(), || {
        save_additions(transaction, parsed, &plan, progress)
    })?;
    Ok(plan)
}

/// Like [`apply_undoably`], for an import that runs by itself and is not the user's to undo.
pub fn apply(
    transaction: &Transaction,
    parsed: &ParsedImport,
    progress: &Progress,
) -> Result<Plan> {
    let plan = save_updates(transaction, parsed, progress)?;
    save_additions(transaction, parsed, &plan, progress)?;
    Ok(plan)
}

fn save_updates(
    transaction: &Transaction,
    parsed: &ParsedImport,
    progress: &Progress,
) -> Result<Plan> {
    let plan = Plan::new(parsed, transaction.before, progress)?;
    let summary = plan.summary();
    progress.begin("Saving", summary.added + summary.updated);
    let mut titled = Vec::new();
    for outcome in &plan.outcomes {
        if let Outcome::Update { id, wish, .. } = outcome {
            let gains_title =
                transaction.item(*id)?.wish.title.is_empty() && !wish.title.is_empty();
            if gains_title && parsed.origin != Origin::Export {
                titled.push((*id, Wish::clone(wish)));
            } else {
                transaction.replace(*id, wish)?;
            }
            progress.step()?;
        }
    }
    transaction.replace_untitled(titled, Timestamp::now())?;
    Ok(plan)
}

fn save_additions(
    transaction: &Transaction,
    parsed: &ParsedImport,
    plan: &Plan,
    progress: &Progress,
) -> Result<()> {
    let added = parsed
        .entries
        .iter()
        .zip(&plan.outcomes)
        .filter(|(_, outcome)| matches!(outcome, Outcome::Add))
        .filter_map(|(entry, _)| Some(&entry.content.as_ref().ok()?.wish));
    transaction.append(added, || progress.step())
}
