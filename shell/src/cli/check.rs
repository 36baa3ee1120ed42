//! `tabshell check`: runs a plugin as the window would, with no display and none of the user's data.

use super::common::print;
use std::{path::Path, process::ExitCode, time::Duration};
use tab_compose::{Cardinality, Export, ImportDef};
use tab_host::{
    catalog::Build,
    composition::{Instance, TabKind, tabs_import},
    diagnostics::TimelineKind,
    host::{Host, InstallCandidate, Options, Session},
    ids::plugin_of,
    store::Paths,
    supervisor::ExitInfo,
    text::{counted, plain},
};
use tab_protocol::{frame::Node, input::Input, manifest::tab_contract};
use tab_sdk::{Error, Result, theme};
use tab_widgets::frames::{DecodedFrame, LiveTab, PaintTarget};

const FRAME_DEADLINE: Duration = Duration::from_secs(10);
const MAX_WARNINGS: usize = 20;
/// Width, height and scale.
const SIZES: [[f32; 3]; 4] =
    [[800.0, 600.0, 1.0], [1920.0, 1080.0, 1.0], [1280.0, 800.0, 2.0], [320.0, 240.0, 1.0]];

pub fn run(mut options: Options, file: &Path) -> Result<ExitCode> {
    let folder = tempfile::tempdir()?;
    // Other plugins are found where they are, since this one may import from them.
    let Paths { app, home, plugins, bundled, executable, .. } = options.paths.clone();
    let temporary =
        Paths { app, home, plugins, bundled, ..Paths::under(folder.path(), executable) };
    options.real_paths = Some(std::mem::replace(&mut options.paths, temporary));
    options.safe_mode = false;
    options.author_mode = true;
    let host = Session::start_for_process(options)?;
    let candidate = InstallCandidate::of(&host, file)?;
    // Loading the file as the author's own plugin makes the host name each permission that it lacks.
    let assets =
        super::project::Project::here(Vec::new()).ok().and_then(|project| project.assets());
    host.add_source(candidate.library.path.clone(), assets);
    host.rescan_and_probe();
    // Parts are rejected for a moment while probes finish, so earlier errors are not counted.
    let since = jiff::Timestamp::now();
    let outcome = candidate.accept().and_then(|build| run_checks(&host, &build, since));
    for advice in host.permission_hints() {
        print(format!("note    {advice}\n"))?;
    }
    outcome
}

fn run_checks(host: &Host, build: &Build, since: jiff::Timestamp) -> Result<ExitCode> {
    let manifest = &build.manifest;

    let id = manifest.id.as_str();
    let mut passed = true;
    let mut step = |outcome: Result<String>| {
        passed &= outcome.is_ok();
        let line = outcome
            .map_or_else(|error| format!("FAILED  {error}"), |done| format!("ok      {done}"));
        print(plain(&line) + "\n")
    };
    step(Ok(format!(
        "{id} {} loads, with {}",
        manifest.version,
        counted(manifest.parts.len(), "part")
    )))?;
    if let Some(plugin) = host.plugin(id) {
        step(Ok(format!("{}: {}", plugin.access.label(), plugin.access.description())))?;
    }
    if let Err(unmet) = check_imports(host, id) {
        step(Err(unmet))?;
        return print(
            "        the other steps need those imports; install their providers first\n",
        )
        .map(|()| ExitCode::FAILURE);
    }
    step(Ok("its imports can be met".into()))?;
    step(check_services(host, id))?;
    for tab in tabs(host, id) {
        let part = tab.part();
        match draw(host, &tab, &SIZES) {
            Ok(unnamed) => {
                step(Ok(format!("{part} draws at {} sizes", SIZES.len())))?;
                for control in unnamed.iter().take(MAX_WARNINGS) {
                    let remedy = "give it an `accessible_name`";
                    print(format!("warning {part}: {control} has no name; {remedy}\n"))?;
                }
            }
            Err(error) => step(Err(Error::new(format!("{part} does not draw: {error}"))))?,
        }
    }
    step(check_state(host, id))?;
    step(check_shutdown(host, id, since))?;
    Ok(u8::from(!passed).into())
}

fn tabs(host: &Host, id: &str) -> Vec<Export> {
    let all = [TabKind::Tab, TabKind::SettingsSection]
        .into_iter()
        .flat_map(|kind| host.container().exports(&tabs_import(kind)));
    all.filter(|tab| plugin_of(tab.part()) == id).collect()
}

fn check_imports(host: &Host, id: &str) -> Result<()> {
    let snapshot = host.snapshot();
    let rejections = snapshot
        .parts
        .iter()
        .filter(|part| part.plugin == id)
        .filter_map(|part| part.rejection.as_ref());
    let reasons: Vec<_> = rejections.map(ToString::to_string).collect();
    if reasons.is_empty() { Ok(()) } else { Err(Error::new(reasons.join(". "))) }
}

