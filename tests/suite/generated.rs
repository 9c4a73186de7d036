//! Random programs mean the same to the reference evaluator, to `run`, to Node and to the REPL.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use lambdac::{BuildOptions, Compiled, Instance, InstanceOptions, Program, Run, RunOptions, Source};

use crate::generator::{
    self, ARGUMENTS, Census, Ending, Fragment, Meaning, evaluate, evaluate_entries, generate, mutate,
};
use crate::support::{Project, rounds};

const HARNESS: &str = include_str!("generated.mjs");
/// How many programs one Node process runs.
const BATCH: usize = 100;
/// Without stack safety, a module need only work up to this many calls deep.
const SHALLOW: usize = 1000;

/// Far more than any program needs. It only keeps a fault from hanging the test.
const MOST_STEPS: u64 = 30_000_000;

/// `usual` seeds times the scale, starting at `LAMBDAC_TEST_SEED` if that is set.
pub fn seeds(usual: u64) -> Vec<u64> {
    let first = std::env::var("LAMBDAC_TEST_SEED").map_or(0, |seed| seed.parse().expect("a whole number"));
    (first..first + rounds(usual)).collect()
}

pub fn project_of(generated: &generator::Program) -> Project {
    let imports = generated.imports().into_iter();
    imports.fold(Project::of(generated.source()), |project, (name, text)| project.with(name, text))
}

/// A project in which the program is built with plain exports, as `out.mjs`, if its calls suit those.
fn plain_build(generated: &generator::Program) -> Option<Project> {
    let project = (generated.suits_plain && !generated.calls.is_empty()).then(|| project_of(generated))?;
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs", "--exports", "plain"]).succeeds();
    Some(project)
}

fn check(generated: &generator::Program) -> lambdac::Checked {
    let main = Source::new("main.lambda", generated.source()).without_fixes();
    lambdac::check(&generated.imports().into_iter().fold(main, |source, (name, text)| source.with_file(name, text)))
}

fn checked(generated: &generator::Program) -> Program {
    let checked = check(generated);
    let errors = || checked.diagnostics().iter().filter(|found| found.code().starts_with('E')).map(ToString::to_string);
    checked.program().unwrap_or_else(|| panic!("{}", errors().collect::<String>())).clone()
}

/// The faults that some seeds have shown. All the seeds are tried, so that one fault hides no other.
#[derive(Default)]
pub struct Faults(BTreeMap<u64, String>);

impl Faults {
    pub fn attempt<T>(&mut self, seed: u64, attempt: impl FnOnce() -> T) -> Option<T> {
        let outcome = catch_unwind(AssertUnwindSafe(|| stacker::grow(1 << 26, attempt)));
        let message = |panic: Box<dyn std::any::Any + Send>| {
            panic.downcast::<String>().map_or_else(|_| "a panic".to_owned(), |text| *text)
        };
        outcome.map_err(|panic| self.0.insert(seed, message(panic))).ok()
    }

    pub fn assert_none(&self, fragment: Fragment) {
        if let Some((&seed, fault)) = self.0.first_key_value() {
            let (seeds, listing) = (Vec::from_iter(self.0.keys()), generate(seed, fragment).listing());
            panic!("the seeds {seeds:?} fail. The first:\n{listing}\n{fault}");
        }
    }
}

fn run(program: &Program, set: impl FnOnce(&mut RunOptions)) -> Run {
    let mut options = RunOptions::default();
    options.arguments = ARGUMENTS.map(String::from).into();
    options.max_steps = Some(MOST_STEPS);
    set(&mut options);
    program.run(&options)
}

