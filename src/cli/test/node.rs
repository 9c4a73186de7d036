//! Running built tests under Node. All goes through pipes, so an interrupted run leaves no file behind.

use std::io;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::driver::EngineRun;
use crate::system;

/// Runs `code` under `harness.js`, which is given `settings`.
pub fn run(code: &str, settings: &str, mebibytes: usize) -> io::Result<EngineRun> {
    let harness = utf8_percent_encode(include_str!("harness.js"), NON_ALPHANUMERIC);
    let module =
        format!("import {{ $harness }} from \"data:text/javascript,{harness}\"; $harness({settings});\n{code}");
    let arguments = [&format!("--max-old-space-size={mebibytes}"), "--input-type=module"];
    let (log, errors) = system::run_node(&arguments, module.as_bytes())?;
    // The harness's heartbeats are NUL bytes.
    Ok(EngineRun { log, complaint: errors.replace('\0', "") })
}
