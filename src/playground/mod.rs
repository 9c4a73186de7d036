//! The playground: one page, and a `server` that tells it about programs.
//!
//! The page posts a program and the name of a pane. The server hands that to a `worker`, a process
//! of its own that fills the pane within small limits. Whatever a program does to its worker, the
//! server lives on. In the static playground, `npm/playground` stands for the server.

#[cfg(not(target_family = "wasm"))]
mod http;
mod pane;
#[cfg(not(target_family = "wasm"))]
mod server;
#[cfg(not(target_family = "wasm"))]
mod worker;

#[cfg(target_family = "wasm")]
pub use pane::answer;
#[cfg(not(target_family = "wasm"))]
pub use {server::serve, worker::work};

/// The flag of `lambdac playground` that makes it a worker.
pub const WORKER_FLAG: &str = "worker";

/// The limits on a program. `docs/playground.md` explains them to users.
mod limits {
    use std::time::Duration;

    pub const SOURCE_BYTES: usize = 64 * 1024;
    /// JSON takes up to six bytes for one of the source.
    pub const REQUEST_BYTES: usize = 6 * SOURCE_BYTES + 1024;
    pub const OUTPUT_BYTES: usize = 256 * 1024;
    pub const MEBIBYTES: usize = 128;
    pub const RUN_STEPS: u64 = 20_000_000;
    pub const NORMALIZE_STEPS: u64 = 1_000_000;
    pub const TRACE_STEPS: u64 = 500;
    pub const TIME: Duration = Duration::from_secs(10);
    /// How many programs are worked on at once. Others wait their turn.
    pub const WORKERS: usize = 4;
}