/// Checks `run` against the reference, and gives the message that JavaScript must throw.
fn agree_with_reference(program: &Program, meaning: &Meaning, rng: &mut Rng) -> Option<String> {
    // Each collection verifies the whole heap, so a long program gets fewer.
    let least_interval = if meaning.steps < 3000 { 0 } else { meaning.steps / 100 };
    // Compiling takes far longer than running does, so the native tier gets one of its ways each time.
    let native = (rng.usize(..4) > 0, rng.bool(), Some(if rng.bool() { 0 } else { rng.u64(1..) }));
    let ways = [(true, false, None), (false, true, None), (true, true, None), native];
    let messages = ways.map(|(optimize, is_stressed, tiers)| {
        let interval = least_interval + [0, rng.usize(..20), rng.usize(..200)][rng.usize(..3)];
        let stress = is_stressed.then_some(interval);
        let run = run(program, |options| {
            (options.optimize, options.stress_heap, options.stress_native) = (optimize, stress, tiers);
        });
        let ending = run.failure.as_ref().map(|failure| Ending::Failed(failure.message().to_owned()));
        assert_eq!(
            (&run.output, &ending),
            (&meaning.output, &meaning.ending),
            "optimize {optimize}, stress {stress:?}, tiers {tiers:?}"
        );
        run.failure.map(|failure| {
            format!("{}:{}:{}: {}", failure.file(), failure.start().line, failure.start().column, failure.message())
        })
    });
    assert!(messages.iter().all(|message| *message == messages[0]), "{messages:?}");

    let (steps, mebibytes) = (rng.u64(..=meaning.steps as u64 / 4), rng.usize(1..3));
    let limited = run(program, |options| {
        (options.max_steps, options.max_memory_mib) =
            (Some(if meaning.deepest < SHALLOW { steps } else { MOST_STEPS }), mebibytes);
    });
    let is_stopped = limited.failure.is_some_and(|failure| matches!(failure.code(), "E0704" | "E0705"));
    assert!(limited.output == meaning.output || (is_stopped && meaning.output.starts_with(&limited.output)));
    if rng.usize(..4) == 0 {
        // Stopped midway, the tiers must be at the same place, with the same calls in progress.
        let [alone, mixed] = [None, Some(rng.u64(..3))].map(|tiers| {
            let run = run(program, |options| {
                (options.max_steps, options.native, options.stress_native) = (Some(steps), tiers.is_some(), tiers);
            });
            (run.output, run.failure.map(|failure| failure.to_string()))
        });
        assert_eq!(alone, mixed, "within {steps} steps");
    }
    messages[0].clone()
}

const PLAIN: &str = "plain exports";
const ASYNC: &str = "asynchronous calls";

/// A built module, and what it must do.
struct Expectation {
    seed: u64,
    how: String,
    script: String,
    output: String,
    /// How its error ends.
    error: Option<String>,
    may_overflow: bool,
}

impl Expectation {
    fn verify(&self, (output, error): (String, Option<String>)) {
        let is_too_large = |error: &str| {
            let number =
                error.strip_suffix(", which no number holds exactly").and_then(|rest| rest.rsplit([' ', '-']).next());
            number.is_some_and(|digits| !digits.parse().is_ok_and(|small: u64| small < 1 << 53))
        };
        let stops_early = |error: &str| {
            (self.may_overflow && error.contains("stack-safe")) || (self.how == PLAIN && is_too_large(error))
        };
        if error.as_deref().is_some_and(stops_early) {
            return assert!(self.output.starts_with(&output), "{}", self.how);
        }
        assert_eq!(output, self.output, "{}: {error:?}", self.how);
        // Under `run` the two sides of an assertion are a note. `tests.rs` compares those.
        let error = error.map(|error| error.split("\nleft:  ").next().unwrap().to_owned());
        let agrees =
            error.as_ref().zip(self.error.as_ref()).map_or(error == self.error, |(found, end)| found.ends_with(end));
        assert!(agrees, "{}: threw {error:?}, and not {:?}", self.how, self.error);
    }
}

