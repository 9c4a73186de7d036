//! Programs of collections and text, beside CPython.
//!
//! The targets are set on `workloads/practical`. Those in `workloads/chores` show whether other
//! programs gain as much.

use std::fs;
use std::path::Path;

use crate::measure::{Job, LAMBDAC, benches, race_agreeing};
use crate::programs::{ROUNDS, table};

pub fn compare(folder: &Path) {
    let input = folder.join("prose.txt");
    fs::write(&input, Job::new(&benches(), "python3", &["prose.py"]).run().stdout).unwrap();
    let reading = |folder: &Path, command: &str| {
        Job::new(folder, "sh", &["-c", &format!("exec {command} < \"$1\""), LAMBDAC, &input.to_string_lossy()])
    };
    let commands = ["\"$0\" run work.lambda", "node work.mjs", "python3 work.py"];
    let columns = ["workload", "`run`", "Node", "CPython", "`run` to CPython", "Node to CPython"];
    table(folder, ["practical", "chores"], "py", &columns, |folder| {
        Job::new(folder, LAMBDAC, &["build", "work.lambda", "-o", "work.mjs"]).run();
        let times @ [run, node, python] = race_agreeing(ROUNDS, commands.map(|command| reading(folder, command)));
        (times, [run / python, node / python])
    });
    let [run, node, python] = commands.map(|command| reading(&folder.join("words"), command).megabytes());
    println!("\n`words` takes {run:.0} MB under `run`, {node:.0} MB under Node and {python:.0} MB under CPython.");
}
