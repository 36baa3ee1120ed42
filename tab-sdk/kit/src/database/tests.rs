//! Migrations, lost files and change notification. The bundled tabs' tests cover concurrent and
//! killed writers, and the pruning of backups.

use super::*;
use std::path::Path;
use std::time::{Duration, SystemTime};

const FIRST: &str = "CREATE TABLE t (a)";
const SECOND: &str = "ALTER TABLE t ADD COLUMN b DEFAULT 1";
const OLD: Schema = Schema::new("t.db", &[FIRST]);

fn filled(folder: &Path) -> Database {
    let mut database = Database::open(folder, OLD).unwrap();
    let insert = "INSERT INTO t VALUES (7)";
    database.write(|db| db.execute(insert, []).map_err(DatabaseError::from)).unwrap();
    database
}

fn number(mut database: Database, query: &str) -> i64 {
    database.load(|db| db.query_row(query, [], |row| row.get(0))).unwrap()
}

#[test]
fn an_upgrade_keeps_a_copy_and_a_failed_one_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let mut old = filled(folder);
    assert!(Database::open(folder, Schema::new("t.db", &[FIRST, "DELETE FROM t", "NO"])).is_err());

    let new = Database::open(folder, Schema::new("t.db", &[FIRST, SECOND])).unwrap();
    assert_eq!(number(new, "SELECT a + b FROM t"), 8);
    let copy = Database::open_read_only(&folder.join("backups/format-1.sqlite"), OLD).unwrap();
    assert!(matches!(copy.check_writable(), Err(DatabaseError::ReadOnly(_))));
    assert_eq!(number(copy, "SELECT a FROM t"), 7);
    assert!(matches!(old.write(|_| Ok(())), Err(DatabaseError::Newer { found: 2, .. })));
}

#[test]
fn an_emptied_or_damaged_file_is_left_alone_until_a_backup_replaces_it() {
    for contents in [&[][..], &[7; 5000]] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        filled(folder).back_up(SystemTime::now(), 1).unwrap();
        std::fs::write(folder.join("t.db"), contents).unwrap();
        assert!(Database::open(folder, OLD).err().unwrap().needs_backup());
        assert_eq!(std::fs::read(folder.join("t.db")).unwrap(), contents);

        Backup::all(folder, OLD)[0].replace_database().unwrap();
        assert_eq!(number(Database::open(folder, OLD).unwrap(), "SELECT a FROM t"), 7);
    }
}

#[test]
fn a_watcher_is_called_at_the_start_and_after_another_connections_commit() {
    let folder = tempfile::tempdir().unwrap();
    let (sender, calls) = std::sync::mpsc::channel();
    let database = Database::open(folder.path(), OLD).unwrap();
    let _watcher = database.watch(move || _ = sender.send(())).unwrap();
    calls.recv_timeout(Duration::from_secs(60)).unwrap();
    filled(folder.path());
    calls.recv_timeout(Duration::from_secs(60)).unwrap();
}
