//! The `lsc` command.

fn main() -> std::process::ExitCode {
    lsc::run_command()
}
