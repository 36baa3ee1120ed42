//! A Wine prefix in the build folder, so that the user's own is never touched.

use crate::{Result, output, root, run, target};
use std::{
    fs,
    io::{BufRead as _, BufReader},
    path::PathBuf,
    process::{Child, Command, Stdio},
    time::Duration,
};

/// A Wine prefix, and the display that it uses.
pub struct Wine {
    prefix: PathBuf,
    /// An X server of its own, and the name of that display.
    display: Option<(Child, String)>,
}

impl Wine {
    /// A prefix on the user's display, whose files are kept between runs.
    pub fn persistent() -> Result<Self> {
        Self { prefix: target()?.join("wine"), display: None }.boot_prefix()
    }

    /// An empty prefix on a hidden display.
    pub fn temporary() -> Result<Self> {
        let prefix = target()?.join("wine-tests");
        crate::recreate_folder(&prefix)?;
        let mut server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .map_err(|error| format!("cannot run Xvfb: {error}"))?;
        let mut number = String::new();
        BufReader::new(server.stdout.take().ok_or("Xvfb is silent")?).read_line(&mut number)?;
        let wine = Self { prefix, display: Some((server, format!(":{}", number.trim()))) };
        // Otherwise Wine's server would stop and start again between test programs.
        wine.command("wineserver").arg("--persistent").stderr(Stdio::null()).status()?;
        wine.boot_prefix()
    }

    fn boot_prefix(self) -> Result<Self> {
        // Wine's own services outlive this, and would keep a pipe open.
        let mut boot = self.command("wine");
        boot.args(["wineboot", "--init"]).stdout(Stdio::null()).stderr(Stdio::null());
        if !boot.status()?.success() {
            return Err("Wine does not start; try `wineboot` to see why".into());
        }
        let library = self.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            let source = root().join("packaging/xtask/src/windows/random.c");
            run(Command::new("x86_64-w64-mingw32-gcc")
                .args(["-shared", "-o"])
                .args([library, source]))?;
        }
        Ok(self)
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        self.configure(&mut command);
        command
    }

    /// Makes any Wine process that the command starts use this prefix.
    fn configure<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        if let Some((_, display)) = &self.display {
            command.env("DISPLAY", display).env_remove("WAYLAND_DISPLAY").env("LC_ALL", "C.UTF-8");
        }
        // No offer to download .NET or a browser, no menu entries, and no debugger after a crash.
        let left_out = "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=d";
        command
            .env("WINEPREFIX", &self.prefix)
            .env("WINEDEBUG", "-all")
            .env("WINEDLLOVERRIDES", left_out)
    }

    /// Runs tests in this prefix. If Wine's server crashed, they would wait for ever.
    pub fn run_tests(&self, command: &mut Command) -> Result {
        let mut server_gone = self.command("wineserver").arg("--wait").spawn()?;
        let mut child = self.configure(command).spawn()?;
        loop {
            if let Some(status) = child.try_wait()? {
                return if status.success() { Ok(()) } else { Err("tests failed".into()) };
            }
            if server_gone.try_wait()?.is_some() {
                return Err("Wine's server has crashed; run this again".into());
            }
            std::thread::sleep(Duration::from_millis(200));
        }
    }

    /// A program that was killed while it was starting is lost to Wine, and would wait for ever.
    fn kill_leftovers(&self) {
        let mark = format!("WINEPREFIX={}", self.prefix.display());
        for process in fs::read_dir("/proc").into_iter().flatten().flatten() {
            let variables = fs::read(process.path().join("environ")).unwrap_or_default();
            if variables.split(|byte| *byte == 0).any(|variable| variable == mark.as_bytes()) {
                let _ = Command::new("kill").arg("-KILL").arg(process.file_name()).output();
            }
        }
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        if let Some((mut server, _)) = self.display.take() {
            let _ = self.command("wineserver").arg("--kill").status();
            self.kill_leftovers();
            // On SIGTERM, Xvfb removes its socket and lock file.
            let _ = output(Command::new("kill").arg(server.id().to_string()));
            let _ = server.wait();
        }
    }
}
