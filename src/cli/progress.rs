//! The progress bar of a long check.

use std::io::IsTerminal;
use std::sync::mpsc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// How long a check runs before it shows its progress.
const PATIENCE: Duration = Duration::from_millis(300);

/// Runs `work`, which counts its files, with a progress bar if it takes long and someone is watching.
pub fn with_progress<T>(files: usize, work: impl FnOnce(&(dyn Fn() + Sync)) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work(&|| ());
    }
    let style = ProgressStyle::with_template("{spinner} Checking {pos}/{len} {wide_bar}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = &ProgressBar::with_draw_target(Some(files as u64), ProgressDrawTarget::hidden()).with_style(style);
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            if finished.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(Duration::from_millis(100));
                _ = finished.recv();
                bar.finish_and_clear();
            }
        });
        let _until_done = working;
        work(&|| bar.inc(1))
    })
}
