//! Linux's input devices, by the kernel's gamepad specification.

use super::signal::{Press, Signal};
use evdev::{AbsoluteAxisCode as Axis, Device, EventSummary, InputEvent, KeyCode};
use notify::Watcher as _;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

const DEVICES: &str = "/dev/input";

/// The least and the greatest value of each axis.
type Ranges = HashMap<Axis, (f32, f32)>;

/// Reads the gamepads that are there, and those that come later.
pub fn read(signals: Sender<Signal>) {
    let (sender, paths) = channel::<PathBuf>();
    let listed = sender.clone();
    // A new device can be opened only after a second event, when its permissions are set.
    let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        if let Ok(event) = event
            && (event.kind.is_create()
                || matches!(
                    event.kind,
                    notify::EventKind::Modify(notify::event::ModifyKind::Metadata(_))
                ))
        {
            for path in event.paths {
                _ = sender.send(path);
            }
        }
    });
    let _watcher = watcher.and_then(|mut watcher| {
        watcher.watch(Path::new(DEVICES), notify::RecursiveMode::NonRecursive).map(|()| watcher)
    });
    for entry in std::fs::read_dir(DEVICES).into_iter().flatten().flatten() {
        _ = listed.send(entry.path());
    }
    drop(listed);
    let mut readers = HashMap::<PathBuf, JoinHandle<()>>::new();
    for path in paths {
        if readers.get(&path).is_none_or(JoinHandle::is_finished)
            && let Some(device) = open_gamepad(&path)
        {
            let signals = signals.clone();
            readers.insert(path, std::thread::spawn(move || follow(device, &signals)));
        }
    }
}

/// Anything else, a keyboard above all, is closed again unread.
fn open_gamepad(path: &Path) -> Option<Device> {
    path.file_name()?.to_str()?.strip_prefix("event")?;
    let device = Device::open(path).ok()?;
    device.supported_keys()?.contains(KeyCode::BTN_SOUTH).then_some(device)
}

fn follow(mut device: Device, signals: &Sender<Signal>) {
    let axes = device.get_absinfo().into_iter().flatten();
    let ranges =
        axes.map(|(axis, info)| (axis, (info.minimum() as f32, info.maximum() as f32))).collect();
    while let Ok(events) = device.fetch_events() {
        for signal in events.filter_map(|event| signal(event, &ranges)) {
            if signals.send(signal).is_err() {
                return;
            }
        }
    }
    _ = signals.send(Signal::Unplugged);
}

fn signal(event: InputEvent, ranges: &Ranges) -> Option<Signal> {
    match event.destructure() {
        EventSummary::Key(_, key, value @ 0..=1) => {
            let press = match key {
                KeyCode::BTN_DPAD_LEFT => Press::Left,
                KeyCode::BTN_DPAD_RIGHT => Press::Right,
                KeyCode::BTN_DPAD_UP => Press::Up,
                KeyCode::BTN_DPAD_DOWN => Press::Down,
                KeyCode::BTN_TL => Press::PageUp,
                KeyCode::BTN_TR => Press::PageDown,
                KeyCode::BTN_SOUTH => Press::Accept,
                KeyCode::BTN_EAST => Press::Back,
                // Drivers disagree on which of these is which.
                KeyCode::BTN_NORTH | KeyCode::BTN_WEST => Press::Details,
                _ => return None,
            };
            Some(Signal::Button(press, value == 1))
        }
        EventSummary::AbsoluteAxis(_, axis, value) => {
            let ends = match axis {
                Axis::ABS_X | Axis::ABS_HAT0X => [Press::Left, Press::Right],
                Axis::ABS_Y | Axis::ABS_HAT0Y => [Press::Up, Press::Down],
                _ => return None,
            };
            let (least, greatest) =
                ranges.get(&axis).filter(|(least, greatest)| least < greatest)?;
            let value = (value as f32 - least) / (greatest - least) * 2.0 - 1.0;
            Some(Signal::Axis { is_stick: matches!(axis, Axis::ABS_X | Axis::ABS_Y), ends, value })
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kernels_codes_become_signals() {
        let ranges = Ranges::from([(Axis::ABS_Y, (0.0, 255.0)), (Axis::ABS_HAT0X, (-1.0, 1.0))]);
        let read = |kind, code, value| signal(InputEvent::new(kind, code, value), &ranges);
        assert_eq!(read(1, 0x130, 1), Some(Signal::Button(Press::Accept, true)));
        assert_eq!(
            read(3, 0x01, 0),
            Some(Signal::Axis { is_stick: true, ends: [Press::Up, Press::Down], value: -1.0 })
        );
        assert_eq!(
            read(3, 0x10, 1),
            Some(Signal::Axis { is_stick: false, ends: [Press::Left, Press::Right], value: 1.0 })
        );
        assert_eq!([read(1, 0x130, 2), read(1, 28, 1), read(3, 0x02, 9)], [None; 3]);
    }
}
