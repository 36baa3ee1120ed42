//! Recognises SVG files that would exhaust the renderer's memory or stack.

use resvg::tiny_skia::Transform;
use resvg::usvg::{self, Group, Node, Paint, roxmltree};
use std::collections::HashMap;

const MAX_ENTITY_BYTES: usize = 200;
/// The longest side of a pattern's tile or a filter's layer, in pixels.
const MAX_LAYER_SIDE: f32 = 4096.0;

type Element<'a> = roxmltree::Node<'a, 'a>;

/// Some editors define short XML entities. Long or nested ones could expand to any size.
pub fn has_only_short_entities(text: &str) -> bool {
    text.split("<!ENTITY").skip(1).all(|definition| {
        let quote = definition.chars().find(|c| matches!(c, '"' | '\'')).unwrap_or('"');
        let mut parts = definition.splitn(3, quote).skip(1);
        let value = parts.next().unwrap_or_default();
        parts.next().is_some() && value.len() <= MAX_ENTITY_BYTES && !value.contains('&')
    })
}

/// The renderer allocates a picture for each pattern and filter, of the size that the file gives.
pub fn has_only_small_layers(group: &Group, scale: f32) -> bool {
    let fits = |rect: usvg::NonZeroRect, transform: Transform| {
        let (x, y) = transform.get_scale();
        (rect.width() * x).max(rect.height() * y) * scale <= MAX_LAYER_SIDE
    };
    let paint_fits = |paint: &Paint, transform: Transform| match paint {
        Paint::Pattern(pattern) => fits(pattern.rect(), transform.pre_concat(pattern.transform())),
        _ => true,
    };
    group.children().iter().all(|node| {
        let transform = node.abs_transform();
        let mut is_small = match node {
            Node::Group(group) => {
                group.filters().iter().all(|filter| fits(filter.rect(), transform))
                    && has_only_small_layers(group, scale)
            }
            Node::Path(path) => {
                path.fill().is_none_or(|fill| paint_fits(fill.paint(), transform))
                    && path.stroke().is_none_or(|stroke| paint_fits(stroke.paint(), transform))
            }
            _ => true,
        };
        node.subroots(|root| is_small &= has_only_small_layers(root, scale));
        is_small
    })
}

/// Whether attributes lead from an element back to itself, as when three masks use each other. The
/// renderer would follow them for ever.
pub fn has_reference_cycle<'a>(document: &'a roxmltree::Document<'a>) -> bool {
    let with_id = document.descendants().filter_map(|node| Some((node.attribute("id")?, node)));
    leads_to_cycle(document.root(), &with_id.collect(), &mut HashMap::new())
}

/// `is_open` has each element that was visited, and whether the search is still inside it.
fn leads_to_cycle<'a>(
    element: Element<'a>,
    by_id: &HashMap<&str, Element<'a>>,
    is_open: &mut HashMap<roxmltree::NodeId, bool>,
) -> bool {
    if let Some(&is_inside) = is_open.get(&element.id()) {
        return is_inside;
    }
    is_open.insert(element.id(), true);
    let targets = element.attributes().flat_map(|attribute| {
        let link = attribute.value().strip_prefix('#').filter(|_| attribute.name() == "href");
        let urls = attribute.value().split("url(").skip(1);
        urls.filter_map(|rest| Some(rest.split_once(')')?.0.trim_matches([' ', '"', '\'', '#'])))
            .chain(link)
    });
    let mut next = element.children().chain(targets.filter_map(|id| by_id.get(id).copied()));
    let has_cycle = next.any(|next| leads_to_cycle(next, by_id, is_open));
    is_open.insert(element.id(), false);
    has_cycle
}
