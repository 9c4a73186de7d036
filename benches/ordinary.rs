//! Ordinary programs of about 150 lines, on which the targets of speed are set; and programs that once were many times
//! slower on one back end than on the other.

use std::fs;
use std::path::Path;

use crate::measure::{Job, LAMBDAC, benches, geometric_mean, heading, race_agreeing};
use crate::programs::{ROUNDS, build_with_js_of_ocaml, build_with_rescript, workloads};

pub fn compare(folder: &Path) {
    heading(&[
        "program",
        "`run`",
        "`ocamlopt`",
        "ratio",
        "JavaScript",
        "js_of_ocaml",
        "ReScript",
        "to the faster peer",
    ]);
    let mut all_ratios = Vec::new();
    for (name, folder) in workloads(folder, "real", &["lambda", "ml"]) {
        Job::new(&folder, "ocamlopt", &["work.ml", "-o", "native"]).run();
        Job::new(&folder, LAMBDAC, &["build", "work.lambda", "-o", "work.mjs"]).run();
        build_with_js_of_ocaml(&folder);
        let [run, native, ours, jsoo] = [
            Job::new(&folder, LAMBDAC, &["run", "work.lambda"]),
            Job::new(&folder, folder.join("native"), &[]),
            Job::new(&folder, "node", &["work.mjs"]),
            Job::new(&folder, "node", &["jsoo.cjs"]),
        ];
        // ReScript lacks parts of OCaml's library.
        let ([run, native, ours, jsoo], rescript) = if build_with_rescript(&folder) {
            let rescript = Job::new(&folder, "node", &["rescript.cjs"]);
            let [times @ .., rescript] = race_agreeing(ROUNDS, [run, native, ours, jsoo, rescript]);
            (times, Some(rescript))
        } else {
            (race_agreeing(ROUNDS, [run, native, ours, jsoo]), None)
        };
        let ratios @ [to_native, to_peer] = [run / native, ours / rescript.unwrap_or(jsoo).min(jsoo)];
        let rescript = rescript.map(|seconds| format!("{seconds:.2} s ")).unwrap_or_default();
        println!(
            "| {name} | {run:.2} s | {native:.2} s | {to_native:.2} | {ours:.2} s | {jsoo:.2} s | {rescript}| {to_peer:.2} |"
        );
        all_ratios.push(ratios);
    }
    let [to_native, to_peer] = [0, 1].map(|column| geometric_mean(all_ratios.iter().map(|ratios| ratios[column])));
    println!("| **geometric mean** | | | **{to_native:.2}** | | | | **{to_peer:.2}** |");
}

/// These have no twins, so each back end is the other's peer.
pub fn compare_cliffs(folder: &Path) {
    heading(&["program", "`run`", "Node", "the slower to the faster"]);
    let row = |name: &str, main: &Path, input: &Path| {
        let [main, input] = [main, input].map(|path| path.to_string_lossy());
        Job::new(folder, LAMBDAC, &["build", &main, "-o", "work.mjs"]).run();
        let jobs = ["\"$0\" run \"$1\"", "node work.mjs"].map(|command| {
            Job::new(folder, "sh", &["-c", &format!("exec {command} < \"$2\""), LAMBDAC, &main, &input])
        });
        let [run, node] = race_agreeing(ROUNDS, jobs);
        println!("| {name} | {run:.2} s | {node:.2} s | {:.1} |", run.max(node) / run.min(node));
    };
    let nothing = folder.join("nothing");
    fs::write(&nothing, "").unwrap();
    for (name, own) in workloads(folder, "cliffs", &["lambda"]) {
        row(&name, &own.join("work.lambda"), &nothing);
    }
    row("the TPL interpreter", &benches().join("../examples/tpl/main.lambda"), &benches().join("workloads/primes.tpl"));
}
