//! Shows a README as text. Nothing in it is loaded, and its links cannot be clicked.

use egui::{Label, RichText, Ui};
use pulldown_cmark::{Event, Parser, Tag, TagEnd};
use tab_host::text::{clipped, plain_lines};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

const MAX_BLOCKS: usize = 400;
const MAX_BLOCK_BYTES: usize = 8000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Heading,
    Paragraph,
    ListItem,
    Code,
}

/// A README as blocks of escaped text.
#[derive(Debug, Default)]
pub struct Readme(Vec<(Style, String)>);

impl Readme {
    pub fn parse(markdown: &str) -> Self {
        let mut readme = Self::default();
        let mut text = String::new();
        let mut style = Style::Paragraph;
        let mut links = Vec::new();
        for event in Parser::new(markdown) {
            let next_style = match event {
                Event::Start(Tag::Heading { .. }) => Style::Heading,
                Event::Start(Tag::Item) => Style::ListItem,
                Event::Start(Tag::CodeBlock(_) | Tag::HtmlBlock) => Style::Code,
                Event::End(
                    TagEnd::Heading(_)
                    | TagEnd::Item
                    | TagEnd::CodeBlock
                    | TagEnd::HtmlBlock
                    | TagEnd::Paragraph,
                ) => Style::Paragraph,
                inline => {
                    append(inline, &mut text, &mut links);
                    continue;
                }
            };
            readme.push(style, &std::mem::take(&mut text));
            style = next_style;
        }
        if readme.0.len() > MAX_BLOCKS {
            readme.0.truncate(MAX_BLOCKS);
            readme.push(Style::Paragraph, "The rest is too long to show.");
        }
        readme
    }

    fn push(&mut self, style: Style, text: &str) {
        if !text.trim().is_empty() {
            let text = clipped(text.trim_end(), MAX_BLOCK_BYTES).replace('\t', "    ");
            self.0.push((style, plain_lines(&text)));
        }
    }

    pub fn show(&self, ui: &mut Ui) {
        let colors = Colors::of(ui);
        ui.spacing_mut().interact_size.y = 0.0;
        for (style, text) in &self.0 {
            let label = |text: RichText| Label::new(text).selectable(true).wrap();
            let text = RichText::new(text);
            match style {
                Style::Heading => {
                    ui.add_space(4.0);
                    ui.add(label(text.font(theme::bold(13.0)).color(colors.text_strong)));
                }
                Style::Paragraph => drop(ui.add(label(text))),
                Style::ListItem => {
                    ui.horizontal_top(|ui| {
                        ui.weak("•");
                        ui.add(label(text));
                    });
                }
                Style::Code => drop(widgets::card(ui, |ui| ui.add(label(text.monospace())))),
            }
        }
    }
}

/// Adds inline content. A link is followed by its address, and an image is only its description.
fn append(event: Event, text: &mut String, links: &mut Vec<String>) {
    match event {
        Event::Text(part) | Event::Code(part) | Event::Html(part) | Event::InlineHtml(part) => {
            text.push_str(&part)
        }
        Event::SoftBreak => text.push(' '),
        Event::HardBreak => text.push('\n'),
        Event::Start(Tag::Link { dest_url, .. }) => links.push(dest_url.into_string()),
        Event::End(TagEnd::Link) => {
            if let Some(address) = links.pop().filter(|address| !text.ends_with(address)) {
                text.push_str(&format!(" ({address})"));
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn images_links_and_html_become_text() {
        let markdown =
            "# A\u{202e}\n\n![logo](http://x/a.png) [site](http://y)\n\n- one\n\n<img src=z>";
        let expected = [
            (Style::Heading, r"A\u{202e}"),
            (Style::Paragraph, "logo site (http://y)"),
            (Style::ListItem, "one"),
            (Style::Code, "<img src=z>"),
        ];
        assert_eq!(
            Readme::parse(markdown).0,
            expected.map(|(style, text)| (style, text.to_owned()))
        );
    }
}
