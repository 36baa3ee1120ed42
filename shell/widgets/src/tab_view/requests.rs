//! Carries out what a tab asks of the window and the desktop.

use super::{
    gestures::{Gestures, Ruling},
    screenshot::ScreenshotCapture,
};
use crate::{Intent, OpenTab, frames::LiveTab};
use egui::{OutputCommand, Response, Ui, ViewportCommand};
use std::time::Instant;
use tab_bridge::{attention_from_wire, picture_from_wire};
use tab_host::text;
use tab_protocol::frame::Command;
use tab_sdk::services::Level;

#[derive(Default)]
pub struct Requests {
    /// From the frames that were just taken.
    pub waiting: Vec<Command>,
    pub gestures: Gestures,
    pub camera: ScreenshotCapture,
    /// What the tab calls itself, in place of its manifest's title.
    pub title: Option<String>,
}

impl Requests {
    /// `page` is the tab's own widget.
    pub fn carry_out(
        &mut self,
        ui: &Ui,
        page: &Response,
        tab: &OpenTab,
        live: &LiveTab,
    ) -> Vec<Intent> {
        // Of each of these only the last would last, and each is slow.
        let (mut copied, mut selected, mut attention) = (None, None, None);
        let (mut intents, mut refused_links, mut refused_paste) = (Vec::new(), 0, false);
        let (helper, permissions, now) =
            (&live.instance.helper, live.instance.access.permissions(), Instant::now());
        let has_network = permissions.is_none_or(|permissions| permissions.network);
        for command in self.waiting.drain(..) {
            match command {
                // What it put there might be pasted into a terminal.
                Command::Copy { .. } | Command::CopyImage { .. } | Command::CopyPrimary { .. }
                    if permissions.is_some() && !self.gestures.is_recent(now) => {}
                Command::Copy { .. } | Command::CopyImage { .. } => copied = Some(command),
                Command::CopyPrimary { text } => selected = Some(text),
                Command::OpenUrl { url } => match self.gestures.rule(&url, has_network, now) {
                    Ruling::Open => ui.open_url(egui::OpenUrl::new_tab(url)),
                    Ruling::Ask => {
                        intents.push(Intent::ConfirmLink { tab: tab.title.clone(), link: url })
                    }
                    Ruling::Ignore => refused_links += 1,
                },
                Command::RequestPaste if page.has_focus() && self.gestures.spend(now) => {
                    ui.send_viewport_cmd(ViewportCommand::RequestPaste);
                }
                Command::RequestPaste => refused_paste = true,
                Command::Screenshot => self.camera.is_wanted = true,
                Command::Title { text } => {
                    let title = text::plain(&text::clipped(text.trim(), 80));
                    self.title = Some(title).filter(|title| !title.is_empty());
                    ui.request_repaint();
                }
                Command::Attention { level } => attention = Some(attention_from_wire(&level)),
                Command::Close => intents.push(Intent::Close(Some(tab.key.clone()))),
                Command::Unknown => {}
            }
        }
        match copied {
            Some(Command::Copy { text }) => ui.copy_text(text),
            Some(Command::CopyImage { image }) => match picture_from_wire(&image) {
                Some(image) => ui.copy_image(image),
                None => helper.log(Level::Warning, "an image was not copied: its size is wrong"),
            },
            _ => {}
        }
        if let Some(text) = selected {
            ui.send_cmd(OutputCommand::TextSelectionSettled(text));
        }
        if let Some(level) = attention {
            ui.send_viewport_cmd(ViewportCommand::RequestUserAttention(level));
        }
        if refused_paste {
            let warning = "the clipboard was not read: that needs a click or a key in the tab";
            helper.log(Level::Warning, warning);
        }
        if refused_links > 0 {
            let links = text::counted(refused_links, "link");
            let warning = format!("{links} not opened: each needs a click or a key of its own");
            helper.log(Level::Warning, &warning);
        }
        intents
    }
}
