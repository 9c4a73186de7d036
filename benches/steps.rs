//! How long a step takes in each primitive, beside a plain one.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::measure::{LAMBDAC, heading};
use crate::primitives::{Growth, WORKLOADS, Workload, command, endless, status_at_a_limit};

const STEPS: u64 = 5_000_000;
const SIZES: [usize; 3] = [256, 16_384, 1 << 20];
const SHOWN: usize = 8;

fn nanoseconds_per_step(folder: &Path, workload: &Workload, size: usize) -> f64 {
    fs::write(folder.join("main.lambda"), endless(workload, size, "()")).unwrap();
    let time = || {
        let mut run = Command::new(LAMBDAC);
        run.args([command(workload), "--no-native", "--max-steps", &STEPS.to_string(), "main.lambda"]);
        let started = Instant::now();
        let status = run.current_dir(folder).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status();
        assert_eq!(status.unwrap().code(), Some(status_at_a_limit(workload)), "{}", workload.3);
        started.elapsed().as_secs_f64() * 1e9 / STEPS as f64
    };
    time().min(time())
}

pub fn compare(folder: &Path) {
    let plain = nanoseconds_per_step(folder, &("", Growth::Slight, "1", "x + rounds"), 0);
    let slowest =
        |workload| SIZES.map(|size| nanoseconds_per_step(folder, workload, size)).into_iter().fold(0.0, f64::max);
    let mut times: Vec<_> = WORKLOADS.iter().map(|workload| (workload, slowest(workload))).collect();
    times.sort_by(|a, b| b.1.total_cmp(&a.1));
    heading(&["work", "on `x`", "a step", "to a plain step"]);
    for ((_, _, operand, work), time) in &times[..SHOWN] {
        println!("| `{work}` | `{operand}` | {time:.0} ns | {:.0} |", time / plain);
    }
    println!("\nThese are the slowest of {}. A plain step takes {plain:.1} ns.", times.len());
}
