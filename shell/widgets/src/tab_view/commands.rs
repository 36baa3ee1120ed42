//! Carries out the commands that come with a tab's frames, such as copying text or opening a link.

use super::{
    gestures::{GestureTracker, LinkDecision},
    screenshot::ScreenshotCapture,
};
use crate::{Intent, OpenTab, frames::LiveTab};
use egui::{OutputCommand, Response, Ui, ViewportCommand};
use std::time::Instant;
use tab_bridge::{attention_from_wire, image_from_wire};
use tab_host::text;
use tab_protocol::frame::Command;
use tab_sdk::services::Level;

/// Carries out one tab's commands, and holds the state that they need.
#[derive(Default)]
pub struct CommandHandler {
    /// The commands of the frames that were just received.
    pub pending: Vec<Command>,
    pub gestures: GestureTracker,
    pub screenshot: ScreenshotCapture,
    /// The title that the tab has set in place of the one in its manifest.
    pub title: Option<String>,
}

impl CommandHandler {
    /// Carries out the pending commands, and returns those that the app must handle as intents.
    /// `page` is the response of the tab's widget.
    pub fn execute(
        &mut self,
        ui: &Ui,
        page: &Response,
        tab: &OpenTab,
        live: &LiveTab,
    ) -> Vec<Intent> {
        // These commands are slow and each overwrites the previous one, so only the last of each
        // kind is carried out.
        let mut copied = None;
        let mut selected = None;
        let mut attention = None;
        let mut intents = Vec::new();
        let mut refused_links = 0;
        let mut refused_paste = false;
        let helper = &live.instance.helper;
        let permissions = live.instance.access.permissions();
        let now = Instant::now();
        let has_network = permissions.is_none_or(|permissions| permissions.network);
        for command in self.pending.drain(..) {
            match command {
                // A sandboxed tab may copy only just after a user gesture, because the user might
                // paste the text into a terminal.
                Command::Copy { .. } | Command::CopyImage { .. } | Command::CopyPrimary { .. }
                    if permissions.is_some() && !self.gestures.is_recent(now) => {}
                Command::Copy { .. } | Command::CopyImage { .. } => copied = Some(command),
                Command::CopyPrimary { text } => selected = Some(text),
                Command::OpenUrl { url } => match self.gestures.decide_link(&url, has_network, now)
                {
                    LinkDecision::Open => ui.open_url(egui::OpenUrl::new_tab(url)),
                    LinkDecision::Ask => {
                        intents.push(Intent::ConfirmLink { tab: tab.title.clone(), link: url })
                    }
                    LinkDecision::Ignore => refused_links += 1,
                },
                Command::RequestPaste if page.has_focus() && self.gestures.consume(now) => {
                    ui.send_viewport_cmd(ViewportCommand::RequestPaste);
                }
                Command::RequestPaste => refused_paste = true,
                Command::Screenshot => self.screenshot.is_wanted = true,
                Command::Title { text } => {
                    let title = text::plain(&text::clipped(text.trim(), 80));
                    self.title = if title.is_empty() { None } else { Some(title) };
                    ui.request_repaint();
                }
                Command::Attention { level } => attention = Some(attention_from_wire(&level)),
                Command::Close => intents.push(Intent::Close(Some(tab.key.clone()))),
                Command::Unknown => {}
            }
        }
        match copied {
            Some(Command::Copy { text }) => ui.copy_text(text),
            Some(Command::CopyImage { image }) => match image_from_wire(&image) {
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
