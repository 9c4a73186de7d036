//! What holds of `normalize`, `trace` and `derive` for random programs.

use lambdac::RunOptions;

use crate::generator::{Fragment, generate};
use crate::support::{Finished, Project, checked, rounds};

fn lambdac(arguments: &[&str], source: &str) -> Finished {
    Project::new().with_input(source).lambdac(&[arguments, &["-"]].concat())
}

/// Each step, written in place of its item with the item's type as an annotation, must check.
fn assert_types_are_kept(source: &str, traces: &[Vec<&str>]) {
    let signatures = checked(source).signatures();
    let mut types = signatures.iter().filter(|signature| signature.name.is_none()).map(|signature| &signature.ty);
    let (mut traces, mut annotated) = (traces.iter(), String::new());
    for item in source.lines() {
        if item.starts_with("let ") {
            annotated += item;
        } else if let Some((lines, ty)) = traces.next().zip(types.next()) {
            annotated.extend(lines.iter().map(|line| format!("({line}\n: {ty});\n")));
        }
    }
    checked(&annotated);
}

#[test]
fn steps_keep_the_type_and_end_in_what_run_prints() {
    let (mut steps, mut compared) = (0, 0);
    for seed in 0..rounds(50) {
        let source = generate(seed, Fragment::Calculus).source();
        let traced = lambdac(&["trace", "--max-steps", "1200"], &source);
        let blocks =
            traced.stdout.split("\n\n").filter(|block| block.lines().next().is_some_and(|line| !defines(line)));
        let traces: Vec<Vec<&str>> = blocks.map(|block| block.lines().collect()).collect();
        assert_types_are_kept(&source, &traces);
        steps += traces.iter().map(Vec::len).sum::<usize>();
        if traced.stderr.contains("E0704") {
            continue;
        }
        let run = checked(&source).run(&RunOptions::default());
        let ends = traces.iter().filter_map(|lines| lines.last()).filter(|line| !line.contains(" -- "));
        assert_eq!(ends.map(|line| format!("{line}\n")).collect::<String>(), run.output, "{source}");
        match run.failure {
            Some(failure) => {
                _ = traced.exits(3).says(&format!(":{}:{}\n", failure.start().line, failure.start().column))
            }
            None => _ = lambdac(&["normalize"], &source).prints(&run.output),
        }
        compared += 1;
    }
    assert!(compared * 10 > rounds(50) * 7 && steps > 2000, "{compared} programs and {steps} steps");
}

/// Whether a line of a trace is a top-level definition: it has one `let` more than it has `in`s.
fn defines(line: &str) -> bool {
    let term = line.split(" -- ").next().unwrap();
    let count = |keyword| term.split([' ', '(', '{']).filter(|word| *word == keyword).count();
    count("let") > count("in")
}

/// An untyped term with so few names that they often clash, and some of them free.
fn untyped(rng: &mut fastrand::Rng, depth: u32) -> String {
    let name = rng.choice(["x", "y", "x'"]).unwrap();
    let choice = if depth == 0 { 0 } else { rng.u8(..12) };
    let (leaf, operator) = (rng.choice(["1", "true", "(succ)"]).unwrap(), rng.choice(["+", "&&", "|>", "<"]).unwrap());
    let mut part = || untyped(rng, depth - 1);
    match choice {
        0 => name.to_owned(),
        1..=4 => format!("(λ{name}. {})", part()),
        5..=7 => format!("({} {})", part(), part()),
        8 => format!("(let {name} = {} in {})", part(), part()),
        9 => format!("({} {operator} {})", part(), part()),
        10 => format!("(if {} then {} else {})", part(), part(), part()),
        _ => leaf.to_owned(),
    }
}

#[test]
fn the_stepper_and_the_normalizer_agree_and_their_output_means_the_same_again() {
    let mut compared = 0;
    for seed in 0..rounds(25) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let source: String = (0..10).map(|_| untyped(&mut rng, 5) + ";\n").collect();
        let traced = lambdac(&["trace", "--untyped", "--strategy", "normal", "--max-steps", "200"], &source);
        if traced.status == Some(3) {
            continue;
        }
        let traces: Vec<&str> = traced.stdout.split("\n\n").collect();
        let ends: String = traces.iter().map(|trace| format!("{}\n", trace.lines().last().unwrap())).collect();
        lambdac(&["normalize", "--untyped"], &source).prints(&ends);

        let nameless = |source: &str| lambdac(&["normalize", "--untyped", "--de-bruijn"], source).succeeds().stdout;
        let normal_forms = nameless(&source);
        let each_step = traces
            .iter()
            .zip(normal_forms.lines())
            .flat_map(|(trace, form)| trace.lines().map(move |line| (line, form)));
        let (lines, forms): (String, String) =
            each_step.map(|(line, form)| (format!("{line}\n;"), format!("{form}\n"))).unzip();
        assert_eq!(nameless(&lines), forms, "{source}");
        compared += 1;
    }
    assert!(compared * 2 > rounds(25), "only {compared} programs had normal forms");
}

#[test]
fn every_construct_has_a_derivation_that_bussproofs_can_stack() {
    let long_list = "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]".to_owned();
    for source in (0..rounds(25)).map(|seed| generate(seed, Fragment::Everything).source()).chain([long_list]) {
        let (latex, mut stacked) = (lambdac(&["derive", "--latex"], &source).succeeds().stdout, 0);
        for line in latex.lines() {
            let commands = ["Axiom", "Unary", "Binary", "Trinary", "Quaternary", "Quinary"];
            if let Some(premises) = commands.iter().position(|command| line.starts_with(&format!("\\{command}"))) {
                assert!(stacked >= premises, "{source}");
                stacked = stacked + 1 - premises;
            } else if line == "\\end{prooftree}" {
                assert_eq!(std::mem::take(&mut stacked), 1, "{source}");
            }
        }
        assert!(latex.ends_with("\\end{prooftree}\n"), "{source}");
    }
}

#[test]
fn a_term_that_is_said_to_loop_has_no_normal_form() {
    let mut loops = 0;
    for seed in 0..rounds(150) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [body, argument] = [3, 2].map(|depth| untyped(&mut rng, depth));
        let source = format!("let rec x = {body}; x {argument}");
        if lambdac(&["trace", "--untyped", "--strategy", "normal", "--max-steps", "60"], &source)
            .stderr
            .contains("loops")
        {
            lambdac(&["normalize", "--untyped", "--max-steps", "5000"], &source).exits(3);
            loops += 1;
        }
    }
    assert!(loops >= 10, "only {loops} terms looped");
}
