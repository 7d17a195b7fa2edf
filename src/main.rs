//! The `unravel` command.

fn main() -> std::process::ExitCode {
    unravel_ccs::main()
}
