//! Keeps a list of weak references from filling up with dead ones.

use std::sync::Weak;

/// Appends `item`, first removing the dead references if the list is full.
///
/// The length stays proportional to the number of live references, and a push takes amortised
/// constant time.
pub(crate) fn prune_and_push<T: ?Sized>(list: &mut Vec<Weak<T>>, item: Weak<T>) {
    if list.len() == list.capacity() {
        list.retain(|weak| weak.strong_count() > 0);
        list.reserve(list.len());
    }
    list.push(item);
}
