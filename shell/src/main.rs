//! The `tabshell` executable.

fn main() -> std::process::ExitCode {
    tabshell::main(&[])
}
