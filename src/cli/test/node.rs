//! Running built tests under Node.

use std::io;

use crate::driver::EngineRun;
use crate::system;

/// Runs `code` under `harness.js`, which reads `settings`.
pub fn run(code: &str, settings: &str, mebibytes: usize) -> io::Result<EngineRun> {
    system::in_temporary_folder(|folder| {
        let [harness, program, log] = ["harness.mjs", "program.mjs", "log"].map(|name| folder.join(name));
        for (path, text) in [(&harness, include_str!("harness.js")), (&program, code), (&log, "")] {
            system::write(path, text.as_bytes())?;
        }
        let arguments = [format!("--max-old-space-size={mebibytes}").into(), harness.into(), settings.into()];
        let complaint = String::from_utf8_lossy(&system::run_node(&arguments)?).into_owned();
        Ok(EngineRun { log: String::from_utf8_lossy(&system::read(&log, u32::MAX.into())?).into_owned(), complaint })
    })
}
