//! Gives each price source's part a name that no other part has.
//!
//! Quotes, their history and the user's switches are stored under that name. A source chooses what
//! it calls itself, so without this table it could write over another source's data.

use rusqlite::{Connection, params};

use super::{Database, Transaction};
use crate::error::Result;
use crate::text::truncate_for_display;

/// The name that a part has in the table, if any, and the one that it should have.
struct Naming {
    stored: Option<String>,
    wanted: String,
}

impl Naming {
    fn read(db: &Connection, part: &str, requested: &str) -> Result<Self> {
        let mut select = db.prepare_cached("SELECT part, name FROM sources")?;
        let mut stored = None;
        let mut taken = Vec::new();
        for row in select.query_map([], |row| <(String, String)>::try_from(row))? {
            let (owner, name) = row?;
            if owner == part {
                stored = Some(name);
            } else {
                taken.push(name);
            }
        }
        Ok(Self { stored, wanted: unique_name(part, requested, &taken) })
    }
}

/// Returns `requested`, followed by the part's id if it could be mistaken for another source or for
/// one of that source's shops.
fn unique_name(part: &str, requested: &str, taken: &[String]) -> String {
    let name = truncate_for_display(requested.trim());
    let lowercase = name.to_lowercase();
    let clashes = |other: &String| {
        let other = other.to_lowercase();
        lowercase == other || format!(" {lowercase}").ends_with(&format!(" via {other}"))
    };
    let imitates_part_id = name.contains('/') && name.ends_with(')');
    if name.is_empty() || imitates_part_id || taken.iter().any(clashes) {
        return format!("{name} ({part})");
    }
    name
}

impl Database {
    /// The name under which the source in `part` is shown and stored. If the source has changed its
    /// name, its data moves to the new one.
    pub fn source_name(&self, part: &str, requested: &str) -> Result<String> {
        let Naming { stored, wanted } = Naming::read(self.db.lock().connection(), part, requested)?;
        if stored.as_ref() == Some(&wanted) || self.check_writable().is_err() {
            return Ok(stored.unwrap_or(wanted));
        }
        self.write(|transaction| {
            // Another process may have taken the name meanwhile.
            let Naming { stored, wanted } = Naming::read(transaction.db, part, requested)?;
            transaction.db.execute("REPLACE INTO sources VALUES (?, ?)", [part, &wanted])?;
            if let Some(old) = stored {
                transaction.rename_source(&old, &wanted)?;
            }
            Ok(wanted)
        })
    }
}

impl Transaction<'_> {
    fn rename_source(&self, old: &str, new: &str) -> Result<()> {
        // The column `source` holds the source's name, or "SHOP via NAME".
        const RENAMED: &str = "substr(source, 1, length(source) - length(?1)) || ?2";
        self.db.execute(
            "UPDATE items SET revision = ?
             WHERE id IN (SELECT item FROM quotes WHERE via = ? UNION SELECT item FROM alerts)",
            params![self.revision(), old],
        )?;
        for table in ["history", "alerts"] {
            self.db.execute(
                &format!(
                    "UPDATE OR REPLACE {table} SET source = {RENAMED} WHERE source = ?1
                     OR (item, source) IN (SELECT item, source FROM quotes WHERE via = ?1)"
                ),
                [old, new],
            )?;
        }
        self.db.execute(
            &format!("UPDATE OR REPLACE quotes SET source = {RENAMED}, via = ?2 WHERE via = ?1"),
            [old, new],
        )?;
        self.change_settings(|settings| {
            if let Some(is_on) = settings.sources.remove(old) {
                settings.sources.insert(new.to_owned(), is_on);
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_could_be_mistaken_for_another_gets_its_part() {
        let name = |requested| unique_name("p/P", requested, &["GOG".to_owned()]);
        assert_eq!(name("Corner shop"), "Corner shop");
        for requested in ["GOG", "gog", "Humble via GOG", "via GOG", "GOG (q/Q)", ""] {
            assert_eq!(name(requested), format!("{requested} (p/P)"));
        }
    }
}
