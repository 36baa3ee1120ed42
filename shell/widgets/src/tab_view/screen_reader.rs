//! Works around gaps in AT-SPI and in older screen readers, which would otherwise miss
//! announcements and the values of combo boxes.

use super::accessibility::TreeMerger;
use egui::{
    Context, FullOutput, Id,
    accesskit::{Live, Node, NodeId, Role, TreeUpdate},
};
use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
};

/// Installs the workarounds. Call this only for a window that real screen readers read.
pub fn install_screen_reader_fixes(context: &Context, hears_announcements: fn() -> bool) {
    // egui runs plugins in order, and the tabs' nodes must be merged into the tree first.
    context.plugin_or_default::<TreeMerger>();
    context.add_plugin(ScreenReaderFixes {
        hears_announcements,
        live: HashMap::new(),
        announcements: Vec::new(),
        support_probe: None,
        fallback: None,
    });
}

struct ScreenReaderFixes {
    /// Asks the desktop whether a screen reader listens for announcements. It may block.
    hears_announcements: fn() -> bool,
    /// The text of each live node in the last frame.
    live: HashMap<NodeId, String>,
    /// The announcements that are waiting for the probe's result.
    announcements: Vec<String>,
    /// Receives the result of `hears_announcements`, which runs on another thread.
    support_probe: Option<Arc<OnceLock<bool>>>,
    /// The focused node, and the announcement that is being used as its description.
    fallback: Option<(NodeId, String)>,
}

impl egui::Plugin for ScreenReaderFixes {
    fn debug_name(&self) -> &'static str {
        "speech"
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        if let Some(update) = &mut output.platform_output.accesskit_update {
            add_value_of_combo_box(update);
            self.collect_announcements(update);
            self.announce_as_description(context, update);
        }
    }
}

impl ScreenReaderFixes {
    fn collect_announcements(&mut self, update: &TreeUpdate) {
        let before = std::mem::take(&mut self.live);
        for (id, node) in &update.nodes {
            if node.live().is_some_and(|live| live != Live::Off)
                && let Some(text) = node.label().or(node.value())
            {
                if before.get(id).is_none_or(|old| old != text) && self.announcements.len() < 8 {
                    self.announcements.push(text.into());
                }
                self.live.insert(*id, text.into());
            }
        }
    }

    /// Orca 43 ignores announcements, but it does read out a new description of the focused node.
    fn announce_as_description(&mut self, context: &Context, update: &mut TreeUpdate) {
        if self.support_probe.is_none() && !self.announcements.is_empty() {
            let result = self.support_probe.insert(Arc::default()).clone();
            let context = context.clone();
            let probe = self.hears_announcements;
            std::thread::spawn(move || {
                result.get_or_init(probe);
                context.request_repaint();
            });
        }
        if let Some(is_supported) =
            self.support_probe.as_ref().and_then(|result| result.get().copied())
        {
            let announcements = std::mem::take(&mut self.announcements).join(". ");
            self.support_probe = None;
            self.fallback = if is_supported { None } else { Some((update.focus, announcements)) };
        }
        self.fallback.take_if(|(id, _)| *id != update.focus || self.live.is_empty());
        if let Some((focus, announcements)) = &self.fallback
            && let Some((_, node)) = update.nodes.iter_mut().find(|(id, _)| id == focus)
        {
            node.set_description(announcements.as_str());
        }
    }
}

/// AT-SPI has no value for a combo box, so a screen reader looks for a selected child. Only the
/// focused combo box gets such a child, because Orca reads out every selection that appears.
fn add_value_of_combo_box(update: &mut TreeUpdate) {
    let focused = update.nodes.iter_mut().find(|(id, _)| *id == update.focus);
    if let Some((combo_id, combo)) = focused.filter(|(_, node)| node.role() == Role::ComboBox)
        && let Some(value) = combo.value()
    {
        let id = Id::unique((*combo_id, value)).accesskit_id();
        let mut choice = Node::new(Role::ListBoxOption);
        choice.set_label(value);
        choice.set_selected(true);
        combo.push_child(id);
        update.nodes.push((id, choice));
    }
}
