//! Putting off a request to end the process, while it has temporary files to move or remove.

use std::sync::Mutex;

/// Held by work that must finish.
static WORKING: Mutex<()> = Mutex::new(());
/// Held by a signal from its arrival, so that no further work overtakes it.
static ENDING: Mutex<()> = Mutex::new(());

/// Runs `work`. After [`catch_signals`], a signal that comes meanwhile takes effect when it is done.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let working = WORKING.lock();
    let outcome = work();
    drop(working);
    drop(ENDING.lock());
    outcome
}

fn when_idle(end: impl FnOnce()) {
    let _held = (ENDING.lock(), WORKING.lock());
    end();
}

/// Leaves the signals to a thread of their own. It must be called before any other thread starts, for those
/// to inherit the mask. No handler is installed, so a signal ends the process with its usual status, and one that
/// is ignored, as under `nohup`, stays so.
#[cfg(unix)]
pub fn catch_signals() {
    use nix::sys::signal::{SigSet, SigmaskHow, Signal, raise};

    let all = [Signal::SIGHUP, Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTERM, Signal::SIGXFSZ];
    let signals = SigSet::from_iter(all);
    let Ok(before) = signals.thread_swap_mask(SigmaskHow::SIG_BLOCK) else { return };
    let relay = move || {
        while let Ok(signal) = signals.wait() {
            when_idle(|| _ = raise(signal).and(before.thread_set_mask()).and(signals.thread_block()));
        }
    };
    if std::thread::Builder::new().spawn(relay).is_err() {
        _ = before.thread_set_mask();
    }
}

/// Makes Ctrl-C wait for the work in hand.
#[cfg(not(unix))]
pub fn catch_signals() {
    /// Windows' `STATUS_CONTROL_C_EXIT`.
    const INTERRUPTED: i32 = 0xC000_013A_u32.cast_signed();
    _ = ctrlc::set_handler(|| when_idle(|| std::process::exit(INTERRUPTED)));
}
