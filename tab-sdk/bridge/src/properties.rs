//! Converts the accessibility flags and properties that have no field of their own on the wire.
//! They are named after AccessKit's getters.

use crate::{
    actions::ACTIONS,
    logging,
    names::{accesskit_name, from_accesskit_name},
};
use accesskit::{CustomAction, Node, NodeId, Toggled};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::{RawValue, to_raw_value};

type Properties = Vec<(String, Box<RawValue>)>;

fn put(properties: &mut Properties, name: &str, value: Option<impl Serialize>) {
    if let Some(value) = value
        && let Ok(json) = to_raw_value(&value)
    {
        properties.push((name.into(), json));
    }
}

fn unless_empty<T>(list: &[T]) -> Option<&[T]> {
    if list.is_empty() { None } else { Some(list) }
}

fn read<T: DeserializeOwned>(json: &RawValue) -> Option<T> {
    serde_json::from_str(json.get()).ok()
}

macro_rules! flags {
    ($($get:ident $set:ident,)*) => {
        pub(super) fn flags_to_wire(node: &Node) -> Vec<String> {
            let flags = [
                ("is_mixed", node.toggled() == Some(Toggled::Mixed)),
                $((stringify!($get), node.$get()),)*
            ];
            flags.into_iter().filter(|(_, is_set)| *is_set).map(|(name, _)| name.into()).collect()
        }

        pub(super) fn flags_from_wire(node: &mut Node, flags: &[String]) {
            for flag in flags {
                match flag.as_str() {
                    "is_mixed" => node.set_toggled(Toggled::Mixed),
                    $(stringify!($get) => node.$set(),)*
                    _ => {}
                }
            }
        }
    };
}

flags! {
    is_hidden set_hidden, is_multiselectable set_multiselectable, is_required set_required,
    is_visited set_visited, is_busy set_busy, is_live_atomic set_live_atomic, is_modal set_modal,
    is_touch_transparent set_touch_transparent, is_read_only set_read_only, is_italic set_italic,
    clips_children set_clips_children, is_line_breaking_object set_is_line_breaking_object,
    is_page_breaking_object set_is_page_breaking_object, is_spelling_error set_is_spelling_error,
    is_grammar_error set_is_grammar_error, is_search_match set_is_search_match,
    is_suggestion set_is_suggestion,
}

macro_rules! properties {
    (
        texts { $($text:ident $set_text:ident,)* }
        values { $($value:ident $set_value:ident,)* }
        counts { $($count:ident $set_count:ident,)* }
        nodes { $($one:ident $set_one:ident,)* }
        lists_of_nodes { $($list:ident $set_list:ident,)* }
    ) => {
        pub(super) fn to_wire(node: &Node) -> Properties {
            let mut all = Properties::new();
            $(put(&mut all, stringify!($text), node.$text());)*
            $(put(&mut all, stringify!($value), node.$value());)*
            $(put(&mut all, stringify!($count), node.$count());)*
            $(put(&mut all, stringify!($one), node.$one());)*
            $(put(&mut all, stringify!($list), unless_empty(node.$list()));)*
            put(&mut all, "character_positions", node.character_positions());
            put(&mut all, "character_widths", node.character_widths());
            put(&mut all, "word_starts", unless_empty(node.word_starts()));
            put(&mut all, "custom_actions", unless_empty(node.custom_actions()));
            let supported = ACTIONS.into_iter().filter(|action| node.child_supports_action(*action));
            let child_actions: Vec<_> = supported.map(accesskit_name).collect();
            put(&mut all, "child_actions", unless_empty(&child_actions));
            if node.tree_id().is_some() {
                logging::warn_unsupported("AccessKit's tree_id");
            }
            all
        }

        /// Sets one property. Returns `None`, and sets nothing, if the name is unknown or the value
        /// is invalid.
        pub(super) fn from_wire(
            node: &mut Node,
            name: &str,
            json: &RawValue,
            id: impl Fn(u64) -> NodeId,
        ) -> Option<()> {
            match name {
                $(stringify!($text) => node.$set_text(read::<String>(json)?),)*
                $(stringify!($value) => node.$set_value(read(json)?),)*
                // Platform APIs add one and store the result in 32 bits, so larger counts would
                // overflow.
                $(stringify!($count) => {
                    node.$set_count(read(json).filter(|count| *count < i32::MAX as usize)?)
                })*
                $(stringify!($one) => node.$set_one(id(read(json)?)),)*
                $(stringify!($list) => {
                    node.$set_list(Vec::from_iter(read::<Vec<u64>>(json)?.into_iter().map(id)))
                })*
                "character_positions" => node.set_character_positions(read::<Vec<f32>>(json)?),
                "character_widths" => node.set_character_widths(read::<Vec<f32>>(json)?),
                "word_starts" => node.set_word_starts(read::<Vec<u8>>(json)?),
                "custom_actions" => node.set_custom_actions(read::<Vec<CustomAction>>(json)?),
                "child_actions" => {
                    let names = read::<Vec<String>>(json)?;
                    for action in names.iter().filter_map(|name| from_accesskit_name(name)) {
                        node.add_child_action(action);
                    }
                }
                _ => return None,
            }
            Some(())
        }

        /// Removes ids of missing nodes from the node's relation lists, because AccessKit panics on
        /// them.
        pub fn retain_relations(node: &mut Node, exists: impl Fn(NodeId) -> bool) {
            $(if !node.$list().iter().all(|id| exists(*id)) {
                node.$set_list(Vec::from_iter(node.$list().iter().copied().filter(|id| exists(*id))));
            })*
        }
    };
}

properties! {
    texts {
        access_key set_access_key, author_id set_author_id, class_name set_class_name,
        font_family set_font_family, html_id set_html_id, html_tag set_html_tag,
        inner_html set_inner_html, keyboard_shortcut set_keyboard_shortcut, language set_language,
        role_description set_role_description, state_description set_state_description,
        tooltip set_tooltip, url set_url, row_index_text set_row_index_text,
        column_index_text set_column_index_text, braille_label set_braille_label,
        braille_role_description set_braille_role_description,
    }
    values {
        scroll_x set_scroll_x, scroll_x_min set_scroll_x_min, scroll_x_max set_scroll_x_max,
        scroll_y set_scroll_y, scroll_y_min set_scroll_y_min, scroll_y_max set_scroll_y_max,
        numeric_value_step set_numeric_value_step, numeric_value_jump set_numeric_value_jump,
        font_size set_font_size, font_weight set_font_weight, color_value set_color_value,
        background_color set_background_color, foreground_color set_foreground_color,
        overline set_overline, strikethrough set_strikethrough, underline set_underline,
        invalid set_invalid, live set_live, text_direction set_text_direction,
        orientation set_orientation, sort_direction set_sort_direction,
        aria_current set_aria_current, auto_complete set_auto_complete, has_popup set_has_popup,
        list_style set_list_style, text_align set_text_align, vertical_offset set_vertical_offset,
    }
    counts {
        row_count set_row_count, column_count set_column_count, row_index set_row_index,
        column_index set_column_index, row_span set_row_span, column_span set_column_span,
        level set_level, size_of_set set_size_of_set, position_in_set set_position_in_set,
    }
    nodes {
        active_descendant set_active_descendant, error_message set_error_message,
        in_page_link_target set_in_page_link_target, member_of set_member_of,
        next_on_line set_next_on_line, previous_on_line set_previous_on_line,
        popup_for set_popup_for,
    }
    lists_of_nodes {
        controls set_controls, details set_details, described_by set_described_by,
        flow_to set_flow_to, owns set_owns, radio_group set_radio_group,
    }
}
