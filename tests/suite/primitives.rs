//! Every primitive against the limits, from the one list in `benches/primitives.rs`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::support::{LAMBDAC, Project, repository};
use crate::workloads::{Growth, WORKLOADS, Workload, command, endless, status_at_a_limit};

#[test]
fn every_primitive_has_a_workload() {
    let source = std::fs::read_to_string(repository().join("src/ir/primitive/table.rs")).unwrap();
    let table = source.lines().skip_while(|line| !line.starts_with("primitives!"));
    let rows = table.filter_map(|line| line.strip_prefix("    ")).filter(|row| row.starts_with(char::is_uppercase));
    let names: Vec<&str> = rows.filter_map(|row| row.split(['(', ' ']).next()).collect();
    assert!(names.contains(&"Concat"), "{names:?}");
    for name in names {
        assert!(WORKLOADS.iter().any(|workload| workload.0 == name), "{name} needs a row in benches/primitives.rs");
    }
}

/// How many rounds fit in so many steps.
fn rounds(workload: &Workload, size: usize, steps: usize, flags: &str) -> usize {
    let project = Project::of(endless(workload, size, "print \"round\""));
    let command = command(workload);
    let stopped = project.shell(&format!("lambdac {command} --max-steps {steps} {flags} main.lambda"));
    let stopped = stopped.exits(status_at_a_limit(workload));
    assert!(stopped.stderr.contains("E0704") || stopped.stdout.contains("E0704"), "{}", workload.3);
    match command {
        "run" => stopped.stdout.lines().filter(|line| *line == "round").count(),
        _ => stopped.stderr.rsplit("Ran ").next().unwrap().split(' ').next().unwrap().parse().unwrap(),
    }
}

#[test]
fn steps_follow_the_growth_of_each_primitive_and_are_the_same_in_both_tiers() {
    for workload @ (_, growth, operand, work) in WORKLOADS {
        let [small, large] = [1024, 16_384].map(|size| rounds(workload, size, 100_000, "--no-native"));
        let follows = if *growth == Growth::Slight { 2 * large > small } else { 2 * large < small };
        assert!(follows, "`{work}` on `{operand}` went from {small} rounds to {large}");
        assert_eq!(rounds(workload, 1024, 100_000, "--stress-native 0"), small, "`{work}` on `{operand}`");
    }
}

#[test]
#[ignore = "slow"]
fn no_primitive_takes_more_memory_than_the_limit() {
    for workload in WORKLOADS {
        for mebibytes in [3, 7, 15] {
            let project = Project::of(endless(workload, mebibytes << 20, "()"));
            let run = format!("lambdac {} --max-steps 1500000 --max-memory 64 main.lambda", command(workload));
            // Past the cap an allocation fails, and most of those abort the process.
            let stopped = project.shell(&format!("ulimit -d 110000; ulimit -t 100; exec {run} > /dev/null"));
            let (status, (_, _, operand, work)) = (Some(status_at_a_limit(workload)), workload);
            assert_eq!(stopped.status, status, "`{work}` on `{operand}`: {}", stopped.stderr);
        }
    }
}

/// The first line of a program that never ends.
fn first_line(source: &str) -> String {
    let project = Project::of(source);
    let mut run = Command::new(LAMBDAC);
    run.arg("run").arg(project.path("main.lambda")).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = run.spawn().unwrap();
    let (output, (sender, receiver)) = (child.stdout.take().unwrap(), mpsc::channel());
    std::thread::spawn(move || sender.send(BufReader::new(output).lines().next()));
    let line = receiver.recv_timeout(Duration::from_secs(120));
    child.kill().unwrap();
    child.wait().unwrap();
    line.unwrap_or_else(|_| panic!("no output from {source}")).unwrap().unwrap()
}

#[test]
#[ignore = "slow"]
fn no_primitive_holds_output_back() {
    for workload in WORKLOADS.iter().filter(|workload| command(workload) == "run") {
        assert_eq!(first_line(&endless(workload, 16_384, "()")), "start");
    }
}

#[test]
fn output_comes_before_one_endless_primitive() {
    let shared = "type T = E | T T T; let big () = fold (λt _. T t t) E (range 0 100);";
    assert_eq!(first_line(&format!("{shared} print 1; big () == big ()")), "1");
    assert_eq!(first_line("print 1; pow 7 100000000 > 0"), "1");
}

#[test]
fn input_is_read_whole_or_not_at_all() {
    let mut outcomes = Vec::new();
    for kibibytes in (256..=1280).step_by(128) {
        for garbage in [0, 15_000, 30_000] {
            let source = format!("length (range 0 {garbage}); string.length (io.read_all ())");
            let project = Project::of(source).with_input("x".repeat(kibibytes << 10));
            let finished = project.lambdac(&["run", "--max-memory", "2", "main.lambda"]);
            outcomes.push(finished.status);
            match finished.status {
                Some(0) => finished.prints(&format!("{garbage}\n{}\n", kibibytes << 10)),
                _ => finished.exits(3).says("E0705"),
            };
        }
    }
    assert!(outcomes[..9].iter().all(|&status| status == Some(0)) && outcomes.ends_with(&[Some(3)]), "{outcomes:?}");
}

#[test]
fn endless_input_stops_at_either_limit() {
    let project = Project::of("io.read_all ()");
    project.shell("ulimit -d 100000; yes | lambdac run --max-steps 1000 main.lambda").exits(3).says("E0704");
    project.shell("ulimit -d 100000; yes | lambdac run --max-memory 16 main.lambda").exits(3).says("E0705");
}

#[test]
fn the_repl_goes_on_after_a_constant_that_does_not_fit() {
    let entries = format!("let a = 1\nstring.length (\"{}\" ++ show a)\na + 1\n", "x".repeat(600_000));
    let finished = Project::new().with_input(entries).lambdac(&["repl", "--max-memory", "1"]).says("E0705");
    assert!(finished.stdout.ends_with("2 : Nat\n"), "{}", finished.stdout);
}

#[test]
fn a_huge_index_is_not_written_out() {
    for (index, name) in [("pow 2 20000000", "2^256 or more"), ("-(pow (2 : Int) 256)", "-2^256 or less")] {
        let project = Project::of(format!("array.get ({index}) (array.make 1 0)"));
        let message = format!("index {name} is out of range");
        project.lambdac(&["run", "main.lambda"]).exits(3).says(&message);
        project.under_node("main.lambda", &[]).says(&message);
    }
}

#[test]
fn what_is_kept_of_tests_counts_against_the_memory_limit() {
    for (name, body) in [("long", "()"), ("\"short\"", "fail long"), ("\"\"", "()")] {
        let source = format!("let long = string.repeat 100000 \"x\"; while true (test {name} ({body}))");
        let report = Project::of(source).shell("ulimit -d 64000; lambdac test --max-memory 16 main.lambda 2>&1");
        assert!(report.exits(1).stdout.contains("E0705"), "{name}, {body}");
    }
}
