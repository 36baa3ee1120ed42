//! Starts helper processes, and has the setup that a helper does before it loads a plugin.

use super::{
    ffi::{checked, owned, wide},
    files::file_identity,
};
use crate::platform::upgrade_check::command_if_unchanged;
use std::{
    fs::{File, Metadata},
    io,
    os::windows::io::{AsRawHandle as _, FromRawHandle as _, IntoRawHandle as _, OwnedHandle},
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};
use windows_sys::Win32::{
    Foundation::{HANDLE_FLAG_INHERIT, HANDLE_FLAG_PROTECT_FROM_CLOSE, SetHandleInformation},
    System::{
        Console::{STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle},
        Diagnostics::Debug::{
            EXCEPTION_POINTERS, SEM_FAILCRITICALERRORS, SetErrorMode, SetUnhandledExceptionFilter,
        },
        JobObjects::{
            AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
            JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
            JobObjectExtendedLimitInformation, OpenJobObjectW, SetInformationJobObject,
        },
        Threading::{GetCurrentProcess, TerminateProcess},
    },
};

const JOB_OBJECT_ASSIGN_PROCESS: u32 = 1;

/// The job object that all helpers join. Windows ends them when this handle closes, which happens
/// however the shell ends. Programs that a helper starts, such as a game, are not in the job.
static JOB: LazyLock<io::Result<OwnedHandle>> = LazyLock::new(|| {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
    let name = job_name(std::process::id());
    let size = size_of_val(&limits) as u32;
    // SAFETY: the name ends in NUL, and `limits` is of the kind and size that are passed with it.
    unsafe {
        let job = owned(CreateJobObjectW(std::ptr::null(), name.as_ptr()))?;
        let kind = JobObjectExtendedLimitInformation;
        let limits = (&raw const limits).cast();
        checked(SetInformationJobObject(job.as_raw_handle(), kind, limits, size))?;
        Ok(job)
    }
});

fn job_name(shell: u32) -> Vec<u16> {
    wide(&format!(r"Local\tabshell-helpers-{shell}"))
}

/// The app's executable. An upgrade may replace the file at any time.
pub struct Executable {
    path: PathBuf,
    metadata_at_start: Option<Metadata>,
}

impl Executable {
    pub fn open(path: &Path) -> Self {
        Self { path: path.into(), metadata_at_start: path.metadata().ok() }
    }

    pub fn metadata(&self) -> io::Result<Metadata> {
        self.metadata_at_start.clone().ok_or(io::ErrorKind::NotFound.into())
    }

    /// Returns a command that runs the executable, or an error if the file has been replaced.
    pub fn command(&self) -> io::Result<Command> {
        // The job must exist before a helper tries to join it.
        JOB.as_ref()
            .map_err(|error| io::Error::other(format!("there is no job object: {error}")))?;
        command_if_unchanged(&self.path, &self.metadata()?, file_identity)
    }
}

/// Ties this process's lifetime to the shell, whose id is `parent`. A helper calls it first.
///
/// The helper joins the job itself. If the shell added it, a shell that was killed while starting
/// a helper would leave that helper running.
pub fn become_helper(parent: u32) -> io::Result<()> {
    // SAFETY: the name ends in NUL, and the rest are plain numbers and open handles.
    unsafe {
        SetErrorMode(SEM_FAILCRITICALERRORS);
        SetUnhandledExceptionFilter(Some(exit_on_crash));
        let job = owned(OpenJobObjectW(JOB_OBJECT_ASSIGN_PROCESS, 0, job_name(parent).as_ptr()))?;
        checked(AssignProcessToJobObject(job.as_raw_handle(), GetCurrentProcess()))
    }
}

/// Ends a crashed helper at once, so that its tab can report the crash. Windows Error Reporting
/// would keep the process alive while it runs.
unsafe extern "system" fn exit_on_crash(crash: *const EXCEPTION_POINTERS) -> i32 {
    // SAFETY: Windows passes a valid record.
    unsafe {
        TerminateProcess(
            GetCurrentProcess(),
            (*(*crash).ExceptionRecord).ExceptionCode.cast_unsigned(),
        )
    }
}

/// Takes over standard input and output for the protocol, and returns them in that order. What the
/// plugin prints then goes to its log. Programs that the plugin starts inherit neither stream.
pub fn take_channel() -> io::Result<(File, File)> {
    let input = io::stdin().as_raw_handle();
    let output = io::stdout().as_raw_handle();
    let null_device = File::open("NUL")?.into_raw_handle();
    let log = io::stderr().as_raw_handle();
    // SAFETY: every handle is open, and the two that are returned can no longer be closed.
    unsafe {
        // Stop them from being inherited, and from being closed: each C runtime assumes that it
        // owns them, and closes them when it is redirected.
        let mask = HANDLE_FLAG_INHERIT | HANDLE_FLAG_PROTECT_FROM_CLOSE;
        for handle in [input, output] {
            checked(SetHandleInformation(handle, mask, HANDLE_FLAG_PROTECT_FROM_CLOSE))?;
        }
        for name in ["msvcrt.dll", "ucrtbase.dll"] {
            if let Ok(runtime) = libloading::os::windows::Library::open_already_loaded(name) {
                redirect_c_runtime(&runtime).map_err(io::Error::other)?;
            }
        }
        checked(SetStdHandle(STD_INPUT_HANDLE, null_device))?;
        checked(SetStdHandle(STD_OUTPUT_HANDLE, log))?;
        Ok((File::from_raw_handle(input), File::from_raw_handle(output)))
    }
}

/// Redirects a C runtime's standard input to `NUL`, and its standard output to standard error.
/// It cached the standard handles when it was loaded, so `SetStdHandle` does not affect `printf`.
///
/// # Safety
/// `runtime` must be one of Microsoft's C runtimes.
unsafe fn redirect_c_runtime(
    runtime: &libloading::os::windows::Library,
) -> Result<(), libloading::Error> {
    use std::ffi::{c_char, c_int};
    const READ_ONLY: c_int = 0;
    const ERRORS_TO_STDERR: c_int = 1;
    // SAFETY: these are the functions' documented signatures.
    unsafe {
        let open =
            runtime.get::<unsafe extern "C" fn(*const c_char, c_int, ...) -> c_int>("_open")?;
        let dup2 = runtime.get::<unsafe extern "C" fn(c_int, c_int) -> c_int>("_dup2")?;
        dup2(open(c"NUL".as_ptr(), READ_ONLY), 0);
        dup2(2, 1);
        // In a windowed program, `abort` and `assert` would show a message box and wait.
        runtime.get::<unsafe extern "C" fn(c_int) -> c_int>("_set_error_mode")?(ERRORS_TO_STDERR);
    }
    Ok(())
}