/// The program's modules for Node: the default, two others, and now and then one with a source map or plain exports.
/// If JavaScript calls it, there is also one with `--async`.
fn builds(generated: &generator::Program, program: &Program, rng: &mut Rng) -> Vec<(String, bool, String)> {
    let build = |optimize, stack_safe| {
        let mut options = BuildOptions::default();
        (options.optimize, options.stack_safe) = (optimize, stack_safe);
        program.build(&options).unwrap().code
    };
    let optimize = rng.bool();
    // Even a shallow call then goes to a twin: each, or only some, so that twins and ordinary frames take turns.
    let hands_over = if rng.bool() { "true" } else { "$depth > 25000 || $depth % 3 === 0" };
    let deep = build(!optimize, true).replace("$depth > 25000", hands_over);
    let mut builds = vec![
        ("default".to_owned(), true, build(true, true)),
        (format!("not stack-safe, optimize {optimize}"), false, build(optimize, false)),
        (format!("deep if {hands_over}, optimize {}", !optimize), true, deep),
    ];
    if rng.usize(..20) == 0 {
        let project = project_of(generated);
        let flags =
            ["build", "main.lambda", "--source-map", "--stack-safe", "-o", if optimize { "out.mjs" } else { "-" }];
        let printed = project.lambdac(&flags).succeeds().stdout;
        builds.push(("with a source map".to_owned(), true, if optimize { project.read("out.mjs") } else { printed }));
    }
    builds.extend(plain_build(generated).map(|project| (PLAIN.to_owned(), true, project.read("out.mjs"))));
    if !generated.calls.is_empty() {
        let flags = ["build", "main.lambda", "--async", if optimize { "--stack-safe" } else { "--no-optimize" }];
        builds.push((ASYNC.to_owned(), true, project_of(generated).lambdac(&flags).succeeds().stdout));
    }
    builds
}

fn all_agree(fragment: Fragment, usual: u64) {
    let (seeds, mut faults, mut compared, mut failing) = (seeds(usual), Faults::default(), 0, 0);
    let (mut plain, mut plain_to_the_end, mut waits, mut census) = (0, 0, 0, Census::default());
    for batch in seeds.chunks(BATCH) {
        let (project, mut expected) = (Project::new().with("harness.mjs", HARNESS), Vec::new());
        for &seed in batch {
            faults.attempt(seed, || {
                let (generated, mut rng) = (generate(seed, fragment), Rng::with_seed(seed));
                let (program, meaning) = (checked(&generated), evaluate(&generated));
                let (calls_print, calls_end) = &meaning.calls;
                if [&meaning.ending, calls_end].contains(&&Some(Ending::TooLong)) {
                    return;
                }
                (compared, failing) = (compared + 1, failing + usize::from(meaning.ending.is_some()));
                census.add(&generated);
                let error =
                    agree_with_reference(&program, &meaning, &mut rng).or(calls_end.as_ref().map(
                        |ending| match ending {
                            Ending::Failed(message) => format!(": {message}"),
                            other => panic!("the calls end with {other:?}"),
                        },
                    ));
                assert!(program.core(seed % 2 == 0).lines().count() > 0);
                for (how, is_safe, code) in builds(&generated, &program, &mut rng) {
                    project.write(format!("{}.mjs", expected.len()), code);
                    let script = if how == ASYNC { generated.async_script() } else { generated.script(how == PLAIN) };
                    let output = meaning.output.clone() + calls_print;
                    let may_overflow = !is_safe && meaning.deepest > SHALLOW;
                    expected.push(Expectation { seed, how, script, output, error: error.clone(), may_overflow });
                }
            });
        }
        let modules: Vec<_> =
            expected.iter().enumerate().map(|(number, one)| (format!("{number}.mjs"), &one.script)).collect();
        project.write("modules.json", serde_json::to_string(&modules).unwrap());
        let printed = project.node(&[&["harness.mjs"], &ARGUMENTS[..]].concat()).succeeds().stdout;
        let results: Vec<(String, Option<String>)> = serde_json::from_str(&printed).unwrap();
        assert_eq!(results.len(), expected.len());
        waits += project.read("waits.txt").parse::<usize>().unwrap();
        for (one, (output, _)) in expected.iter().zip(&results).filter(|(one, _)| one.how == PLAIN) {
            (plain, plain_to_the_end) = (plain + 1, plain_to_the_end + usize::from(one.output == *output));
        }
        expected.iter().zip(results).for_each(|(one, result)| _ = faults.attempt(one.seed, || one.verify(result)));
    }
    println!("{compared} of {} programs were short enough to compare, and {failing} of those fail", seeds.len());
    println!("{plain_to_the_end} of {plain} with plain exports met no number past 2^53");
    println!("callbacks waited {waits} times");
    faults.assert_none(fragment);
    if fragment != Fragment::Calculus {
        census.assert_has(&["conversion in JSON", "CSV", "date as a key", "Float in JSON", "regular expression"]);
    }
    assert!(fragment != Fragment::Project || (plain_to_the_end * 2 > plain && waits * 20 > seeds.len()));
    assert!(compared * 10 > seeds.len() * 9 && failing > 0 && failing * 2 < compared);
}

