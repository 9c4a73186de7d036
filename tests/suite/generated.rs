//! Random programs mean the same to the reference evaluator, to `run` and to Node.

use lambdac::{BuildOptions, Program, Run, RunOptions, Source};

use crate::generator::{Ending, Fragment, evaluate, generate, mutate};
use crate::support::{Project, checked, rounds};

/// Imports each module that it is given, and prints what each printed and threw.
const HARNESS: &str = r#"
const results = [];
for (let index = 0; index < Number(process.argv[2]); index++) {
  let output = "";
  console.log = (line) => (output += `${line}\n`);
  const error = await import(`./${index}.mjs`).then(() => null, (error) => error.message);
  results.push([output, error]);
}
process.stdout.write(JSON.stringify(results));
"#;

fn run(program: &Program, optimize: bool) -> Run {
    let mut options = RunOptions::default();
    options.optimize = optimize;
    program.run(&options)
}

/// Checks `run` against the reference, and gives what JavaScript must print and throw.
fn agree_with_reference(
    source: &str,
    program: &Program,
    output: String,
    ending: Option<Ending>,
) -> (String, Option<String>) {
    let [optimized, plain] = [true, false].map(|optimize| {
        let run = run(program, optimize);
        assert_eq!(run.output, output, "optimize = {optimize}:\n{source}");
        assert_eq!(
            run.failure.as_ref().map(|failure| Ending::Failed(failure.message().to_owned())),
            ending,
            "{source}"
        );
        run.failure.map(|failure| {
            format!("main.lambda:{}:{}: {}", failure.start().line, failure.start().column, failure.message())
        })
    });
    assert_eq!(optimized, plain, "{source}");
    (output, plain)
}

fn all_agree(fragment: Fragment, count: u64) {
    let (mut compared, mut failing) = (0, 0);
    for first in (0..count).step_by(200) {
        let (project, mut expected) = (Project::new().with("harness.mjs", HARNESS), Vec::new());
        for seed in first..count.min(first + 200) {
            let term = generate(seed, fragment);
            let (source, (output, ending)) = (term.source(), evaluate(&term));
            let program = checked(&source);
            if ending == Some(Ending::TooLong) {
                continue;
            }
            (compared, failing) = (compared + 1, failing + u64::from(ending.is_some()));
            let result = agree_with_reference(&source, &program, output, ending);
            for (optimize, stack_safe, always_deep) in
                [(true, false, false), (false, false, false), (true, true, false), (seed % 2 == 0, true, true)]
            {
                let mut options = BuildOptions::default();
                (options.optimize, options.stack_safe) = (optimize, stack_safe);
                let code = program.build(&options).unwrap().code;
                // These programs never recurse deeply, so the limit is lowered to run the generators.
                let code = if always_deep { code.replace("depth > 2000", "depth > 0") } else { code };
                project.write(format!("{}.mjs", expected.len()), &code);
                expected.push((result.clone(), format!("seed {seed}:\n{source}\n{code}")));
            }
        }
        let printed = project.node(&["harness.mjs", &expected.len().to_string()]).succeeds().stdout;
        let results: Vec<(String, Option<String>)> = serde_json::from_str(&printed).unwrap();
        assert_eq!(results.len(), expected.len());
        results.iter().zip(&expected).for_each(|(result, (wanted, context))| assert_eq!(result, wanted, "{context}"));
    }
    assert!(compared * 10 > count * 9, "only {compared} of {count} programs were short enough to compare");
    assert!(failing > 0 && failing * 2 < compared, "{failing} of {compared} programs failed");
}

#[test]
fn programs_of_the_calculus_agree() {
    all_agree(Fragment::Calculus, rounds(200));
}

#[test]
fn programs_of_the_whole_language_agree() {
    all_agree(Fragment::Everything, rounds(400));
}

#[test]
fn a_mutant_that_checks_does_not_go_wrong() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..rounds(200) {
        let (original, mut rng) = (generate(seed, Fragment::Everything), fastrand::Rng::with_seed(seed));
        for _ in 0..12 {
            let mutant = mutate(&original, &mut rng);
            let source = mutant.source();
            let Some(program) = lambdac::check(&Source::new("main.lambda", &source)).program().cloned() else {
                refused += 1;
                continue;
            };
            accepted += 1;
            match evaluate(&mutant) {
                (_, Some(Ending::Stuck(at))) => panic!("this checks, but is stuck at {at}:\n{source}"),
                (_, Some(Ending::TooLong)) => {}
                (output, ending) => _ = agree_with_reference(&source, &program, output, ending),
            }
        }
    }
    assert!(accepted * 10 > refused && refused * 10 > accepted, "{accepted} accepted and {refused} refused");
}
