//! Reads gamepads on Linux through evdev, following the kernel's gamepad specification.

use super::tracker::{DeviceEvent, GamepadAction};
use evdev::{AbsoluteAxisCode as Axis, Device, EventSummary, InputEvent, KeyCode};
use notify::Watcher as _;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

const DEVICES: &str = "/dev/input";

/// The least and the greatest value of each axis.
type Ranges = HashMap<Axis, (f32, f32)>;

/// Reads the gamepads that are connected now or later, each on its own thread.
pub fn read(events: Sender<DeviceEvent>) {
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
            let events = events.clone();
            readers.insert(path, std::thread::spawn(move || read_device(device, &events)));
        }
    }
}

/// Opens `path` if it is a gamepad. Any other device, such as a keyboard, is closed without being
/// read.
fn open_gamepad(path: &Path) -> Option<Device> {
    path.file_name()?.to_str()?.strip_prefix("event")?;
    let device = Device::open(path).ok()?;
    let is_gamepad = device.supported_keys()?.contains(KeyCode::BTN_SOUTH);
    is_gamepad.then_some(device)
}

fn read_device(mut device: Device, events: &Sender<DeviceEvent>) {
    let axes = device.get_absinfo().into_iter().flatten();
    let ranges =
        axes.map(|(axis, info)| (axis, (info.minimum() as f32, info.maximum() as f32))).collect();
    while let Ok(batch) = device.fetch_events() {
        for device_event in batch.filter_map(|event| to_device_event(event, &ranges)) {
            if events.send(device_event).is_err() {
                return;
            }
        }
    }
    _ = events.send(DeviceEvent::Unplugged);
}

fn to_device_event(event: InputEvent, ranges: &Ranges) -> Option<DeviceEvent> {
    match event.destructure() {
        EventSummary::Key(_, key, value @ 0..=1) => {
            let action = match key {
                KeyCode::BTN_DPAD_LEFT => GamepadAction::Left,
                KeyCode::BTN_DPAD_RIGHT => GamepadAction::Right,
                KeyCode::BTN_DPAD_UP => GamepadAction::Up,
                KeyCode::BTN_DPAD_DOWN => GamepadAction::Down,
                KeyCode::BTN_TL => GamepadAction::PageUp,
                KeyCode::BTN_TR => GamepadAction::PageDown,
                KeyCode::BTN_SOUTH => GamepadAction::Accept,
                KeyCode::BTN_EAST => GamepadAction::Back,
                // Drivers disagree about which of these buttons is north and which is west.
                KeyCode::BTN_NORTH | KeyCode::BTN_WEST => GamepadAction::Details,
                _ => return None,
            };
            Some(if value == 1 {
                DeviceEvent::Pressed(action)
            } else {
                DeviceEvent::Released(action)
            })
        }
        EventSummary::AbsoluteAxis(_, axis, value) => {
            let ends = match axis {
                Axis::ABS_X | Axis::ABS_HAT0X => [GamepadAction::Left, GamepadAction::Right],
                Axis::ABS_Y | Axis::ABS_HAT0Y => [GamepadAction::Up, GamepadAction::Down],
                _ => return None,
            };
            let (least, greatest) =
                ranges.get(&axis).filter(|(least, greatest)| least < greatest)?;
            let value = (value as f32 - least) / (greatest - least) * 2.0 - 1.0;
            Some(DeviceEvent::Axis {
                is_stick: matches!(axis, Axis::ABS_X | Axis::ABS_Y),
                ends,
                value,
            })
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kernel_codes_become_device_events() {
        let ranges = Ranges::from([(Axis::ABS_Y, (0.0, 255.0)), (Axis::ABS_HAT0X, (-1.0, 1.0))]);
        let read = |kind, code, value| to_device_event(InputEvent::new(kind, code, value), &ranges);
        assert_eq!(read(1, 0x130, 1), Some(DeviceEvent::Pressed(GamepadAction::Accept)));
        assert_eq!(
            read(3, 0x01, 0),
            Some(DeviceEvent::Axis {
                is_stick: true,
                ends: [GamepadAction::Up, GamepadAction::Down],
                value: -1.0
            })
        );
        assert_eq!(
            read(3, 0x10, 1),
            Some(DeviceEvent::Axis {
                is_stick: false,
                ends: [GamepadAction::Left, GamepadAction::Right],
                value: 1.0
            })
        );
        assert_eq!([read(1, 0x130, 2), read(1, 28, 1), read(3, 0x02, 9)], [None; 3]);
    }
}
