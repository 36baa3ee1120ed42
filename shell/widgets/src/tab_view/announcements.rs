//! Makes up for what AT-SPI, or an older screen reader, would leave unsaid.

use super::accessibility::Grafts;
use egui::{
    Context, FullOutput, Id,
    accesskit::{Live, Node, NodeId, Role, TreeUpdate},
};
use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
};

/// For a window that real screen readers read.
pub fn adapt_to_desktop(context: &Context, hears_announcements: fn() -> bool) {
    // The tabs' nodes must be in the tree first.
    context.plugin_or_default::<Grafts>();
    context.add_plugin(Speech {
        hears_announcements,
        live: HashMap::new(),
        news: Vec::new(),
        asking: None,
        told: None,
    });
}

struct Speech {
    /// Asks the desktop whether a screen reader listens for announcements. It may block.
    hears_announcements: fn() -> bool,
    /// The text of each live node in the last frame.
    live: HashMap<NodeId, String>,
    news: Vec<String>,
    /// Answers whether the screen reader hears announcements.
    asking: Option<Arc<OnceLock<bool>>>,
    /// News that stands as the description of the node with the focus.
    told: Option<(NodeId, String)>,
}

impl egui::Plugin for Speech {
    fn debug_name(&self) -> &'static str {
        "speech"
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        if let Some(update) = &mut output.platform_output.accesskit_update {
            add_value_of_combo_box(update);
            self.gather_news(update);
            self.tell_news(context, update);
        }
    }
}

impl Speech {
    fn gather_news(&mut self, update: &TreeUpdate) {
        let before = std::mem::take(&mut self.live);
        for (id, node) in &update.nodes {
            if node.live().is_some_and(|live| live != Live::Off)
                && let Some(text) = node.label().or(node.value())
            {
                if before.get(id).is_none_or(|old| old != text) && self.news.len() < 8 {
                    self.news.push(text.into());
                }
                self.live.insert(*id, text.into());
            }
        }
    }

    /// Orca 43 ignores announcements, but says a new description of the focus.
    fn tell_news(&mut self, context: &Context, update: &mut TreeUpdate) {
        if self.asking.is_none() && !self.news.is_empty() {
            let (answer, context) = (self.asking.insert(Arc::default()).clone(), context.clone());
            let ask = self.hears_announcements;
            std::thread::spawn(move || {
                answer.get_or_init(ask);
                context.request_repaint();
            });
        }
        if let Some(hears) = self.asking.as_ref().and_then(|answer| answer.get().copied()) {
            let news = std::mem::take(&mut self.news).join(". ");
            (self.asking, self.told) = (None, (!hears).then_some((update.focus, news)));
        }
        self.told.take_if(|(id, _)| *id != update.focus || self.live.is_empty());
        if let Some((focus, news)) = &self.told
            && let Some((_, node)) = update.nodes.iter_mut().find(|(id, _)| id == focus)
        {
            node.set_description(news.as_str());
        }
    }
}

/// AT-SPI has no value for a combo box, so a screen reader looks for a selected child. Only the
/// one with the focus gets it, since Orca says every selection that appears.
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
