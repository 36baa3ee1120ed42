//! Accessibility nodes and actions. Roles and actions go by their ARIA-like AccessKit names.

use super::{rect_from_wire, rect_to_wire};
use accesskit::{Action, ActionRequest, NodeId, Role, TextPosition, Toggled, TreeId, TreeUpdate};
use serde::{Serialize, de::DeserializeOwned};
use tab_protocol::{
    frame::{Node, TextSelection, Tree},
    input::{ActionData, InputEvent},
};

const ACTIONS: [Action; 14] = [
    Action::Click,
    Action::Focus,
    Action::Blur,
    Action::Collapse,
    Action::Expand,
    Action::Decrement,
    Action::Increment,
    Action::ReplaceSelectedText,
    Action::ScrollDown,
    Action::ScrollUp,
    Action::ScrollIntoView,
    Action::SetTextSelection,
    Action::SetValue,
    Action::ShowContextMenu,
];

fn name(value: impl Serialize) -> String {
    match serde_json::to_value(value) {
        Ok(serde_json::Value::String(name)) => name,
        _ => String::new(),
    }
}

fn named<T: DeserializeOwned>(name: &str) -> Option<T> {
    T::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(name)).ok()
}

fn selection_to_wire(
    selection: &accesskit::TextSelection,
    id: impl Fn(NodeId) -> Option<u64>,
) -> Option<TextSelection> {
    let end = |end: TextPosition| Some((id(end.node)?, end.character_index));
    Some(TextSelection { anchor: end(selection.anchor)?, focus: end(selection.focus)? })
}

fn selection_from_wire(
    selection: TextSelection,
    id: impl Fn(u64) -> NodeId,
) -> accesskit::TextSelection {
    let end = |(node, character_index)| TextPosition { node: id(node), character_index };
    accesskit::TextSelection { anchor: end(selection.anchor), focus: end(selection.focus) }
}

pub(super) fn tree_to_wire(update: TreeUpdate) -> Option<Tree> {
    let ids = |ids: &[NodeId]| ids.iter().map(|id| id.0).collect();
    let finite = |number: Option<f64>| number.filter(|number| number.is_finite());
    let nodes = update.nodes.iter().map(|(id, node)| Node {
        id: id.0,
        role: name(node.role()),
        bounds: node.bounds().map(|bounds| {
            let bounds = node.transform().map_or(bounds, |to| to.transform_rect_bbox(bounds));
            let [x0, y0, x1, y1] =
                [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|edge| edge as f32);
            rect_to_wire(egui::Rect::from_x_y_ranges(x0..=x1, y0..=y1))
        }),
        children: ids(node.children()),
        labelled_by: ids(node.labelled_by()),
        actions: ACTIONS
            .into_iter()
            .filter(|action| node.supports_action(*action))
            .map(name)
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
    });
    Some(Tree { root: update.tree.as_ref()?.root.0, focus: update.focus.0, nodes: nodes.collect() })
}

/// A node of a tab whose corner is at `origin`. The caller has checked the ids that it names.
pub fn node_from_wire(
    wire: Node,
    origin: egui::Pos2,
    id: impl Fn(u64) -> NodeId,
) -> accesskit::Node {
    let mut node = accesskit::Node::new(named(&wire.role).unwrap_or(Role::Unknown));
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
    wire.actions.iter().filter_map(|name| named(name)).for_each(|action| node.add_action(action));
    if node.role() == Role::TextRun {
        let text = wire.value.unwrap_or_default();
        node.set_character_lengths(text.chars().map(|c| c.len_utf8() as u8).collect::<Vec<_>>());
        let spaces: Vec<_> = text.chars().take(256).map(char::is_whitespace).collect();
        let starts = (0..spaces.len()).filter(|&at| at == 0 || spaces[at - 1] && !spaces[at]);
        node.set_word_starts(starts.map(|at| at as u8).collect::<Vec<_>>());
        node.set_value(text);
    } else if let Some(value) = wire.value {
        node.set_value(value);
    }
    if wire.disabled {
        node.set_disabled();
    }
    macro_rules! set {
        ($($setter:ident: $value:expr),*) => { $(if let Some(value) = $value { node.$setter(value); })* };
    }
    set!(
        set_label: wire.label,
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
    node
}

/// The request as an event, if `id` knows its target.
pub fn action_to_wire(
    request: &ActionRequest,
    id: impl Fn(NodeId) -> Option<u64>,
) -> Option<InputEvent> {
    let node = id(request.target_node)?;
    let mut data = ActionData::default();
    match &request.data {
        Some(accesskit::ActionData::Value(text)) => data.text = Some(text.to_string()),
        Some(accesskit::ActionData::NumericValue(number)) => data.number = Some(*number),
        Some(accesskit::ActionData::SetTextSelection(selection)) => {
            data.selection = selection_to_wire(selection, id);
        }
        _ => {}
    }
    let data = Some(data).filter(|data| *data != ActionData::default());
    Some(InputEvent::Action { node, action: name(request.action), data })
}

pub(super) fn action_from_wire(
    node: u64,
    action: &str,
    data: Option<ActionData>,
) -> Option<ActionRequest> {
    let ActionData { text, number, selection } = data.unwrap_or_default();
    let selection = selection.map(|selection| selection_from_wire(selection, NodeId));
    let data = (text.map(|text| accesskit::ActionData::Value(text.into())))
        .or(number.map(accesskit::ActionData::NumericValue))
        .or(selection.map(accesskit::ActionData::SetTextSelection));
    Some(ActionRequest {
        action: named(action)?,
        target_tree: TreeId::ROOT,
        target_node: NodeId(node),
        data,
    })
}