#[test]
fn programs_of_the_calculus_agree() {
    all_agree(Fragment::Calculus, 200);
}

#[test]
fn programs_of_one_file_agree() {
    all_agree(Fragment::Everything, 400);
}

#[test]
fn projects_and_calls_of_their_exports_agree() {
    all_agree(Fragment::Project, 600);
}

#[test]
fn declarations_compile_and_accept_the_calls_that_work() {
    // TypeScript's own `Map` would take its types from the first pair, and a number may be of either kind.
    const GLOBALS: &str = "declare function note(value: unknown, shape?: object): undefined;
        declare const Map: new <K, V>(pairs: NoInfer<[K, V]>[]) => globalThis.Map<K, V>;";
    for batch in seeds(150).chunks(3 * BATCH) {
        let (project, mut files) = (Project::new(), Vec::new());
        for &seed in batch {
            let generated = generate(seed, Fragment::Project);
            let Some(declarations) = checked(&generated).build(&BuildOptions::default()).unwrap().declarations else {
                continue;
            };
            let head = format!("import * as main from './m{seed}.mjs';\n{GLOBALS}\n");
            let plain = plain_build(&generated).map(|built| built.read("out.d.mts"));
            project.write(format!("calls{seed}.mts"), head + &generated.script(plain.is_some()));
            project.write(format!("m{seed}.d.mts"), plain.unwrap_or(declarations));
            files.push(format!("calls{seed}.mts"));
        }
        assert!(files.len() * 2 > batch.len());
        let flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--lib", "es2022"];
        project.tool("tsc", &Vec::from_iter(flags.into_iter().chain(files.iter().map(String::as_str)))).prints("");
    }
}

/// Items that give names and an opaque wrapper to the types, without variables, that `program` has.
fn named_types(program: &Program) -> String {
    let signatures = program.signatures().into_iter().map(|signature| signature.to_string());
    let types = signatures.filter_map(|line| Some(line.split_once(" : ")?.1.to_owned()));
    let items = |(n, ty)| {
        format!(
            "pub alias Name{n} = {ty};\npub alias Named{n} 'a = {{own: Name{n}, other: 'a}};
            pub opaque type Sealed{n} 'a = Sealed{n} Name{n} (Option 'a);
            pub let seal{n} (x: Named{n} Nat) (y: Option Name{n}) = (Sealed{n} x.own (Some x.other), y);\n"
        )
    };
    let variables = ["'", "data", "number", "whole", "signed", "fractional", "exact", "binary"];
    types.filter(|ty| !variables.iter().any(|variable| ty.contains(variable))).take(8).enumerate().map(items).collect()
}

