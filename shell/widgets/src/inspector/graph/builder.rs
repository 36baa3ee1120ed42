//! Builds and lays out the diagram whenever the snapshot or the user's options change. For a large
//! graph that happens on another thread, one layout at a time.

use super::{
    diagram::{Diagram, DisplayOptions},
    layout::{Arrangement, GraphLayout},
    routing,
};
use crate::job::Job;
use std::sync::Arc;
use tab_host::{
    host::Host,
    snapshot::{PluginState, Snapshot},
};

/// A diagram that is ready to draw.
pub struct BuiltDiagram {
    pub diagram: Diagram,
    /// The snapshot that the diagram's indices refer to.
    pub snapshot: Arc<Snapshot>,
    pub arrangement: Arrangement,
}

/// The inputs of the next diagram, and the job that builds it.
#[derive(Default)]
pub struct DiagramBuilder {
    options: DisplayOptions,
    /// The snapshot of the latest job, or `None` if the options have changed since that started.
    snapshot: Option<Arc<Snapshot>>,
    /// The positions to keep. A running job has them, and returns them with its result.
    layout: GraphLayout,
    should_reset_layout: bool,
    /// Whether every plugin file has been probed once. Until then plugins arrive in any order, so
    /// the cards' positions are not kept.
    are_plugins_probed: bool,
    job: Option<Job<(BuiltDiagram, GraphLayout)>>,
}

impl DiagramBuilder {
    pub fn options(&self) -> &DisplayOptions {
        &self.options
    }

    /// Returns the options, and causes a new diagram to be built.
    pub fn change_options(&mut self) -> &mut DisplayOptions {
        self.snapshot = None;
        &mut self.options
    }

    /// Causes a new diagram to be built, in which no card keeps its position.
    pub fn reset_layout(&mut self) {
        self.snapshot = None;
        self.should_reset_layout = true;
    }

    /// Whether a new diagram is needed or on its way.
    pub fn is_busy(&self) -> bool {
        self.job.is_some() || self.snapshot.is_none()
    }

    /// Returns a new diagram if one is ready, and starts the next if the inputs have changed.
    pub fn poll(&mut self, host: &Arc<Host>, snapshot: &Arc<Snapshot>) -> Option<BuiltDiagram> {
        let finished = self.receive();
        let is_known = self.snapshot.as_ref().is_some_and(|known| Arc::ptr_eq(known, snapshot));
        if self.job.is_some() || is_known {
            return finished;
        }
        self.start(host, snapshot.clone());
        self.receive().or(finished)
    }

    fn receive(&mut self) -> Option<BuiltDiagram> {
        let (built, layout) = Job::take_result(&mut self.job)?;
        self.layout = layout;
        Some(built)
    }

    fn start(&mut self, host: &Arc<Host>, snapshot: Arc<Snapshot>) {
        let mut layout = std::mem::take(&mut self.layout);
        if std::mem::take(&mut self.should_reset_layout) || !self.are_plugins_probed {
            layout = GraphLayout::default();
        }
        self.are_plugins_probed |=
            snapshot.plugins.iter().all(|plugin| plugin.state != PluginState::Checking);
        self.snapshot = Some(snapshot.clone());
        let options = self.options.clone();
        self.job = Some(Job::start(host, parts_and_bindings(&snapshot), move |_| {
            let mut diagram = Diagram::new(&snapshot, &options);
            let arrangement = layout.arrange(&mut diagram);
            routing::route_links(&mut diagram);
            (BuiltDiagram { diagram, snapshot, arrangement }, layout)
        }));
    }
}

/// A measure of the work of laying out the graph.
fn parts_and_bindings(snapshot: &Snapshot) -> usize {
    let imports = snapshot.parts.iter().flat_map(|part| &part.imports);
    snapshot.parts.len() + imports.map(|import| import.bound_to.len()).sum::<usize>()
}
