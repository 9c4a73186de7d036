//! The playground: one page, and a `server` that tells it about programs.
//!
//! The page posts a program and the name of a pane. The server hands that to a `worker`, a process
//! of its own that fills the pane within small limits. Whatever a program does to its worker, the
//! server lives on.

mod http;
mod pane;
mod server;
mod worker;

pub use server::serve;
pub use worker::{WORKER_FLAG, work};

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
