//! What `lambdac test --coverage` costs, on workloads whose last line is made into a test.

use std::fs;
use std::path::Path;

use crate::measure::{Job, LAMBDAC, race_agreeing};
use crate::programs::{ROUNDS, table};

pub fn compare(folder: &Path) {
    let columns =
        ["workload", "`test`", "`--coverage`", "`--target js`", "with `--coverage`", "ratio", "ratio in Node"];
    table(folder, &["main", "more"], "ml", &columns, |folder| {
        let source = fs::read_to_string(folder.join("work.lambda")).unwrap();
        let (definitions, result) = source.trim_end().rsplit_once('\n').unwrap();
        fs::write(folder.join("work.lambda"), format!("{definitions}\ntest \"result\" (print ({result}));\n")).unwrap();
        let ways: [&[&str]; 4] = [&[], &["--coverage"], &["--target", "js"], &["--target", "js", "--coverage"]];
        let jobs = ways.map(|flags| Job::new(folder, LAMBDAC, &[&["test", "work.lambda"], flags].concat()));
        let times @ [plain, counted, node, counted_in_node] = race_agreeing(ROUNDS, jobs);
        (times, [counted / plain, counted_in_node / node])
    });
}
