//! Random programs print the same with coverage as without, and count the same on every target and tier.

use serde_json::Value;

use crate::generated::seeds;
use crate::generator::{Ending, Fragment, Term, evaluate, generate};
use crate::support::Project;

/// Writes the program of a seed to a folder of that name, unless it is too long. `lambdac test` shows what a
/// file has printed only when it fails, so the program prints each top-level value and then does.
fn add_program(project: &Project, seed: u64) -> Option<String> {
    let mut generated = generate(seed, if seed.is_multiple_of(2) { Fragment::Everything } else { Fragment::Project });
    // A test has no arguments.
    if evaluate(&generated).ending == Some(Ending::TooLong) || generated.listing().contains("io.args") {
        return None;
    }
    for item in generated.modules.last_mut()?.iter_mut().filter(|item| item.binder.is_none()) {
        item.values = item.values.drain(..).map(|value| Term::call("print", [value])).collect();
    }
    generated.imports().into_iter().for_each(|(name, text)| project.write(format!("{seed}/{name}"), text));
    let source = format!("test \"first\" ();\n{};\nassert false;\n", generated.source());
    project.write(format!("{seed}/main.lambda"), source);
    Some(generated.listing())
}

#[test]
fn coverage_changes_no_output_and_counts_alike_everywhere() {
    let (project, seeds, mut compared, mut ran, mut total) = (Project::new(), seeds(60), 0, 0, 0);
    for &seed in &seeds {
        let Some(listing) = stacker::grow(1 << 26, || add_program(&project, seed)) else { continue };
        let report = |flags: &str| -> (Value, Value) {
            let finished = project.shell(&format!("lambdac test {seed} --format json {flags}")).exits(1);
            let mut document: Value = serde_json::from_str(&finished.stdout).unwrap();
            // Only the machine lists the calls that led to a failure, and inlining may change those.
            let diagnostics =
                document["diagnostics"].as_array().unwrap().iter().filter(|one| one["severity"] == "error");
            assert!(diagnostics.clone().all(|one| one["code"].to_string().contains("E07")), "{listing}\n{document:#}");
            let printed = |found: &Value| {
                found["notes"].as_array().unwrap().iter().find(|note| note.to_string().contains("It printed")).cloned()
            };
            let outcome =
                diagnostics.map(|found| serde_json::json!([found["message"], found["start"], printed(found)]));
            (outcome.collect(), document["coverage"].take())
        };
        let ((plain, _), (outcome, counts)) = (report(""), report("--coverage"));
        assert_eq!(outcome, plain, "seed {seed}:\n{listing}");
        for flags in ["--target js".to_owned(), format!("--stress-native {}", seed % 3)] {
            let found = report(&format!("--coverage {flags}"));
            assert_eq!((&found.0, &found.1), (&plain, &counts), "seed {seed}, {flags}:\n{listing}");
        }
        (compared, ran, total) =
            (compared + 1, ran + counts["ran"].as_u64().unwrap(), total + counts["total"].as_u64().unwrap());
    }
    println!("{compared} of {} programs compared; {ran} of their {total} functions and branches ran", seeds.len());
    assert!(compared * 2 > seeds.len() && ran > 5 * compared as u64 && ran < total);
}
