//! The `subtyper` program.

/// A command makes many small allocations, and the system's allocator took a fifth of the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    subtyper::main()
}
