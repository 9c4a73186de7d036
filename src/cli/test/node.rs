//! Running built tests under Node.

use std::process::{Command, Stdio};
use std::{fs, io};

use crate::driver::EngineRun;

/// Runs `code` under `harness.js`, which reads `settings`.
pub fn run(code: &str, settings: &str, mebibytes: usize) -> io::Result<EngineRun> {
    let folder = tempfile::tempdir()?;
    let [harness, program, log] = ["harness.mjs", "program.mjs", "log"].map(|name| folder.path().join(name));
    fs::write(&harness, include_str!("harness.js"))?;
    fs::write(program, code)?;
    fs::write(&log, "")?;
    let mut node = Command::new("node");
    node.arg(format!("--max-old-space-size={mebibytes}")).arg(harness).arg(settings);
    let complaint = String::from_utf8_lossy(&node.stdin(Stdio::null()).output()?.stderr).into_owned();
    Ok(EngineRun { log: String::from_utf8_lossy(&fs::read(log)?).into_owned(), complaint })
}
