//! The list of the inspector's views.

/// One of the views that the inspector's toolbar switches between.
#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Graph,
    Parts,
    Problems,
    Timeline,
    Calls,
    Processes,
    Log,
}
