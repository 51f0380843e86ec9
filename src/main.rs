//! The `subtyper` program.

fn main() -> std::process::ExitCode {
    subtyper::main()
}
