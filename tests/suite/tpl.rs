//! The interpreter in `examples/tpl`, as a fixed program of real size for every way of running one.

use crate::support::{Finished, Project, files_under, read};

const MAIN: &str = "examples/tpl/main.lambda";

/// The interpreter, built in each way that [`in_every_mode`] needs.
fn interpreter() -> Project {
    let project = Project::new().with_copy_of("examples/tpl");
    project.lambdac(&["build", MAIN, "-o", "tpl.mjs"]).succeeds();
    project.lambdac(&["build", MAIN, "-o", "unoptimized.mjs", "--no-optimize"]).succeeds();
    project
}

fn in_every_mode(project: &Project, program: &str) -> [Finished; 6] {
    project.write("program.tpl", program);
    let modes = [
        format!("lambdac run {MAIN}"),
        format!("lambdac run --no-optimize {MAIN}"),
        format!("lambdac run --stress-heap 5000 {MAIN}"),
        format!("lambdac run --stress-native 0 {MAIN}"),
        "node tpl.mjs".to_owned(),
        "node unoptimized.mjs".to_owned(),
    ];
    modes.map(|command| project.shell(&format!("{command} < program.tpl")))
}

#[test]
fn samples_print_what_their_comments_say() {
    let (project, samples) = (interpreter(), files_under("examples/tpl/samples"));
    assert!(samples.len() >= 5);
    for program in samples.into_iter().map(read) {
        let comments = program.lines().filter_map(|line| Some(line.split_once("--> ")?.1));
        let expected: String = comments.flat_map(|lines| lines.split("; ")).map(|line| format!("{line}\n")).collect();
        for finished in in_every_mode(&project, &program) {
            finished.prints(&expected);
        }
    }
}

#[test]
fn a_mistake_gets_one_line() {
    let project = interpreter();
    for (program, printed, line) in [
        ("print 1\nx := (2 +\n", "", "line 3, column 1: expected an expression, found the end of the program\n"),
        ("print 1\nprint é", "1\n", "line 2, column 7: unknown name `é`\n"),
        ("f x := x * 'a'\nmap f [1]", "", "line 1, column 10: `*` needs two numbers, but got a number and a string\n"),
    ] {
        for finished in in_every_mode(&project, program) {
            assert_eq!((finished.status, &*finished.stdout, &*finished.stderr), (Some(3), printed, line));
        }
    }
}

#[test]
fn recursion_is_as_deep_as_memory_allows() {
    let project = interpreter().with_input("count n := if (n = 0) 0 else (1 + count (n - 1))\ncount 100000");
    project.lambdac(&["run", MAIN]).prints("100000\n");
    project.node(&["tpl.mjs"]).prints("100000\n");
}
