//! Converts accessibility nodes. Roles and actions use their AccessKit names, which resemble ARIA.

use crate::{
    actions::{ACTIONS, selection_from_wire, selection_to_wire},
    geometry::{rect_from_wire, rect_to_wire},
    names::{accesskit_name, from_accesskit_name},
    properties,
};
use accesskit::{NodeId, Role, Toggled, TreeUpdate};
use tab_protocol::frame::{Node, Tree};

pub(super) fn tree_to_wire(update: TreeUpdate) -> Option<Tree> {
    let ids = |ids: &[NodeId]| ids.iter().map(|id| id.0).collect();
    let finite = |number: Option<f64>| number.filter(|number| number.is_finite());
    let nodes = update.nodes.iter().map(|(id, node)| Node {
        id: id.0,
        role: accesskit_name(node.role()),
        bounds: node.bounds().map(|bounds| {
            let bounds = node.transform().map_or(bounds, |to| to.transform_rect_bbox(bounds));
            let min = egui::pos2(bounds.x0 as f32, bounds.y0 as f32);
            let max = egui::pos2(bounds.x1 as f32, bounds.y1 as f32);
            rect_to_wire(egui::Rect::from_min_max(min, max))
        }),
        children: ids(node.children()),
        labelled_by: ids(node.labelled_by()),
        actions: ACTIONS
            .into_iter()
            .filter(|action| node.supports_action(*action))
            .map(accesskit_name)
            .collect(),
        label: node.label().map(Into::into),
        value: node.value().map(Into::into),
        description: node.description().map(Into::into),
        placeholder: node.placeholder().map(Into::into),
        disabled: node.is_disabled(),
        toggled: node.toggled().map(|toggled| toggled == Toggled::True),
        selected: node.is_selected(),
        expanded: node.is_expanded(),
        number: finite(node.numeric_value()),
        min: finite(node.min_numeric_value()),
        max: finite(node.max_numeric_value()),
        selection: node
            .text_selection()
            .and_then(|selection| selection_to_wire(selection, |id| Some(id.0))),
        flags: properties::flags_to_wire(node),
        properties: properties::to_wire(node),
    });
    Some(Tree { root: update.tree.as_ref()?.root.0, focus: update.focus.0, nodes: nodes.collect() })
}

/// Converts a node of a tab whose top left corner is at `origin`. `id` maps the tab's node ids to
/// the window's.
///
/// The caller must already have checked the node's children, labels and selection. Afterwards it
/// must check the other nodes that this one refers to.
pub fn node_from_wire(
    wire: Node,
    origin: egui::Pos2,
    id: impl Fn(u64) -> NodeId,
) -> accesskit::Node {
    let mut node = accesskit::Node::new(from_accesskit_name(&wire.role).unwrap_or(Role::Unknown));
    if let Some(bounds) = wire.bounds {
        let egui::Rect { min, max } = rect_from_wire(bounds, origin);
        node.set_bounds(accesskit::Rect::new(
            min.x.into(),
            min.y.into(),
            max.x.into(),
            max.y.into(),
        ));
    }
    for child in wire.children {
        node.push_child(id(child));
    }
    for label in wire.labelled_by {
        node.push_labelled_by(id(label));
    }
    for action in wire.actions.iter().filter_map(|name| from_accesskit_name(name)) {
        node.add_action(action);
    }
    if wire.disabled {
        node.set_disabled();
    }
    macro_rules! set {
        ($($setter:ident: $value:expr),*) => { $(if let Some(value) = $value { node.$setter(value); })* };
    }
    set!(
        set_label: wire.label,
        set_value: wire.value,
        set_description: wire.description,
        set_placeholder: wire.placeholder,
        set_toggled: wire.toggled.map(Toggled::from),
        set_selected: wire.selected,
        set_expanded: wire.expanded,
        set_numeric_value: wire.number,
        set_min_numeric_value: wire.min,
        set_max_numeric_value: wire.max,
        set_text_selection: wire.selection.map(|selection| selection_from_wire(selection, &id))
    );
    properties::flags_from_wire(&mut node, &wire.flags);
    for (name, json) in &wire.properties {
        properties::from_wire(&mut node, name, json, &id);
    }
    if node.role() == Role::TextRun {
        repair_text_run(&mut node);
    }
    node
}

/// Replaces character metrics that do not match the run's text, because AccessKit panics on them.
fn repair_text_run(run: &mut accesskit::Node) {
    let text = run.value().unwrap_or_default().to_owned();
    let lengths: Vec<_> = text.chars().map(|c| c.len_utf8() as u8).collect();
    let covers_text =
        |metrics: Option<&[f32]>| metrics.is_some_and(|metrics| metrics.len() == lengths.len());
    if !covers_text(run.character_positions()) || !covers_text(run.character_widths()) {
        run.clear_character_positions();
        run.clear_character_widths();
    }
    let starts = run.word_starts();
    // The first SDK sent no metrics.
    if run.character_positions().is_none()
        || !starts.is_sorted_by(|a, b| a < b)
        || starts.last().is_some_and(|last| usize::from(*last) >= lengths.len())
    {
        let spaces: Vec<_> = text.chars().take(256).map(char::is_whitespace).collect();
        let starts = (0..spaces.len()).filter(|&at| at == 0 || spaces[at - 1] && !spaces[at]);
        run.set_word_starts(starts.map(|at| at as u8).collect::<Vec<_>>());
    }
    run.set_character_lengths(lengths);
    run.set_value(text);
}

#[cfg(test)]
mod tests;
