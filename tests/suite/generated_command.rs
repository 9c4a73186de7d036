//! Random programs, run by the command rather than in the suite's own process.

use fastrand::Rng;

use crate::generated::{Faults, project_of, seeds};
use crate::generator::{ARGUMENTS, Census, Ending, Fragment, Meaning, evaluate, generate};

/// Each back end has a folder of its own, in which the paths among the arguments lead nowhere at first.
#[test]
fn programs_leave_the_same_files_and_warnings() {
    let (mut faults, mut census) = (Faults::default(), Census::default());
    for seed in seeds(25) {
        faults.attempt(seed, || {
            let generated = generate(seed, Fragment::Process);
            let meaning = evaluate(&generated);
            if meaning.ending == Some(Ending::TooLong) {
                return;
            }
            census.add(&generated);
            let (for_run, for_node) = (project_of(&generated), project_of(&generated));
            for_node.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
            let interval = (20 + seed as usize % 200 + meaning.steps / 100).to_string();
            let run = ["run", "main.lambda", "--stress-heap", &interval, "--"];
            let ran = for_run.lambdac(&[&run[..], &ARGUMENTS].concat());
            let built = for_node.node(&[&["out.mjs"], &ARGUMENTS[..]].concat());
            for (project, finished) in [(for_run, ran), (for_node, built)] {
                assert_eq!((&finished.stdout, finished.status == Some(0)), (&meaning.output, meaning.ending.is_none()));
                // The checker's warnings come before the program's, and the report of a failure after them.
                let is_last = meaning.ending.is_some() || finished.stderr.ends_with(&meaning.warnings);
                assert!(is_last && finished.stderr.contains(&meaning.warnings), "{}", finished.stderr);
                for path in ARGUMENTS.into_iter().chain(["unnamed"]) {
                    assert_eq!(
                        project.path(path).exists().then(|| project.read(path)).as_ref(),
                        meaning.files.get(path)
                    );
                }
            }
        });
    }
    faults.assert_none(Fragment::Process);
    census.assert_has(&["read_file", "write_file", "warn"]);
}

/// The command may be one for another processor, unlike the library that `generated.rs` calls.
#[test]
fn programs_agree_through_the_command() {
    let (seeds, mut faults, mut compared) = (seeds(60), Faults::default(), 0);
    for &seed in &seeds {
        faults.attempt(seed, || {
            let (generated, mut rng) = (generate(seed, Fragment::Project), Rng::with_seed(seed));
            let Meaning { output, ending, steps, .. } = evaluate(&generated);
            if ending == Some(Ending::TooLong) {
                return;
            }
            compared += 1;
            let tiers = format!("--stress-native={}", if rng.bool() { 0 } else { rng.u64(1..) });
            let heap = format!("--stress-heap={}", 20 + steps / 100 + rng.usize(..200));
            let mut command = vec!["run", "main.lambda", "--format=json", &tiers];
            command.extend([&heap, "--no-optimize"].into_iter().filter(|_| rng.usize(..4) == 0));
            let finished = project_of(&generated).lambdac(&[&command[..], &["--"], &ARGUMENTS].concat());
            let message = match ending {
                None => return drop(finished.prints(&output)),
                Some(Ending::Failed(message)) => message,
                Some(other) => panic!("it ends with {other:?}"),
            };
            let printed = finished.exits(3).stdout;
            let report = printed.strip_prefix(&output).unwrap_or_else(|| panic!("{printed:?} lacks {output:?}"));
            let report: serde_json::Value = serde_json::from_str(report).unwrap();
            let error = report["diagnostics"].as_array().unwrap().iter().find(|found| found["severity"] == "error");
            assert_eq!(error.unwrap()["message"], message);
        });
    }
    println!("{compared} of {} programs were short enough to compare", seeds.len());
    faults.assert_none(Fragment::Project);
    assert!(compared * 10 > seeds.len() * 8);
}
