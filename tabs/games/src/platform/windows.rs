//! Calls to the Windows shell: opening links and programs, and reading `.lnk` files.

#![expect(unsafe_code, reason = "COM has no other interface")]

use super::{join_command, quoting::windows_arguments, shortcut::Shortcut};
use std::{io, path::Path};
use windows::{
    Win32::{
        System::Com::{
            CLSCTX_INPROC_SERVER, COINIT_APARTMENTTHREADED, CoCreateInstance, CoInitializeEx,
            CoUninitialize, IPersistFile, STGM_READ,
        },
        UI::{
            Shell::{
                IShellLinkW, SEE_MASK_FLAG_NO_UI, SEE_MASK_NOASYNC, SHELLEXECUTEINFOW,
                ShellExecuteExW, ShellLink,
            },
            WindowsAndMessaging::SW_SHOWNORMAL,
        },
    },
    core::{HSTRING, Interface as _, PCWSTR},
};

/// The length of the longest command line, in UTF-16 units.
const MAX_UNITS: usize = 32 << 10;

fn with_com<T>(work: impl FnOnce() -> windows::core::Result<T>) -> io::Result<T> {
    // SAFETY: COM is uninitialised again on this thread, after `work` has released its objects.
    let is_ours = unsafe { CoInitializeEx(None, COINIT_APARTMENTTHREADED) }.is_ok();
    let outcome = work().map_err(|error| io::Error::other(error.message()));
    if is_ours {
        // SAFETY: this balances the successful `CoInitializeEx` above.
        unsafe { CoUninitialize() };
    }
    outcome
}

/// Opens a link or a program as Explorer would, which includes asking for an administrator's
/// rights.
pub fn open(target: &str, arguments: &[String], folder: Option<&Path>) -> io::Result<()> {
    let target = HSTRING::from(target);
    let arguments = HSTRING::from(join_command(arguments));
    let folder = folder.map(HSTRING::from);
    let mut request = SHELLEXECUTEINFOW {
        cbSize: size_of::<SHELLEXECUTEINFOW>() as u32,
        fMask: SEE_MASK_NOASYNC | SEE_MASK_FLAG_NO_UI,
        lpFile: PCWSTR(target.as_ptr()),
        lpParameters: PCWSTR(arguments.as_ptr()),
        lpDirectory: folder.as_ref().map_or(PCWSTR::null(), |folder| PCWSTR(folder.as_ptr())),
        nShow: SW_SHOWNORMAL.0,
        ..Default::default()
    };
    // SAFETY: the strings end in NUL, and outlive the call.
    with_com(|| unsafe { ShellExecuteExW(&mut request) })
}

fn url_of(file: &Path) -> io::Result<String> {
    let path = std::path::absolute(file)?.to_string_lossy().replace('\\', "/");
    Ok(format!("file:///{}", path.replace('%', "%25").replace(' ', "%20").replace('#', "%23")))
}

/// Reads the target of a `.lnk` file. A shortcut with no program, such as a Store app's, is opened
/// like a link.
pub fn read_link(file: &Path) -> io::Result<Shortcut> {
    let mut program = vec![0; MAX_UNITS];
    let mut arguments = vec![0; MAX_UNITS];
    let mut folder = vec![0; MAX_UNITS];
    // SAFETY: each call gets a buffer along with its length.
    with_com(|| unsafe {
        let link: IShellLinkW = CoCreateInstance(&ShellLink, None, CLSCTX_INPROC_SERVER)?;
        link.cast::<IPersistFile>()?.Load(&HSTRING::from(file), STGM_READ)?;
        link.GetPath(&mut program, std::ptr::null_mut(), 0)?;
        link.GetArguments(&mut arguments)?;
        link.GetWorkingDirectory(&mut folder)
    })?;
    let decode = |units: &[u16]| {
        String::from_utf16_lossy(units.split(|unit| *unit == 0).next().unwrap_or_default())
    };
    let program = decode(&program);
    let arguments = decode(&arguments);
    let folder = decode(&folder);
    if !Path::new(&program).extension().is_some_and(|kind| {
        ["exe", "bat", "cmd"].iter().any(|known| kind.eq_ignore_ascii_case(known))
    }) {
        return Ok(Shortcut { command: url_of(file)?, folder: None });
    }
    let command = [vec![program], windows_arguments(&arguments)].concat();
    // A folder that contains variables is ignored. It is nearly always the program's own folder,
    // which is the default.
    let folder = Some(folder.trim_matches('"').to_owned()).filter(|it| Path::new(it).is_absolute());
    Ok(Shortcut { command: join_command(&command), folder })
}
