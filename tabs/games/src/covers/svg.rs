//! Renders SVG icons to cached PNG files, so that only this plugin needs an SVG renderer.

use super::svg_limits::{has_only_short_entities, has_only_small_layers, has_reference_cycle};
use crate::text::sha256_hex;
use parking_lot::Mutex;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, ImageHrefResolver, roxmltree};
use std::io::Read as _;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::Duration;

const MAX_BYTES: u64 = 4 << 20;
/// The parser recurses for each nested element, so this and the stack size belong together.
const MAX_TAGS: usize = 20_000;
const STACK_BYTES: usize = 128 << 20;
/// The longer side of the result, in pixels.
const SIDE: f32 = 320.0;
const TIMEOUT: Duration = Duration::from_secs(if cfg!(test) { 60 } else { 3 });
/// A thread cannot be stopped. While this many are past their timeout, no other icon is started.
const MAX_OVERDUE: usize = 2;
/// How long an icon that could not be rendered is left alone.
const FAILURE_LIFETIME: Duration = Duration::from_secs(7 * 24 * 3600);

/// The threads that are past their timeout. The lock also lets only one icon start at a time.
static OVERDUE: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

pub fn is_svg(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
}

/// The PNG file in the folder `cache` for the SVG file at `path`. It is rendered if necessary.
pub fn rendered(path: &Path, cache: &Path) -> Option<PathBuf> {
    let text = read(path)?;
    let png = cache.join(sha256_hex(&text)).with_extension("png");
    let marker = png.with_extension("none");
    let mut overdue = OVERDUE.lock();
    if png.is_file() {
        return Some(png);
    }
    overdue.retain(|thread| !thread.is_finished());
    let failed = marker.metadata().and_then(|file| file.modified());
    let has_failed =
        failed.is_ok_and(|time| time.elapsed().is_ok_and(|age| age < FAILURE_LIFETIME));
    if has_failed || overdue.len() >= MAX_OVERDUE {
        return None;
    }
    // The marker is written first, so that an icon which ends the process does so only once.
    std::fs::create_dir_all(cache).ok()?;
    std::fs::write(&marker, "").ok()?;
    let (done, wait) = std::sync::mpsc::channel();
    let target = png.clone();
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        if let Some(bytes) = render(&text) {
            // The marker becomes the picture, so a picture is never seen half written.
            _ = std::fs::write(&marker, bytes).and_then(|()| std::fs::rename(&marker, target));
        }
        _ = done.send(());
    });
    let thread = thread.ok()?;
    if wait.recv_timeout(TIMEOUT).is_err() {
        overdue.push(thread);
    }
    png.is_file().then_some(png)
}

fn read(path: &Path) -> Option<String> {
    // Opening a pipe or a device could block for ever.
    if !path.is_file() {
        return None;
    }
    let mut text = String::new();
    std::fs::File::open(path).ok()?.take(MAX_BYTES + 1).read_to_string(&mut text).ok()?;
    (text.len() as u64 <= MAX_BYTES).then_some(text)
}

/// Returns a PNG file, or `None` if the icon is damaged, too demanding or blank.
fn render(text: &str) -> Option<Vec<u8>> {
    if text.matches('<').count() > MAX_TAGS || !has_only_short_entities(text) {
        return None;
    }
    let xml_options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, xml_options).ok()?;
    if has_reference_cycle(&document) {
        return None;
    }
    let options = usvg::Options {
        // By default, an `image` element may name any file.
        image_href_resolver: ImageHrefResolver {
            resolve_data: Box::new(|_, _, _| None),
            resolve_string: Box::new(|_, _| None),
        },
        ..Default::default()
    };
    let tree = usvg::Tree::from_xmltree(&document, &options).ok()?;
    let size = tree.size();
    let scale = SIDE / size.width().max(size.height());
    if !has_only_small_layers(tree.root(), scale) {
        return None;
    }
    let [width, height] = [size.width(), size.height()].map(|side| (side * scale).round() as u32);
    let mut pixmap = Pixmap::new(width, height)?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    if pixmap.pixels().iter().all(|pixel| pixel.alpha() == 0) {
        return None;
    }
    pixmap.encode_png().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: &str = r#"<rect width="8" height="8" fill="red"/>"#;

    fn icon(content: &str) -> String {
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 8">{content}</svg>"#)
    }

    fn render_file(text: &str) -> Option<Pixmap> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("icon.svg");
        std::fs::write(&path, text).unwrap();
        Some(Pixmap::load_png(rendered(&path, &folder.path().join("cache"))?).unwrap())
    }

    #[test]
    fn an_icon_keeps_its_shape_colours_and_transparency() {
        let entity = r#"<!DOCTYPE svg [<!ENTITY tint "red">]>"#;
        let reused = format!(r##"<g id="a">{SQUARE}</g><use href="#a"/><use href="#a"/>"##);
        for text in [
            icon(SQUARE),
            icon(&reused),
            format!("{entity}{}", icon(&SQUARE.replace("red", "&tint;"))),
        ] {
            let picture = render_file(&text).unwrap();
            assert_eq!((picture.width(), picture.height()), (320, 160));
            assert_eq!(picture.pixel(10, 10).unwrap().red(), 255);
            assert_eq!(picture.pixel(300, 10).unwrap().alpha(), 0);
        }
    }

    #[test]
    fn an_icon_cannot_show_another_file() {
        let folder = tempfile::tempdir().unwrap();
        let private = folder.path().join("private.svg");
        std::fs::write(&private, icon(SQUARE)).unwrap();
        let image = format!(r#"<image href="{}" width="16" height="8"/>"#, private.display());
        assert!(render_file(&icon(&image)).is_none());
    }

    #[test]
    fn damaged_and_demanding_icons_are_refused() {
        let nested = |depth| format!("{}{SQUARE}{}", "<g>".repeat(depth), "</g>".repeat(depth));
        let pattern = format!(
            r#"<pattern id="p" width="9000" height="9000" patternUnits="userSpaceOnUse">{SQUARE}</pattern>
            <rect width="8" height="8" fill="url(#p)"/>"#
        );
        let entities = r#"<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>"#;
        let mask = |id, next| {
            format!(r#"<mask id="{id}"><rect width="8" height="8" mask="url(#{next})"/></mask>"#)
        };
        let cycle = [mask("a", "b"), mask("b", "c"), mask("c", "a")].concat();
        let refused = [
            icon(&format!(r#"{cycle}<g mask="url(#a)">{SQUARE}</g>"#)),
            "<svg".into(),
            icon(&nested(9_000)),
            icon(&nested(200_000)),
            icon(&pattern),
            format!("{entities}{}", icon(SQUARE)),
            icon(SQUARE) + &" ".repeat(MAX_BYTES as usize),
        ];
        for (index, text) in refused.iter().enumerate() {
            assert!(render_file(text).is_none(), "icon {index}");
        }
    }
}
