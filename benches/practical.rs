//! Programs of collections and text, beside CPython.
//!
//! The targets are set on `workloads/practical`. Those in `workloads/chores` show whether other
//! programs gain as much.

use std::path::Path;

use crate::measure::{Job, LAMBDAC, race_agreeing};
use crate::programs::{ROUNDS, prose, reading, table};

pub fn compare(folder: &Path) {
    let input = prose(folder);
    let commands = ["\"$0\" run work.lambda", "node work.mjs", "python3 work.py"];
    let columns = ["workload", "`run`", "Node", "CPython", "`run` to CPython", "Node to CPython"];
    table(folder, &["practical", "chores"], "py", &columns, |folder| {
        Job::new(folder, LAMBDAC, &["build", "work.lambda", "-o", "work.mjs"]).run();
        let times @ [run, node, python] =
            race_agreeing(ROUNDS, commands.map(|command| reading(folder, command, &input)));
        (times, [run / python, node / python])
    });
    let [run, node, python] = commands.map(|command| reading(&folder.join("words"), command, &input).megabytes());
    println!("\n`words` takes {run:.0} MB under `run`, {node:.0} MB under Node and {python:.0} MB under CPython.");
}
