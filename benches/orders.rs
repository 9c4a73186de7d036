//! A batch of orders, as JSON lines, beside the same rules written by hand in Python and in JavaScript.

use std::path::Path;

use crate::measure::{Job, LAMBDAC, benches, heading, race_agreeing};
use crate::programs::{ROUNDS, reading};

pub fn compare(folder: &Path) {
    let copy = "cp \"$0\"/* . && python3 make.py 200000 1 > orders.jsonl
        for _ in 0 1 2 3 4 5 6 7 8 9; do cat orders.jsonl; done > tenfold.jsonl";
    Job::new(folder, "sh", &["-c", copy, benches().join("workloads/orders").to_str().unwrap()]).run();
    Job::new(folder, LAMBDAC, &["build", "orders.lambda", "-o", "built.mjs"]).run();
    let commands = ["\"$0\" run orders.lambda", "python3 orders.py", "node built.mjs", "node orders.mjs"];
    let job = |command, input| reading(folder, command, &folder.join(input));
    let [run, python, built, by_hand] = race_agreeing(ROUNDS, commands.map(|command| job(command, "orders.jsonl")));
    heading(&["lambdac", "against", "ratio", "ours", "theirs"]);
    println!("| `run` | CPython | {:.2} | {run:.2} s | {python:.2} s |", run / python);
    println!("| built, under Node | JavaScript by hand | {:.2} | {built:.2} s | {by_hand:.2} s |", built / by_hand);
    let [once, tenfold] = ["orders.jsonl", "tenfold.jsonl"].map(|input| job(commands[0], input).megabytes());
    println!("\n`run` takes {once:.0} MB, and {tenfold:.0} MB for ten times the input.");
}
