//! What only Windows' shell can do.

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

/// The longest command line.
const MAX_UNITS: usize = 32 << 10;

fn with_com<T>(work: impl FnOnce() -> windows::core::Result<T>) -> io::Result<T> {
    // SAFETY: it is undone on this thread, once `work` has let go of its objects.
    let is_ours = unsafe { CoInitializeEx(None, COINIT_APARTMENTTHREADED) }.is_ok();
    let outcome = work().map_err(|error| io::Error::other(error.message()));
    if is_ours {
        // SAFETY: as above.
        unsafe { CoUninitialize() };
    }
    outcome
}

/// Opens a link or a program as Explorer would, which includes asking for an administrator's rights.
pub fn open(target: &str, arguments: &[String], folder: Option<&Path>) -> io::Result<()> {
    let (target, arguments) = (HSTRING::from(target), HSTRING::from(join_command(arguments)));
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
    // SAFETY: the texts end in NUL, and outlive the call.
    with_com(|| unsafe { ShellExecuteExW(&mut request) })
}

fn url_of(file: &Path) -> io::Result<String> {
    let path = std::path::absolute(file)?.to_string_lossy().replace('\\', "/");
    Ok(format!("file:///{}", path.replace('%', "%25").replace(' ', "%20").replace('#', "%23")))
}

/// What a `.lnk` file starts. One with no program, as of a Store app, is opened like a link.
pub fn read_link(file: &Path) -> io::Result<Shortcut> {
    let [mut program, mut arguments, mut folder] = [(); 3].map(|()| vec![0; MAX_UNITS]);
    // SAFETY: each call gets a buffer along with its length.
    with_com(|| unsafe {
        let link: IShellLinkW = CoCreateInstance(&ShellLink, None, CLSCTX_INPROC_SERVER)?;
        link.cast::<IPersistFile>()?.Load(&HSTRING::from(file), STGM_READ)?;
        link.GetPath(&mut program, std::ptr::null_mut(), 0)?;
        link.GetArguments(&mut arguments)?;
        link.GetWorkingDirectory(&mut folder)
    })?;
    let [program, arguments, folder] = [program, arguments, folder].map(|units| {
        String::from_utf16_lossy(units.split(|unit| *unit == 0).next().unwrap_or_default())
    });
    if !Path::new(&program).extension().is_some_and(|kind| {
        ["exe", "bat", "cmd"].iter().any(|known| kind.eq_ignore_ascii_case(known))
    }) {
        return Ok(Shortcut { command: url_of(file)?, folder: None });
    }
    let command = [vec![program], windows_arguments(&arguments)].concat();
    // One that names variables is nearly always the program's own folder, which is the default.
    let folder = Some(folder.trim_matches('"').to_owned()).filter(|it| Path::new(it).is_absolute());
    Ok(Shortcut { command: join_command(&command), folder })
}
