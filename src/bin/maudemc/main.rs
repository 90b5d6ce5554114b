//! The `maudemc` command.

mod allocator;
mod nursery;

fn main() -> std::process::ExitCode {
    maudemc::command_line()
}
