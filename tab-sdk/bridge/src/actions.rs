//! Converts the actions that a screen reader requests, and text selections.

use crate::names::{accesskit_name, from_accesskit_name};
use accesskit::{Action, ActionRequest, NodeId, TextPosition, TreeId};
use tab_protocol::{
    frame::TextSelection,
    input::{ActionData, InputEvent},
};

pub(super) const ACTIONS: [Action; 22] = [
    Action::Click,
    Action::Focus,
    Action::Blur,
    Action::Collapse,
    Action::Expand,
    Action::CustomAction,
    Action::Decrement,
    Action::Increment,
    Action::HideTooltip,
    Action::ShowTooltip,
    Action::ReplaceSelectedText,
    Action::ScrollDown,
    Action::ScrollLeft,
    Action::ScrollRight,
    Action::ScrollUp,
    Action::ScrollIntoView,
    Action::ScrollToPoint,
    Action::SetScrollOffset,
    Action::SetTextSelection,
    Action::SetSequentialFocusNavigationStartingPoint,
    Action::SetValue,
    Action::ShowContextMenu,
];

pub(super) fn selection_to_wire(
    selection: &accesskit::TextSelection,
    id: impl Fn(NodeId) -> Option<u64>,
) -> Option<TextSelection> {
    let end = |end: TextPosition| Some((id(end.node)?, end.character_index));
    Some(TextSelection { anchor: end(selection.anchor)?, focus: end(selection.focus)? })
}

pub(super) fn selection_from_wire(
    selection: TextSelection,
    id: impl Fn(u64) -> NodeId,
) -> accesskit::TextSelection {
    let end = |(node, character_index)| TextPosition { node: id(node), character_index };
    accesskit::TextSelection { anchor: end(selection.anchor), focus: end(selection.focus) }
}

/// Converts a request to an event. `id` maps the window's node ids to the tab's. Returns `None` if
/// the target is not in the tab.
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
        other => data.other = other.as_ref().and_then(|other| serde_json::to_value(other).ok()),
    }
    let data = if data == ActionData::default() { None } else { Some(data) };
    Some(InputEvent::Action { node, action: accesskit_name(request.action), data })
}

pub(super) fn action_from_wire(
    node: u64,
    action: &str,
    data: Option<ActionData>,
) -> Option<ActionRequest> {
    let ActionData { text, number, selection, other } = data.unwrap_or_default();
    let selection = selection.map(|selection| selection_from_wire(selection, NodeId));
    let data = (text.map(|text| accesskit::ActionData::Value(text.into())))
        .or(number.map(accesskit::ActionData::NumericValue))
        .or(selection.map(accesskit::ActionData::SetTextSelection))
        .or_else(|| serde_json::from_value(other?).ok());
    Some(ActionRequest {
        action: from_accesskit_name(action)?,
        target_tree: TreeId::ROOT,
        target_node: NodeId(node),
        data,
    })
}
