//! How time grows with the size of a program: tenfold, if it is linear.

use std::fs;
use std::path::Path;

use crate::measure::{Job, LAMBDAC, heading, race};
use crate::shapes::SHAPES;

const SMALL: usize = 4000;

pub fn compare(folder: &Path) {
    heading(&["n", "command", "4,000", "40,000", "ratio"]);
    for (what, command, program) in SHAPES {
        let mut jobs = [SMALL, 10 * SMALL].map(|count| {
            let file = format!("{count}.lambda");
            fs::write(folder.join(&file), program(count)).unwrap();
            Job::new(folder, LAMBDAC, &[command, &file])
        });
        let [small, large] = race(5, &mut jobs).map(|timing| timing.seconds * 1e3);
        println!("| {what} | `{command}` | {small:.0} ms | {large:.0} ms | {:.1} |", large / small);
    }
}
