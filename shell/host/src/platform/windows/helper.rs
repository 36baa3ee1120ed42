//! Starting a helper, and what it does first.

use super::{checked, owned, wide};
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

/// Windows ends its members when this handle closes, however the shell ends. What they start, such
/// as a game, is no member.
static JOB: LazyLock<io::Result<OwnedHandle>> = LazyLock::new(|| {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
    let (name, size) = (job_name(std::process::id()), size_of_val(&limits) as u32);
    // SAFETY: the name ends in NUL, and `limits` is of the kind and size that are passed with it.
    unsafe {
        let job = owned(CreateJobObjectW(std::ptr::null(), name.as_ptr()))?;
        let (kind, limits) = (JobObjectExtendedLimitInformation, (&raw const limits).cast());
        checked(SetInformationJobObject(job.as_raw_handle(), kind, limits, size)).map(|()| job)
    }
});

fn job_name(shell: u32) -> Vec<u16> {
    wide(&format!(r"Local\tabshell-helpers-{shell}"))
}

/// The app's own program, as it was at the start.
pub struct Executable(PathBuf, Option<Metadata>);

impl Executable {
    pub fn open(path: &Path) -> Self {
        Self(path.into(), path.metadata().ok())
    }

    pub fn metadata(&self) -> io::Result<Metadata> {
        self.1.clone().ok_or(io::ErrorKind::NotFound.into())
    }

    pub fn command(&self) -> io::Result<Command> {
        JOB.as_ref()
            .map_err(|error| io::Error::other(format!("there is no job object: {error}")))?;
        crate::platform::unchanged_program(&self.0, &self.metadata()?)
    }
}

/// Call it first in a helper. It joins the job by itself, so none is left out by a shell that is
/// killed while starting it.
pub fn become_helper(parent: u32) -> io::Result<()> {
    // SAFETY: the name ends in NUL, and the rest are plain numbers and open handles.
    unsafe {
        SetErrorMode(SEM_FAILCRITICALERRORS);
        SetUnhandledExceptionFilter(Some(end_at_once));
        let job = owned(OpenJobObjectW(JOB_OBJECT_ASSIGN_PROCESS, 0, job_name(parent).as_ptr()))?;
        checked(AssignProcessToJobObject(job.as_raw_handle(), GetCurrentProcess()))
    }
}

/// A crash is for the tab to report. Windows' own report would keep the process alive meanwhile.
unsafe extern "system" fn end_at_once(crash: *const EXCEPTION_POINTERS) -> i32 {
    // SAFETY: Windows passes a valid record.
    unsafe {
        TerminateProcess(
            GetCurrentProcess(),
            (*(*crash).ExceptionRecord).ExceptionCode.cast_unsigned(),
        )
    }
}

/// Takes standard input and output for the protocol, so that a plugin's prints go to its log.
/// Programs that the plugin starts inherit neither.
pub fn take_channel() -> io::Result<(File, File)> {
    let (input, output) = (io::stdin().as_raw_handle(), io::stdout().as_raw_handle());
    let (nothing, log) = (File::open("NUL")?.into_raw_handle(), io::stderr().as_raw_handle());
    // SAFETY: every handle is open, and the two that are returned can no longer be closed.
    unsafe {
        // Each C runtime will close them, taking them for its own.
        let both = HANDLE_FLAG_INHERIT | HANDLE_FLAG_PROTECT_FROM_CLOSE;
        for handle in [input, output] {
            checked(SetHandleInformation(handle, both, HANDLE_FLAG_PROTECT_FROM_CLOSE))?;
        }
        for name in ["msvcrt.dll", "ucrtbase.dll"] {
            if let Ok(runtime) = libloading::os::windows::Library::open_already_loaded(name) {
                redirect(&runtime).map_err(io::Error::other)?;
            }
        }
        checked(SetStdHandle(STD_INPUT_HANDLE, nothing))?;
        checked(SetStdHandle(STD_OUTPUT_HANDLE, log))?;
        Ok((File::from_raw_handle(input), File::from_raw_handle(output)))
    }
}

/// A C runtime notes the standard handles when it is loaded, and `printf` goes by its notes.
///
/// # Safety
/// `runtime` is one of Microsoft's C runtimes.
unsafe fn redirect(runtime: &libloading::os::windows::Library) -> Result<(), libloading::Error> {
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
        // In a windowed program, `abort` and `assert` would show a box and wait.
        runtime.get::<unsafe extern "C" fn(c_int) -> c_int>("_set_error_mode")?(ERRORS_TO_STDERR);
    }
    Ok(())
}
