//! How fast programs run, in the evaluator, as JavaScript and in the normaliser.
//!
//! The targets are set on the ordinary programs of `workloads/real`, which `ordinary` measures. The small ones of `main`,
//! `practical` and `more` each show one kind of work.

use std::fs;
use std::path::{Path, PathBuf};

use crate::checker::large_program;
use crate::measure::{Job, LAMBDAC, benches, geometric_mean, heading, race_agreeing};
use crate::peers::rescript;

pub const ROUNDS: usize = 5;

/// The name of each workload of a set, and a new folder that has its files as `work` with these `extensions`.
pub fn workloads(folder: &Path, set: &str, extensions: &[&str]) -> Vec<(String, PathBuf)> {
    let mut sources: Vec<_> =
        fs::read_dir(benches().join("workloads").join(set)).unwrap().map(|entry| entry.unwrap().path()).collect();
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "lambda"));
    sources.sort();
    let copy = |source: PathBuf| {
        let name = source.file_stem().unwrap().display().to_string();
        let own = folder.join(&name);
        fs::create_dir(&own).unwrap();
        for extension in extensions {
            fs::copy(source.with_extension(extension), own.join("work").with_extension(extension)).unwrap();
        }
        (name, own)
    };
    sources.into_iter().map(copy).collect()
}

/// Prints a table with a row of `TIMES` times and two ratios for each workload. `measure` is run in
/// a folder that holds `work.lambda`, and its twin with the extension `peer`.
pub fn table<const TIMES: usize>(
    folder: &Path,
    sets: &[&str],
    peer: &str,
    columns: &[&str],
    measure: impl Fn(&Path) -> ([f64; TIMES], [f64; 2]),
) {
    heading(columns);
    for set in sets {
        let mut all_ratios = Vec::new();
        for (name, own) in workloads(folder, set, &["lambda", peer]) {
            let (times, ratios) = measure(&own);
            let cells: String = times.map(|seconds| format!(" {seconds:.2} s |")).concat()
                + &ratios.map(|ratio| format!(" {ratio:.2} |")).concat();
            println!("| {name} |{cells}");
            all_ratios.push(ratios);
        }
        let means = [0, 1]
            .map(|column| format!(" **{:.2}** |", geometric_mean(all_ratios.iter().map(|ratios| ratios[column]))));
        println!("| **geometric mean, `{set}`** |{}{}", " |".repeat(TIMES), means.concat());
    }
}

pub fn compare_run(folder: &Path) {
    let input = prose(folder);
    let columns =
        ["workload", "`run`", "`--no-native`", "`ocamlopt`", "`run` to `ocamlopt`", "`--no-native` to `ocamlopt`"];
    table(folder, &["main", "practical", "more"], "ml", &columns, |folder| {
        Job::new(folder, "ocamlopt", &["work.ml", "-o", "native"]).run();
        let commands = ["\"$0\" run work.lambda", "\"$0\" run work.lambda --no-native", "./native"];
        let times @ [ours, alone, peer] =
            race_agreeing(ROUNDS, commands.map(|command| reading(folder, command, &input)));
        (times, [ours / peer, alone / peer])
    });

    fs::write(folder.join("once.lambda"), large_program("lambda", 100_000)).unwrap();
    println!();
    heading(&["where nothing gets hot", "`run`", "`--no-native`", "ratio"]);
    for (what, rounds, program) in [
        ("`run -e 'succ 0'`", 200, &["-e", "succ 0"][..]),
        ("100,000 lines that each run once", ROUNDS, &["once.lambda"]),
    ] {
        let jobs =
            [&[][..], &["--no-native"]].map(|flags| Job::new(folder, LAMBDAC, &[&["run"], program, flags].concat()));
        let [ours, alone] = race_agreeing(rounds, jobs).map(|seconds| seconds * 1e3);
        println!("| {what} | {ours:.1} ms | {alone:.1} ms | {:.2} |", ours / alone);
    }
}

/// Writes the text that workloads read, and gives its path.
pub fn prose(folder: &Path) -> PathBuf {
    let path = folder.join("prose.txt");
    fs::write(&path, Job::new(&benches(), "python3", &["prose.py"]).run().stdout).unwrap();
    path
}

/// A command for the shell, in which `$0` is lambdac.
pub fn reading(folder: &Path, command: &str, input: &Path) -> Job {
    Job::new(folder, "sh", &["-c", &format!("exec {command} < \"$1\""), LAMBDAC, &input.to_string_lossy()])
}

pub fn compare_javascript(folder: &Path) {
    let columns = [
        "workload",
        "lambdac",
        "`--no-stack-safe`",
        "ReScript",
        "js_of_ocaml",
        "to the faster peer",
        "to `--no-stack-safe`",
    ];
    table(folder, &["main", "more"], "ml", &columns, |folder| {
        Job::new(folder, LAMBDAC, &["build", "work.lambda", "-o", "default.mjs"]).run();
        Job::new(folder, LAMBDAC, &["build", "work.lambda", "--no-stack-safe", "-o", "bare.mjs"]).run();
        assert!(build_with_rescript(folder), "ReScript refuses the twin in {}", folder.display());
        build_with_js_of_ocaml(folder);
        let jobs =
            ["default.mjs", "bare.mjs", "rescript.cjs", "jsoo.cjs"].map(|module| Job::new(folder, "node", &[module]));
        let times @ [ours, bare, rescript, jsoo] = race_agreeing(ROUNDS, jobs);
        (times, [ours / rescript.min(jsoo), ours / bare])
    });
}

/// Compiles `work.ml` to `rescript.cjs`, and gives whether that worked.
pub fn build_with_rescript(folder: &Path) -> bool {
    let Ok(output) = Job::new(folder, "node", &[&rescript().join("bsc").to_string_lossy(), "work.ml"]).attempt() else {
        return false;
    };
    let runtime = format!("require(\"{}/", rescript().display());
    let module = String::from_utf8(output.stdout).unwrap().replace("require(\"rescript/", &runtime);
    fs::write(folder.join("rescript.cjs"), module).unwrap();
    true
}

/// Compiles `work.ml` to `jsoo.cjs`.
pub fn build_with_js_of_ocaml(folder: &Path) {
    Job::new(folder, "ocamlc", &["work.ml", "-o", "work.byte"]).run();
    Job::new(folder, "js_of_ocaml", &["--opt", "3", "work.byte", "-o", "jsoo.cjs"]).run();
}

pub fn compare_normalize(folder: &Path) {
    let sources = benches().join("normalize");
    fs::copy(sources.join("normalize.ml"), folder.join("peer.ml")).unwrap();
    Job::new(folder, "ocamlopt", &["-O3", "peer.ml", "-o", "peer"]).run();
    heading(&["workload", "`normalize`", "`ocamlopt`", "ratio"]);
    for name in ["numeral", "tree"] {
        let ours = Job::new(&sources, LAMBDAC, &["normalize", "--de-bruijn", &format!("{name}.lambda")]);
        let peer = Job::new(folder, "sh", &["-c", &format!("ulimit -s unlimited && exec ./peer {name}")]);
        let [ours, peer] = race_agreeing(ROUNDS, [ours, peer]);
        println!("| {name} | {ours:.2} s | {peer:.2} s | {:.2} |", ours / peer);
    }
}
