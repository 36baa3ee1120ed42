//! Saves, renames and deletes named filters. Each edit returns an [`Undo`].

use super::draft::{MAX_NAME, check_length};
use super::{Library, Undo};
use crate::error::{Error, Result};
use crate::store::Tables;
use tab_kit::text::one_line;

impl Library {
    /// Saves `filter`, which is JSON. It replaces any filter of that name.
    pub fn save_filter(&self, name: &str, filter: &str) -> Result<Undo> {
        let name = checked_name(name)?;
        self.edit(|tables, undo| replace(tables, undo, &name, Some(filter)).map(drop))
    }

    pub fn rename_filter(&self, name: &str, new_name: &str) -> Result<Undo> {
        let new_name = checked_name(new_name)?;
        self.edit(|tables, undo| {
            let Some(filter) = replace(tables, undo, name, None)? else {
                return Err(Error::Invalid(format!("The filter “{name}” has been deleted.")));
            };
            match replace(tables, undo, &new_name, Some(&filter))? {
                Some(_) => Err(Error::Invalid(format!(
                    "Another filter is called “{new_name}”. Choose a different name."
                ))),
                None => Ok(()),
            }
        })
    }

    pub fn delete_filter(&self, name: &str) -> Result<Undo> {
        self.edit(|tables, undo| replace(tables, undo, name, None).map(drop))
    }
}

/// Returns the filter that had the name before.
fn replace(
    tables: &Tables<'_>,
    undo: &mut Undo,
    name: &str,
    filter: Option<&str>,
) -> Result<Option<String>> {
    let former = tables.replace_saved_filter(name, filter)?;
    undo.saved_filters.push((name.into(), former.clone()));
    Ok(former)
}

fn checked_name(typed: &str) -> Result<String> {
    let name = one_line(typed);
    if name.is_empty() {
        return Err(Error::Invalid("The name is empty. Give the filter a name.".into()));
    }
    check_length("name", &name, MAX_NAME)?;
    Ok(name)
}
