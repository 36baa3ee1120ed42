//! Opens the native window, or passes the request on to the window that is already open.

use super::{App, layout, title_bar};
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

const DEFAULT_SIZE: [f32; 2] = [1200.0, 780.0];
const MIN_SIZE: [f32; 2] = [480.0, 360.0];
/// The room that a new window leaves on a small screen, for its title bar and the desktop's panels.
const SCREEN_MARGIN: f32 = 120.0;

pub fn require_display() -> Result<()> {
    if crate::platform::has_display() {
        return Ok(());
    }
    Err(Error::new(
        "there is no display to open a window on (DISPLAY and WAYLAND_DISPLAY are not set). \
         Start it from a desktop, or use `--help` for the commands that need none.",
    ))
}

/// Runs the main window until it is closed. If one is already open, it gets `request` instead.
pub fn open_main(options: Options, mut request: OpenRequest) -> Result<()> {
    if options.safe_mode {
        return open_secondary(options, |host| {
            open_in_background(host, request);
            Ok(())
        });
    }
    let folder = options.paths.single_instance();
    if !single_instance::is_locked(&folder) {
        require_display()?;
    }
    request.folders = options.extra.iter().map(Into::into).collect();
    let (mut instance_lock, problem) = match single_instance::claim(&folder, &request)? {
        Claim::Forwarded => return Ok(()),
        Claim::Acquired(instance_lock) => (Some(instance_lock), None),
        Claim::LockUnavailable(error) => (None, Some(error)),
    };
    request.folders.clear();
    // The lock outlives the session, so that the next window cannot start before this one has saved.
    let session = Session::start_for_process(Options { windowed: true, ..options })?;
    if let Some(error) = problem {
        let body = format!("{}: {error}. Keep to one window at a time.", folder.display());
        session.notifications().notify_in_window(
            Notification::new(Level::Warning, "A second start cannot reach this window").body(body),
        );
    }
    open_in_background(&session, request);
    run(&session, instance_lock.as_mut())
}

/// Runs a window that may be open beside the main one. The result of `prepare` is kept until it closes.
pub fn open_secondary<T>(
    options: Options,
    prepare: impl FnOnce(&Arc<Host>) -> Result<T>,
) -> Result<()> {
    require_display()?;
    let session =
        Session::start_for_process(Options { windowed: true, is_guest: true, ..options })?;
    let _prepared = prepare(&session)?;
    run(&session, None)
}

fn open_in_background(host: &Arc<Host>, request: OpenRequest) {
    if !request.files.is_empty() || request.tab.is_some() {
        host.spawn_reporting_errors("That did not open", |host| handle_open_request(host, request));
    }
}

fn handle_open_request(
    host: &Host,
    OpenRequest { files, folders, tab, location }: OpenRequest,
) -> Result<()> {
    host.ui_queue().raise();
    for file in files {
        host.ui_queue().request(UiRequest::ConfirmInstall(file.into()));
    }
    // A source that is added later takes precedence, so add the first one last.
    for folder in folders.iter().rev() {
        host.add_source(folder.into(), None);
    }
    if tab.is_some() || !folders.is_empty() {
        host.rescan_and_probe_within(std::time::Duration::from_secs(6));
    }
    if let Some(tab) = tab {
        let tab = find_tab(host.container(), &tab)?;
        host.ui_queue().request(UiRequest::Open { tab, location });
    }
    Ok(())
}

