//! Gives built tests their coverage counters, and reads those back from the harness's log.

use std::cell::Cell;
use std::io;
use std::sync::Arc;

use super::javascript::{self, EngineRun};
use super::{TestOptions, Tested};
use crate::types::Module;

/// [`javascript::test_as_javascript`], with the counts of the engine's last run. That has repeated all the tests of
/// earlier runs, but for those that ended one.
pub fn test_as_javascript(
    module: &Arc<Module>,
    options: &TestOptions,
    engine: impl Fn(&str, &str) -> io::Result<EngineRun>,
) -> io::Result<Tested> {
    let (counts, counters) = (Cell::new(Vec::new()), options.counters);
    let tested = javascript::test_as_javascript(module, options, |code, settings| {
        if counters.count() == 0 {
            return engine(code, settings);
        }
        let run = engine(&format!("const $counts = $counters({});\n{code}", counters.count()), settings)?;
        let logged = run.log.lines().rev().find_map(|line| serde_json::from_str(line.strip_prefix("counts ")?).ok());
        counts.set(logged.unwrap_or_default());
        Ok(run)
    })?;
    Ok(Tested { counts: counts.take(), ..tested })
}