#[test]
fn a_project_means_the_same_beside_another_entry_and_all_declarations_compile() {
    let (project, mut declarations, mut compared) = (Project::new(), Vec::new(), 0);
    for seed in seeds(30) {
        let (generated, other) = (generate(seed, Fragment::Project), generate(seed, Fragment::Everything));
        generated.imports().into_iter().for_each(|(name, text)| project.write(format!("{seed}/{name}"), text));
        project.write(format!("{seed}/main.lambda"), generated.source());
        project.write(format!("{seed}/other.lambda"), other.source() + &named_types(&checked(&other)));
        let exports = ["exact", "plain"][seed as usize % 2];
        let build = format!("lambdac build main.lambda other.lambda --out-dir out --source-map --exports {exports}");
        project.shell(&format!("cd {seed} && {build} {}", if seed % 3 == 0 { "" } else { "--async" })).succeeds();
        let files = ["main", "other"].map(|entry| format!("{seed}/out/{entry}.d.mts"));
        declarations.extend(files.into_iter().filter(|file| project.path(file).exists()));

        let meaning = stacker::grow(1 << 26, || evaluate(&generated));
        // Plain exports refuse a constant past 2^53.
        if meaning.ending.is_none() && exports == "exact" {
            compared += 1;
            project.node(&[&[&*format!("{seed}/out/main.mjs")], &ARGUMENTS[..]].concat()).prints(&meaning.output);
        }
    }
    assert!(compared > 5 && declarations.len() > 30, "{compared} compared, and {} declared", declarations.len());
    let flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--lib", "es2022"];
    project.tool("tsc", &Vec::from_iter(flags.into_iter().chain(declarations.iter().map(String::as_str)))).prints("");
}

/// A new instance that prints to `output`.
fn instantiate(compiled: &Compiled, output: &Arc<Mutex<String>>, stress: (Option<usize>, Option<u64>)) -> Instance {
    let (mut options, output) = (InstanceOptions::default(), output.clone());
    (options.max_steps, (options.stress_heap, options.stress_native)) = (Some(MOST_STEPS), stress);
    options.print = Some(Arc::new(move |line| {
        output.lock().unwrap().extend([line, "\n"]);
        Ok(())
    }));
    compiled.instantiate(&options).unwrap()
}

/// Makes the first call that needs only JSON, in new instances, by way of serde, JSON text and `lambdac call`.
/// Gives whether there was one.
fn agree_with_json(generated: &generator::Program, compiled: &Compiled, calls: &[generator::Script]) -> bool {
    let fresh = || instantiate(compiled, &Arc::default(), (None, None));
    calls.iter().filter_map(generator::Script::as_one_call).any(|(name, arguments)| {
        let mut instance = fresh();
        let arguments: Vec<_> = arguments.iter().map(|one| one.run(&mut instance, &Arc::default()).unwrap()).collect();
        let Some(texts) = arguments.iter().map(|one| one.json(true)).collect::<Option<Vec<_>>>() else { return false };
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        let by_text = fresh().call_json(name, &texts).map_err(|error| error.to_string());
        // The value may be a function of further arguments, or have a `Rational` as a key.
        let is_beyond_json =
            |error: &String| ["with JSON", " takes ", "but is an object"].iter().any(|why| error.contains(why));
        if by_text.as_ref().is_err_and(is_beyond_json) {
            return false;
        }
        let by_serde = instance.call::<generator::Value>(name, &arguments[..]).map_err(|error| error.to_string());
        // A whole number beyond 128 bits is a string to serde.
        let bare = |text: String| text.replace('"', "");
        assert_eq!(
            by_serde.map(|value| bare(value.json(false).unwrap())),
            by_text.clone().map(bare),
            "{name} {texts:?}"
        );
        let finished = project_of(generated).lambdac(&[&["call", "--", "main.lambda", name], &texts[..]].concat());
        _ = by_text.map(|text| finished.prints(&(text + "\n")));
        true
    })
}

