//! Opens the real window, or hands over to the one that is open.

use super::{App, app::TITLE, layout, title_bar};
use std::sync::{Arc, Weak};
use tab_host::{
    composition::find_tab,
    host::{Host, Options, Session},
    platform,
    single_instance::{self, Claim, InstanceLock, IpcRequest, OpenRequest},
    ui_queue::UiRequest,
};
use tab_sdk::{
    Error, Result,
    services::{Level, Notification},
};
use tab_widgets::tab_view;
use winit::{dpi::LogicalSize, window::Window};

const FIRST_SIZE: [f32; 2] = [1200.0, 780.0];
const LEAST_SIZE: [f32; 2] = [480.0, 360.0];
/// What a first window leaves of a small screen, for its title bar and the desktop's panels.
const SCREEN_MARGIN: f32 = 120.0;

pub fn require_display() -> Result<()> {
    if crate::platform::has_display() {
        return Ok(());
    }
    Err(Error::new(
        "there is no display to open a window on (DISPLAY and WAYLAND_DISPLAY are not set). \
         Start it from a desktop, or see `tabshell --help` for the commands that need none.",
    ))
}

/// Runs the main window until it is closed. If one is open already, that gets `arrival` instead.
pub fn open_main(options: Options, mut arrival: OpenRequest) -> Result<()> {
    if options.safe_mode {
        return open_guest(options, |host| {
            arrive(host, arrival);
            Ok(())
        });
    }
    let folder = options.paths.single_instance();
    if !single_instance::is_taken(&folder) {
        require_display()?;
    }
    arrival.folders = options.extra.iter().map(Into::into).collect();
    let (mut single_instance, problem) = match single_instance::claim(&folder, &arrival)? {
        Claim::HandedOver => return Ok(()),
        Claim::Ours(single_instance) => (Some(single_instance), None),
        Claim::Unguarded(error) => (None, Some(error)),
    };
    arrival.folders.clear();
    // The door outlives the session, so that the next window starts from all that this one saved.
    let session = Session::start_for_process(Options { windowed: true, ..options })?;
    if let Some(error) = problem {
        let body = format!("{}: {error}. Keep to one window at a time.", folder.display());
        session.notifications().tell(
            Notification::new(Level::Warning, "A second start cannot reach this window").body(body),
        );
    }
    arrive(&session, arrival);
    run(&session, single_instance.as_mut())
}

/// Runs a window that may stand beside the main one. What `prepare` returns lives as long as it.
pub fn open_guest<T>(
    options: Options,
    prepare: impl FnOnce(&Arc<Host>) -> Result<T>,
) -> Result<()> {
    require_display()?;
    let session =
        Session::start_for_process(Options { windowed: true, is_guest: true, ..options })?;
    let _prepared = prepare(&session)?;
    run(&session, None)
}

fn arrive(host: &Arc<Host>, arrival: OpenRequest) {
    if !arrival.files.is_empty() || arrival.tab.is_some() {
        host.attempt("That did not open", |host| welcome(host, arrival));
    }
}

fn welcome(host: &Host, OpenRequest { files, folders, tab, location }: OpenRequest) -> Result<()> {
    host.ui_queue().raise();
    for file in files {
        host.ui_queue().request(UiRequest::ConfirmInstall(file.into()));
    }
    // Each goes ahead of all before it.
    for folder in folders.iter().rev() {
        host.add_source(folder.into(), None);
    }
    if tab.is_some() || !folders.is_empty() {
        host.settle_for(std::time::Duration::from_secs(6));
    }
    if let Some(tab) = tab {
        let tab = find_tab(host.container(), &tab)?;
        host.ui_queue().request(UiRequest::Open { tab, location });
    }
    Ok(())
}

fn run(session: &Session, single_instance: Option<&mut InstanceLock>) -> Result<()> {
    tab_protocol::allocator::keep_freed_blocks(tab_protocol::allocator::TYPICAL_FRAME_BYTES);
    // Plugins are found and started while the system makes the window.
    let host = Arc::clone(session);
    let starting = std::thread::spawn(move || App::new(host));

    let saved = layout::file(session).read_or_report();
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../../assets/icon.png"))?;
    let draws_frame = crate::platform::needs_own_frame();
    let viewport = egui::ViewportBuilder::default()
        .with_decorations(!draws_frame)
        .with_title(TITLE)
        .with_app_id("tabshell")
        .with_icon(icon)
        .with_inner_size(saved.window_size().unwrap_or(FIRST_SIZE))
        .with_maximized(saved.maximized)
        .with_min_inner_size(LEAST_SIZE);
    let native = eframe::NativeOptions { viewport, ..Default::default() };
    let create = |creation: &eframe::CreationContext<'_>| {
        let mut app = starting.join().map_err(|_| "the app failed to start")?;
        app.attach(&creation.egui_ctx);
        app.graphics = tab_widgets::Graphics {
            has_graphics_card: creation
                .gl
                .as_deref()
                .is_some_and(crate::platform::is_graphics_card),
            copy_screen: Some(crate::platform::copy_screen),
        };
        tab_view::adapt_to_desktop(&creation.egui_ctx, crate::platform::hears_announcements);
        let window = creation.winit_window().ok_or("there is no window")?;
        if let Some(dialogs) = crate::platform::DesktopFileDialogs::new(window) {
            session.set_native_dialogs(Box::new(dialogs));
        }
        if saved.window_size().is_none() {
            fit_to_screen(window);
        }
        let (handle, pointer) = (Arc::downgrade(window), crate::platform::PointerProbe::default());
        let mut window = Native {
            app,
            host: Arc::clone(session),
            is_open: Arc::default(),
            single_instance,
            handle,
            pointer,
            draws_frame,
            revision: 0,
            last_notice: 0,
        };
        window.open_door();
        Ok(Box::new(window) as Box<dyn eframe::App>)
    };
    let outcome =
        platform::end_gently_on_exit(|| eframe::run_native(TITLE, native, Box::new(create)));
    outcome.map_err(|error| {
        Error::new(format!(
            "the window could not be opened: {error}. Check the display and its OpenGL driver."
        ))
    })
}

