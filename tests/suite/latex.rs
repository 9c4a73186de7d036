//! How `derive --latex` splits a large tree. `.ci/latex` has pdfLaTeX confirm that the parts fit.

use crate::support::{Project, files_under};

fn latex(source: &str) -> String {
    Project::of(source).lambdac(&["derive", "--latex", "main.lambda"]).succeeds().stdout
}

/// The names that start with `letter` are numbered from 1, and each is defined once, before its uses.
/// Gives how many uses each has.
fn uses_of_names(latex: &str, letter: &str) -> Vec<usize> {
    let mut uses = Vec::new();
    // A phantom only indents a line by the width of the one above.
    for after in latex.replace(&format!("\\phantom{{{letter}"), "").split(&format!("{letter}_{{")).skip(1) {
        let (number, rest) = after.split_once('}').unwrap();
        let number: usize = number.parse().unwrap();
        if rest.starts_with(" =") {
            uses.push(0);
            assert_eq!(number, uses.len());
        } else {
            uses[number - 1] += 1;
        }
    }
    uses
}

#[test]
fn the_parts_of_a_split_tree_hold_every_rule_once() {
    let (project, mut parts) = (Project::new().with_copy_of("examples"), 0);
    for file in files_under("examples").iter().filter(|file| file.ends_with(".lambda")) {
        let tree = project.lambdac(&["derive", file]).succeeds().stdout;
        let latex = project.lambdac(&["derive", "--latex", file]).succeeds().stdout;
        let mut rules: Vec<_> = tree.lines().filter_map(|line| line.rsplit_once('[')?.1.strip_suffix(']')).collect();
        let mut labels: Vec<_> = latex.split("\\textsc{").skip(1).filter_map(|rest| rest.split('}').next()).collect();
        rules.sort_unstable();
        labels.sort_unstable();
        assert_eq!(labels, rules, "{file}");
        let trees = uses_of_names(&latex, "\\mathcal{D}");
        assert!(trees.iter().all(|&uses| uses == 1), "{file}");
        assert!(uses_of_names(&latex, "\\Gamma").iter().all(|&uses| uses > 0), "{file}");
        parts += trees.len();
    }
    assert!(parts > 100, "{parts}");
}

#[test]
fn a_wide_or_tall_tree_is_split_and_a_small_one_is_not() {
    let trees = |source: &str| latex(source).matches("\\begin{prooftree}").count();
    assert_eq!(trees("λx. succ x"), 1);
    let text = format!("\"{}\"", "a".repeat(30));
    assert_eq!(trees(&format!("({text}, {text})")), 2);
    assert!(trees(&format!("{}0", "succ ".repeat(100))) >= 5);
}

#[test]
fn a_long_context_is_named_and_a_longer_one_extends_it() {
    let latex = latex("λ(first_number: Nat) (second_number: Nat). first_number + second_number");
    assert!(latex.contains(r"$\Gamma_{1} = \texttt{first\symbol{95}number : Nat}$"), "{latex}");
    assert!(latex.contains(r"$\Gamma_{2} = \Gamma_{1}\texttt{, second\symbol{95}number : Nat}$"), "{latex}");
}

#[test]
fn a_character_that_pdflatex_lacks_has_a_stand_in() {
    assert!(latex("\"é×α\"").contains(r#"\texttt{"é$\times$\ifdefined\Umathcode α\else <U+03B1>\fi{}"}"#));
}
