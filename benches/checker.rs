//! How fast `check` and `build` are, and how quickly lambdac starts.

use std::fs;
use std::path::Path;

use crate::measure::{Job, LAMBDAC, benches, heading, race};

const FILES: usize = 5000;
const SHARED_MODULES: usize = 10;

/// A well-typed program of about so many lines, in `lambda` or in `ml`.
pub fn large_program(language: &str, lines: usize) -> String {
    String::from_utf8(Job::new(&benches(), "python3", &["large_program.py", language, &lines.to_string()]).run().stdout)
        .unwrap()
}

fn exported(program: &str) -> String {
    format!("\n{program}").replace("\nlet ", "\npub let ")
}

/// Small files in fifty folders, each importing two of a few shared modules. Some have a warning,
/// so that there is output to compare.
fn write_folder(folder: &Path) {
    let body = large_program("lambda", 40);
    fs::create_dir_all(folder.join("shared")).unwrap();
    (0..SHARED_MODULES)
        .for_each(|index| fs::write(folder.join(format!("shared/m{index}.lambda")), exported(&body)).unwrap());
    for index in 0..FILES {
        let (own, [a, b]) =
            (folder.join(format!("part{}", index % 50)), [index % SHARED_MODULES, index / 7 % SHARED_MODULES]);
        let unused = if index % 100 == 0 { "let spare = 0 in " } else { "" };
        let text = format!(
            "import \"../shared/m{a}.lambda\" as a;\nimport \"../shared/m{b}.lambda\" as b;\n{body}{unused}a.step1 (b.step2 {index})\n"
        );
        fs::create_dir_all(&own).unwrap();
        fs::write(own.join(format!("file{index}.lambda")), text).unwrap();
    }
}

pub fn compare(folder: &Path) {
    let large = large_program("lambda", 100_000);
    let files = [
        ("exported.lambda", exported(&large)),
        ("large.lambda", large),
        ("huge.lambda", large_program("lambda", 1_000_000)),
        ("large.ml", large_program("ml", 100_000)),
        ("one.ml", "let one = succ 0\n".to_owned()),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    write_folder(&folder.join("many"));
    let lambdac = |arguments: &[&str]| Job::new(folder, LAMBDAC, arguments);

    let mut jobs = [
        lambdac(&["check", "large.lambda"]),
        Job::new(folder, "ocamlc", &["-w", "-a", "-stop-after", "typing", "-c", "large.ml"]),
        lambdac(&["check", "huge.lambda"]),
        lambdac(&["build", "exported.lambda", "-o", "exported.mjs"]),
    ];
    let [check, ocaml, huge, build] = race(5, &mut jobs).map(|timing| timing.seconds);
    let [memory, ocaml_memory, huge_memory] = [0, 1, 2].map(|index| jobs[index].megabytes());
    let [start, ocaml_start] =
        race(200, &mut [lambdac(&["run", "-e", "succ 0"]), Job::new(folder, "ocamlc", &["-i", "one.ml"])])
            .map(|timing| timing.seconds * 1e3);
    let [one, two] = race(15, &mut ["1", "2"].map(|threads| lambdac(&["check", "--jobs", threads, "many"])));
    assert!(one.output == two.output, "the report depends on the number of threads");
    let (one, two) = (one.seconds, two.seconds);

    heading(&["what", "against", "target", "measured", "ours", "theirs"]);
    let row = |what, against, target, [measured, ours, theirs]: [String; 3]| {
        println!("| {what} | {against} | {target} | {measured} | {ours} | {theirs} |")
    };
    let usage = |seconds: f64, megabytes: f64| format!("{seconds:.2} s, {megabytes:.0} MB");
    let seconds = |seconds: f64| format!("{seconds:.2} s");
    let faster = format!("{:.1} times as fast", ocaml / check);
    row(
        "`check`, 100,000 lines",
        "`ocamlc -stop-after typing`",
        "25 times as fast, 150 MB",
        [faster, usage(check, memory), usage(ocaml, ocaml_memory)],
    );
    let growth = format!("{:.1} times the time, {:.1} the memory", huge / check, huge_memory / memory);
    row(
        "`check`, 1,000,000 lines",
        "itself at 100,000",
        "at most 12 times",
        [growth, usage(huge, huge_memory), usage(check, memory)],
    );
    row(
        "`build`, 100,000 lines, all exported",
        "our `check`",
        "at most 6 times",
        [format!("{:.1} times", build / check), seconds(build), seconds(check)],
    );
    row(
        "`run -e 'succ 0'`",
        "`ocamlc -i`, one line",
        "at most 0.5",
        [format!("{:.2}", start / ocaml_start), format!("{start:.1} ms"), format!("{ocaml_start:.1} ms")],
    );
    row(
        "`check`, 5,000 files, 2 threads",
        "itself on 1",
        "1.7 times as fast",
        [format!("{:.2} times as fast", one / two), seconds(two), seconds(one)],
    );
}

pub fn compare_edit(folder: &Path) {
    let file = folder.join("edited.lambda");
    fs::write(&file, large_program("lambda", 10_000)).unwrap();
    let [check] =
        race(20, &mut [Job::new(folder, LAMBDAC, &["check", "edited.lambda"])]).map(|timing| timing.seconds * 1e3);
    let edit = crate::lsp::edit_seconds(Path::new(LAMBDAC), &file) * 1e3;
    heading(&["what", "against", "target", "measured", "ours", "theirs"]);
    println!(
        "| an edit to 10,000 lines, until its diagnostics | `check` | at most 1.5 | {:.2} | {edit:.0} ms | {check:.0} ms |",
        edit / check
    );
}