fn fit_to_screen(window: &Window) {
    let Some(monitor) = window.current_monitor().or_else(|| window.available_monitors().next())
    else {
        return;
    };
    let screen: [f32; 2] = monitor.size().to_logical::<f32>(monitor.scale_factor()).into();
    let size = [0, 1].map(|side| FIRST_SIZE[side].min(screen[side] - SCREEN_MARGIN));
    if size != FIRST_SIZE && size[0] >= LEAST_SIZE[0] && size[1] >= LEAST_SIZE[1] {
        let _ = window.request_inner_size(LogicalSize::<f32>::from(size));
    }
}

/// What only a real window does.
struct Native<'a> {
    app: App,
    host: Arc<Host>,
    /// Visitors hold it weakly, and so are turned away once the window has closed.
    is_open: Arc<()>,
    single_instance: Option<&'a mut InstanceLock>,
    handle: Weak<Window>,
    pointer: crate::platform::PointerProbe,
    draws_frame: bool,
    revision: u64,
    last_notice: u64,
}

impl Native<'_> {
    fn open_door(&mut self) {
        let Some(single_instance) = &mut self.single_instance else { return };
        let (host, is_open) = (Arc::downgrade(&self.host), Arc::downgrade(&self.is_open));
        single_instance.open(Arc::new(move |visit| {
            let host = host
                .upgrade()
                .filter(|_| is_open.strong_count() > 0 && !platform::is_terminating())?;
            let answer = match visit {
                IpcRequest::Arrive(arrival) => welcome(&host, arrival).map(|()| None),
                IpcRequest::Ask(question) => host.answer(question).map(Some),
            };
            Some(answer.map_err(|error| error.to_string()))
        }));
    }

    /// The data folder may have been deleted, and made again.
    fn keep_door(&mut self) {
        let revision = self.host.waker().revision();
        if std::mem::replace(&mut self.revision, revision) != revision
            && let Some(single_instance) = &mut self.single_instance
            && self.host.paths().plugins.exists()
            && let Some(replacement) = single_instance.replacement()
        {
            **single_instance = replacement;
            self.open_door();
        }
    }

    fn notify_desktop(&mut self, is_in_front: bool) {
        if self.host.notifications().last() == self.last_notice {
            return;
        }
        for notice in self.host.notifications().after(self.last_notice) {
            self.last_notice = notice.id;
            let Notification { title, body, desktop, .. } = notice.notification;
            if desktop && !is_in_front {
                self.host.in_background(move |_| crate::platform::notify_desktop(&title, &body));
            }
        }
    }
}

impl eframe::App for Native<'_> {
    /// A file goes to the pane under the pointer, of which no event tells during a drag.
    fn raw_input_hook(&mut self, context: &egui::Context, input: &mut egui::RawInput) {
        if !(input.hovered_files.is_empty() && input.dropped_files.is_empty())
            && let Some(pixels) = self.handle.upgrade().and_then(|it| self.pointer.position(&it))
        {
            let position = egui::Pos2::from(pixels) / context.pixels_per_point();
            input.events.push(egui::Event::PointerMoved(position));
        }
    }

    /// This runs while the window is minimised too.
    fn logic(&mut self, context: &egui::Context, _: &mut eframe::Frame) {
        use egui::ViewportCommand::{Focus, Minimized, RequestUserAttention};
        let is_in_front = context.input(|input| input.viewport().focused == Some(true));
        if self.host.ui_queue().take_raise() && !is_in_front {
            // Where a window may not take the focus, as on Wayland, it asks for attention.
            for command in [
                Minimized(false),
                Focus,
                RequestUserAttention(egui::UserAttentionType::Informational),
            ] {
                context.send_viewport_cmd(command);
            }
        }
        self.keep_door();
        self.notify_desktop(is_in_front);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        if self.draws_frame {
            title_bar::around(ui, |ui| self.app.show(ui));
        } else {
            self.app.show(ui);
        }
        // eframe would wait for the browser on this thread.
        let is_link =
            |command: &mut egui::OutputCommand| matches!(command, egui::OutputCommand::OpenUrl(_));
        let links: Vec<_> =
            ui.output_mut(|output| output.commands.extract_if(.., is_link).collect());
        for command in links {
            if let egui::OutputCommand::OpenUrl(link) = command {
                self.host
                    .attempt("The link did not open", move |_| Ok(webbrowser::open(&link.url)?));
            }
        }
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }
}
