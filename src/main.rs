//! The `lambdac` command.

fn main() -> std::process::ExitCode {
    lambdac::cli::main()
}
