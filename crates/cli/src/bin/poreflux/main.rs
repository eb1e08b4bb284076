//! The `poreflux` program: the library's command, and what only a whole process may do.

mod allocator;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod loading;

fn main() -> std::process::ExitCode {
    poreflux_cli::run(std::env::args_os()).into()
}