fn run(session: &Session, instance_lock: Option<&mut InstanceLock>) -> Result<()> {
    tab_protocol::allocator::keep_freed_blocks(tab_protocol::allocator::TYPICAL_FRAME_BYTES);
    // Plugins are found and started while the system makes the window.
    let host = Arc::clone(session);
    let starting = std::thread::spawn(move || App::new(host));

    let saved = layout::file(session).read_or_report();
    let info = session.app();
    let draws_frame = crate::platform::needs_own_frame();
    let mut viewport = egui::ViewportBuilder::default()
        .with_decorations(!draws_frame)
        .with_title(&info.title)
        .with_app_id(&info.name)
        .with_inner_size(saved.window_size().unwrap_or(DEFAULT_SIZE))
        .with_maximized(saved.maximized)
        .with_min_inner_size(MIN_SIZE);
    if let Some(png) = info.icon {
        viewport = viewport.with_icon(eframe::icon_data::from_png_bytes(png)?);
    }
    // If another crate turns wgpu on, eframe would prefer it, but the render cache needs OpenGL.
    let renderer = eframe::Renderer::Glow;
    let native = eframe::NativeOptions { viewport, renderer, ..Default::default() };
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
        tab_view::install_screen_reader_fixes(
            &creation.egui_ctx,
            crate::platform::hears_announcements,
        );
        let window = creation.winit_window().ok_or("there is no window")?;
        if let Some(dialogs) = crate::platform::DesktopFileDialogs::new(window) {
            session.set_native_dialogs(Box::new(dialogs));
        }
        if saved.window_size().is_none() {
            fit_to_screen(window);
        }
        let handle = Arc::downgrade(window);
        let pointer = crate::platform::PointerProbe::default();
        let mut window = NativeWindow {
            app,
            host: Arc::clone(session),
            is_open: Arc::default(),
            instance_lock,
            handle,
            pointer,
            draws_frame,
            revision: 0,
            last_notice: 0,
        };
        window.listen();
        Ok(Box::new(window) as Box<dyn eframe::App>)
    };
    let outcome = platform::with_termination_hooks(|| {
        eframe::run_native(&info.title, native, Box::new(create))
    });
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
    let size = [0, 1].map(|side| DEFAULT_SIZE[side].min(screen[side] - SCREEN_MARGIN));
    if size != DEFAULT_SIZE && size[0] >= MIN_SIZE[0] && size[1] >= MIN_SIZE[1] {
        let _ = window.request_inner_size(LogicalSize::<f32>::from(size));
    }
}

/// Wraps the [`App`] with what only a native window needs: IPC, desktop notifications and links.
struct NativeWindow<'a> {
    app: App,
    host: Arc<Host>,
    /// The IPC listener holds this weakly, and refuses requests once the window has closed.
    is_open: Arc<()>,
    instance_lock: Option<&'a mut InstanceLock>,
    handle: Weak<Window>,
    pointer: crate::platform::PointerProbe,
    draws_frame: bool,
    revision: u64,
    last_notice: u64,
}

impl NativeWindow<'_> {
    fn listen(&mut self) {
        let Some(instance_lock) = &mut self.instance_lock else { return };
        let host = Arc::downgrade(&self.host);
        let is_open = Arc::downgrade(&self.is_open);
        instance_lock.listen(Arc::new(move |visit| {
            let host = host.upgrade()?;
            if is_open.strong_count() == 0 || platform::is_terminating() {
                return None;
            }
            let answer = match visit {
                IpcRequest::Open(request) => handle_open_request(&host, request).map(|()| None),
                IpcRequest::Query(query) => host.run_query(query).map(Some),
            };
            Some(answer.map_err(|error| error.to_string()))
        }));
    }

    /// Listens again if the data folder, and so the socket, has been deleted and created again.
    fn restore_listener(&mut self) {
        let revision = self.host.waker().revision();
        if std::mem::replace(&mut self.revision, revision) != revision
            && let Some(instance_lock) = &mut self.instance_lock
            && self.host.paths().plugins.exists()
            && let Some(replacement) = instance_lock.replacement()
        {
            **instance_lock = replacement;
            self.listen();
        }
    }

    fn notify_desktop(&mut self, is_in_front: bool) {
        if self.host.notifications().last_id() == self.last_notice {
            return;
        }
        for notice in self.host.notifications().after(self.last_notice) {
            self.last_notice = notice.id;
            let Notification { title, body, desktop, .. } = notice.notification;
            if desktop && !is_in_front {
                self.host.in_background(move |host| {
                    crate::platform::notify_desktop(host.app(), &title, &body)
                });
            }
        }
    }
}

impl eframe::App for NativeWindow<'_> {
    /// A dropped file goes to the pane under the pointer. The system sends no pointer events while
    /// another program drags a file, so this asks for the position.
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
        self.restore_listener();
        self.notify_desktop(is_in_front);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        if self.draws_frame {
            title_bar::around(ui, &self.host.app().title, |ui| self.app.show(ui));
        } else {
            self.app.show(ui);
        }
        // Links are opened on another thread, because eframe would block this one until the browser starts.
        let is_link =
            |command: &mut egui::OutputCommand| matches!(command, egui::OutputCommand::OpenUrl(_));
        let links: Vec<_> =
            ui.output_mut(|output| output.commands.extract_if(.., is_link).collect());
        for command in links {
            if let egui::OutputCommand::OpenUrl(link) = command {
                self.host.spawn_reporting_errors("The link did not open", move |_| {
                    Ok(webbrowser::open(&link.url)?)
                });
            }
        }
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }
}
