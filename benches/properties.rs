//! Many cases of one property, beside fast-check under Node. Each side draws its lists as it does by default.

use std::path::Path;

use crate::measure::{Job, LAMBDAC, benches, heading, race};
use crate::programs::ROUNDS;

const CASES: &str = "100000";

pub fn compare(folder: &Path) {
    let copy = "cp \"$0\"/workloads/properties/* . && ln -s \"$0\"/peers/node_modules .";
    Job::new(folder, "sh", &["-c", copy, benches().to_str().unwrap()]).run();
    let mut jobs = [
        Job::new(folder, LAMBDAC, &["test", "sorting.lambda", "--cases", CASES]),
        Job::new(folder, LAMBDAC, &["test", "sorting.lambda", "--cases", CASES, "--target", "js"]),
        Job::new(folder, "node", &["sorting.mjs", CASES]),
    ];
    let [run, built, peer] = race(ROUNDS, &mut jobs).map(|timing| timing.seconds);
    heading(&["lambdac", "against", "ratio", "ours", "theirs"]);
    for (name, own) in [("`test`", run), ("`test --target js`", built)] {
        println!("| {name} | fast-check | {:.2} | {own:.2} s | {peer:.2} s |", own / peer);
    }
}
