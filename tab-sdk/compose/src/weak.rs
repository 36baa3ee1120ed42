use std::sync::Weak;

/// Keeps a list of weak references in proportion to the living ones, at a constant cost a push.
pub(crate) fn prune_before_growing<T: ?Sized>(list: &mut Vec<Weak<T>>) {
    if list.len() == list.capacity() {
        list.retain(|weak| weak.strong_count() > 0);
        list.reserve(list.len());
    }
}