fn check_services(host: &Host, id: &str) -> Result<String> {
    let graph = host.container().graph();
    let mut count = 0;
    for part in graph.parts().filter(|part| part.is_usable()).map(|part| part.definition()) {
        let export = part.exports().iter().find(|export| export.contract != tab_contract());
        if let Some(export) = export
            && plugin_of(part.id()) == id
        {
            let mut import = ImportDef::new(export.contract.clone()).cardinality(Cardinality::Many);
            import.name.clone_from(&export.name);
            Instance::for_import(host.container(), &import, part.id())?;
            count += 1;
        }
    }
    Ok(format!("{} can be created", counted(count, "service")))
}

/// Returns the controls that have no name, at the first size.
fn draw(host: &Host, tab: &Export, sizes: &[[f32; 3]]) -> Result<Vec<String>> {
    let mut unnamed = Vec::new();
    let live = LiveTab::open(host, tab, 1)?;
    for (at, &[width, height, pixels_per_point]) in sizes.iter().enumerate() {
        // egui lays some things out only in their second frame.
        for frame in 0..2 {
            let input = Input {
                size: [width, height],
                pixels_per_point,
                time: (2 * at + frame) as f64,
                max_texture_side: 8192,
                accessibility: true,
                theme: Some(theme::tokens(at % 2 == 0).clone()),
                ..Input::default()
            };
            live.frames.request(input, PaintTarget::WHOLE_WINDOW);
            let decoded = await_frame(&live)
                .map_err(|reason| Error::new(format!("at {width}x{height}, {reason}")))?;
            if let Some(tree) = decoded.frame.accessibility
                && at == 0
            {
                unnamed = tree.nodes.iter().filter_map(describe_if_unnamed).collect();
            }
        }
    }
    Ok(unnamed)
}

fn describe_if_unnamed(node: &Node) -> Option<String> {
    let role = serde_json::from_value(node.role.as_str().into()).ok()?;
    // An icon is a private-use character, which a screen reader cannot pronounce.
    let is_spoken = |c: char| !c.is_whitespace() && !matches!(c, '\u{e000}'..='\u{f8ff}');
    let is_named = node.label.as_ref().is_some_and(|label| label.contains(is_spoken));
    let [x, y, ..] = node.bounds.unwrap_or_default();
    (egui::accessibility::is_input(role) && !is_named && node.labelled_by.is_empty())
        .then(|| format!("the {} at {x:.0},{y:.0}", node.role))
}

fn await_frame(
    LiveTab { frames, instance: tab_host::composition::TabInstance { helper, .. } }: &LiveTab,
) -> Result<DecodedFrame, String> {
    const STEP: Duration = Duration::from_millis(50);
    for _ in 0..FRAME_DEADLINE.div_duration_f32(STEP) as u32 {
        match frames.take(STEP) {
            Some(decoded) if decoded.is_over_budget => {
                return Err("it paints more than a window without a graphics card can take".into());
            }
            Some(decoded) => return Ok(decoded),
            None => {}
        }
        let exit = helper.exit_info().map(|exit| format!("it {}", exit.summary));
        if let Some(reason) = frames.fault().map(|fault| fault.to_string()).or(exit) {
            return Err(reason);
        }
    }
    Err(format!("no frame came within {} s", FRAME_DEADLINE.as_secs()))
}

fn check_state(host: &Host, id: &str) -> Result<String> {
    stop(host, id);
    let fields = host.plugin(id).map_or(0, |plugin| host.part_state().count_fields(plugin.id()));
    host.restart(id);
    let before = host.part_state().incompatible_count();
    let failed = |error| Error::new(format!("after a restart, {error}"));
    check_services(host, id).map_err(failed)?;
    tabs(host, id)
        .iter()
        .try_for_each(|tab| draw(host, tab, &SIZES[..1]).map(drop))
        .map_err(failed)?;
    if host.part_state().incompatible_count() > before {
        return Err(Error::new(
            "its state does not survive a restart: a `#[state]` field cannot read what it wrote",
        ));
    }
    Ok(format!("its state survives a restart ({})", counted(fields, "field")))
}

fn stop(host: &Host, id: &str) -> Option<ExitInfo> {
    host.plugin(id)?.helper()?.stop_and_wait()
}

fn check_shutdown(host: &Host, id: &str, since: jiff::Timestamp) -> Result<String> {
    let exit = stop(host, id);
    if let Some(exit) = exit.filter(|exit| !exit.clean) {
        return Err(Error::new(format!("it does not shut down cleanly: it {}", exit.summary)));
    }
    // A helper's exit reaches the timeline through the main loop, so wait for that.
    host.rescan();
    let timeline = host.diagnostics().timeline();
    match timeline
        .iter()
        .filter(|event| event.time >= since)
        .find(|event| event.kind == TimelineKind::Fault && plugin_of(&event.subject) == id)
    {
        Some(fault) => Err(Error::new(format!("it shuts down, but had a fault: {}", fault.text))),
        None => Ok("it shuts down".into()),
    }
}