/// Node is held to the reference on the same calls, above.
#[test]
fn calls_of_exports_agree_through_rust_and_the_command() {
    let (seeds, mut faults, mut compared, mut with_json) = (seeds(150), Faults::default(), 0, 0);
    let mut census = Census::default();
    for &seed in &seeds {
        faults.attempt(seed, || {
            let (generated, mut rng) = (generate(seed, Fragment::Project), Rng::with_seed(seed));
            let Meaning { output: printed, ending, calls: (noted, calls_end), steps, .. } = evaluate(&generated);
            // A host gives a program no arguments.
            if ending.is_some() || calls_end == Some(Ending::TooLong) || generated.listing().contains("io.args") {
                return;
            }
            let (compiled, calls) = (checked(&generated).compile().unwrap(), generated.rust_calls());
            let interval = if steps < 3000 { rng.usize(..40) } else { steps / 100 };
            for stress in [(None, None), (Some(interval), (rng.usize(..4) == 0).then(|| rng.u64(..3)))] {
                let output = Arc::default();
                let mut instance = instantiate(&compiled, &output, stress);
                let error = calls.iter().find_map(|call| call.run(&mut instance, &output).err());
                let end = error.map(|error| Ending::Failed(error.diagnostic().message().to_owned()));
                assert_eq!((&*output.lock().unwrap(), &end), (&(printed.clone() + &noted), &calls_end), "{stress:?}");
            }
            census.add(&generated);
            compared += usize::from(!calls.is_empty());
            with_json += usize::from(agree_with_json(&generated, &compiled, &calls));
        });
    }
    println!("{compared} of {} programs had calls, and {with_json} of those one with JSON", seeds.len());
    faults.assert_none(Fragment::Project);
    census.assert_has(&["generic handle"]);
    assert!(compared * 4 > seeds.len() && with_json * 4 > compared, "{compared} compared, {with_json} with JSON");
}

#[test]
fn a_mutant_that_checks_does_not_go_wrong() {
    let (mut faults, mut accepted, mut refused) = (Faults::default(), 0, 0);
    for seed in seeds(200) {
        let (original, mut rng) = (generate(seed, Fragment::Everything), Rng::with_seed(seed));
        for _ in 0..12 {
            let mutant = mutate(&original, &mut rng);
            let Some(program) = check(&mutant).program().cloned() else {
                refused += 1;
                continue;
            };
            accepted += 1;
            let agrees = faults.attempt(seed, || match evaluate(&mutant) {
                Meaning { ending: Some(Ending::Stuck(wanted)), .. } => panic!("it is stuck for want of {wanted}"),
                Meaning { ending: Some(Ending::TooLong), .. } => {}
                meaning => _ = agree_with_reference(&program, &meaning, &mut rng),
            });
            assert!(agrees.is_some(), "{}\n{}", mutant.source(), faults.0[&seed]);
        }
    }
    assert!(accepted * 10 > refused && refused * 10 > accepted, "{accepted} accepted and {refused} refused");
}

#[test]
fn a_repl_prints_the_same_entry_by_entry() {
    let (seeds, mut faults, mut compared, mut failures) = (seeds(60), Faults::default(), 0, 0);
    for &seed in &seeds {
        faults.attempt(seed, || {
            let generated = generate(seed, Fragment::Session);
            let Some((output, failing)) = evaluate_entries(&generated) else { return };
            (compared, failures) = (compared + 1, failures + failing);
            let project =
                generated.imports().into_iter().fold(Project::new(), |project, (name, text)| project.with(name, text));
            let [interval, tiers] = [20 + seed % 200, seed / 2 % 3].map(|number| number.to_string());
            let flags = ["repl", "--stress-heap", &interval, "--stress-native", &tiers];
            let answers =
                project.with_input(generated.entries()).lambdac(&flags[..3 + 2 * (seed % 2) as usize]).succeeds();
            let errors: Vec<&str> = answers.stderr.lines().filter(|line| line.starts_with("error[")).collect();
            assert!(
                errors.len() == failing && errors.iter().all(|error| error.starts_with("error[E07")),
                "{}",
                answers.stderr
            );

            // A value is followed by its type, and every other line is the type of a definition.
            let mut expected = output.split_terminator('\n').peekable();
            for line in answers.stdout.split_terminator('\n') {
                let is_printed = |wanted: &&str| line == *wanted || line.starts_with(&format!("{wanted} : "));
                let is_signature = line
                    .split_once(" : ")
                    .is_some_and(|(name, _)| name.starts_with(char::is_lowercase) && !name.contains(' '));
                assert!(
                    expected.next_if(is_printed).is_some() || is_signature,
                    "{line:?} in place of {:?}",
                    expected.peek()
                );
            }
            assert_eq!(expected.next(), None);
        });
    }
    faults.assert_none(Fragment::Session);
    assert!(compared * 2 > seeds.len() && failures > compared, "{compared} sessions, with {failures} failures");
}
