//! Runs commands against each other.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

pub const LAMBDAC: &str = env!("CARGO_BIN_EXE_lambdac");

pub fn benches() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches")
}

/// A command that must succeed.
pub struct Job(Command);

impl Job {
    pub fn new(folder: &Path, program: impl AsRef<OsStr>, arguments: &[&str]) -> Self {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(folder);
        Self(command)
    }

    pub fn run(&mut self) -> Output {
        self.attempt().unwrap_or_else(|reason| panic!("{:?}: {reason}", self.0))
    }

    /// `Err` is why it failed.
    pub fn attempt(&mut self) -> Result<Output, String> {
        let output = self.0.output().map_err(|error| error.to_string())?;
        if output.status.success() { Ok(output) } else { Err(String::from_utf8_lossy(&output.stderr).into_owned()) }
    }

    /// The most memory that it has resident, in MB, by GNU `time`.
    pub fn megabytes(&self) -> f64 {
        let mut timed = Command::new("time");
        timed.args(["-f", "%M"]).arg(self.0.get_program()).args(self.0.get_args());
        self.0.get_current_dir().into_iter().for_each(|folder| _ = timed.current_dir(folder));
        let report = String::from_utf8(Self(timed).run().stderr).unwrap();
        report.lines().last().unwrap().parse::<f64>().unwrap() * 1024.0 / 1e6
    }
}

/// The least wall time of a job, and all that it printed.
pub struct Timing {
    pub seconds: f64,
    pub output: Output,
}

/// A slow spell of the machine can outlast a few rounds of short jobs.
const SHORTEST_RACE: Duration = Duration::from_secs(20);

/// Runs the jobs in turn, at least `rounds` times over, so that a slow spell hits them all.
pub fn race<const N: usize>(rounds: usize, jobs: &mut [Job; N]) -> [Timing; N] {
    let time = |job: &mut Job| {
        let started = Instant::now();
        Timing { output: job.run(), seconds: started.elapsed().as_secs_f64() }
    };
    let started = Instant::now();
    let mut best = jobs.each_mut().map(time);
    for _ in (1..).take_while(|&round| round < rounds || started.elapsed() < SHORTEST_RACE) {
        jobs.iter_mut().zip(&mut best).for_each(|(job, best)| best.seconds = best.seconds.min(time(job).seconds));
    }
    best
}

/// The times of jobs that must all print the same.
pub fn race_agreeing<const N: usize>(rounds: usize, mut jobs: [Job; N]) -> [f64; N] {
    let timings = race(rounds, &mut jobs);
    for (timing, job) in timings.iter().zip(&jobs) {
        assert!(timing.output.stdout == timings[0].output.stdout, "{:?} disagrees with {:?}", job.0, jobs[0].0);
    }
    timings.map(|timing| timing.seconds)
}

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

pub fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
