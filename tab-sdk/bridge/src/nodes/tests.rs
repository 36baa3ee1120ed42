//! These tests get the list of a node's fields from AccessKit, so they fail when it adds one.

use super::*;
use serde_json::{Value, json};

fn parse(field: &str, value: Value) -> serde_json::Result<accesskit::Node> {
    let mut node =
        json!({"role": "button", "actions": 0, "childActions": 0, "flags": 0, "properties": {}});
    node[field] = value;
    serde_json::from_value(node)
}

fn round_trip(node: &accesskit::Node) -> accesskit::Node {
    let update = TreeUpdate {
        nodes: vec![(NodeId(1), node.clone())],
        tree: serde_json::from_value(json!({"root": 1})).unwrap(),
        tree_id: accesskit::TreeId::ROOT,
        focus: NodeId(1),
    };
    let json = serde_json::to_string(&tree_to_wire(update)).unwrap();
    let mut tree: Tree = serde_json::from_str(&json).unwrap();
    node_from_wire(tree.nodes.remove(0), egui::Pos2::ZERO, NodeId)
}

/// The valid names that serde lists in an "unknown field" or "unknown variant" error.
fn expected_names(error: serde_json::Error) -> Vec<String> {
    error.to_string().split('`').skip(3).step_by(2).map(Into::into).collect()
}

#[test]
fn every_flag_and_action_is_carried() {
    let fields = expected_names(parse("?", json!(0)).unwrap_err());
    assert_eq!(fields, ["role", "actions", "childActions", "flags", "properties"]);
    for field in ["actions", "childActions", "flags"] {
        for bit in 0..32 {
            // `Debug` leaves out the bits that mean nothing.
            let node = parse(field, json!(1u32 << bit)).unwrap();
            assert_eq!(format!("{:?}", round_trip(&node)), format!("{node:?}"));
        }
    }
}

#[test]
fn every_property_is_carried_or_accounted_for() {
    let color = json!({"red": 1, "green": 2, "blue": 3, "alpha": 4});
    let end = json!({"node": 2, "characterIndex": 3});
    let samples = [
        json!(7),
        json!("text"),
        json!(true),
        json!([7]),
        json!({"style": "solid", "color": color}),
        color,
        json!({"x0": 1, "y0": 2, "x1": 3, "y1": 4}),
        json!({"anchor": end, "focus": end}),
        json!([{"id": 1, "description": "text"}]),
    ];
    // `transform` is applied to the bounds, `characterLengths` is computed from the text, `treeId`
    // is unsupported, and `unset` is not a property.
    let not_sent_as_properties = ["transform", "characterLengths", "treeId", "unset"];
    let names = expected_names(parse("properties", json!({"?": 0})).unwrap_err());
    assert!(names.len() > 80, "{names:?}");
    for name in names.iter().filter(|name| !not_sent_as_properties.contains(&name.as_str())) {
        let with = |value: Value| parse("properties", json!({name: value}));
        let variants = with(json!("?")).err().map(expected_names).unwrap_or_default();
        let values = samples.iter().cloned().chain(variants.into_iter().map(Value::from));
        let nodes: Vec<_> = values.filter_map(|value| with(value).ok()).collect();
        assert!(!nodes.is_empty(), "no sample fits {name}");
        for node in nodes {
            assert_eq!(round_trip(&node), node, "{name}");
        }
    }
}

#[test]
fn character_metrics_that_do_not_match_the_text_are_replaced() {
    let mut run = accesskit::Node::new(Role::TextRun);
    run.set_value("é b");
    run.set_character_positions([0.0]);
    run.set_character_widths([1.0]);
    run.set_word_starts([9]);
    let run = round_trip(&run);
    assert_eq!((run.character_lengths(), run.word_starts()), (&[2, 1, 1][..], &[0, 2][..]));
    assert_eq!(run.character_positions(), None);
}
