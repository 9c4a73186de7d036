//! Runs the files of `tests/cases`.
//!
//! A case is a line `=== name` (ending in `.toc` or `.tltss` for those languages), a program, and
//! then sections:
//!
//! | section | meaning |
//! | --- | --- |
//! | `--- file NAME` | another file, beside the program |
//! | `--- out` | what it prints, under `run` and under `node`, with and without the optimiser |
//! | `--- fails WORD…` | after that output it fails, and the message has each word |
//! | `--- types` | what `check --types` prints |
//! | `--- error LINE WORD…` | one for each error; the report has each word |
//! | `--- warning LINE` | one for each warning |
//! | `--- advice LINE WORD…` | one for each piece of advice; a case with no such section may get any |
//! | `--- normal FLAG…` | what `normalize FLAG…` prints |
//! | `--- mended` | what it prints once the first fix of the first error, or else of the first advice, is applied |
//! | `--- unharmed` | the same after up to three fixes, unless it is left with an error: only a wrong answer fails |

use serde_json::Value;

use crate::support::{Finished, Project, read};

struct Section<'t> {
    words: Vec<&'t str>,
    body: &'t str,
}

struct Case<'t> {
    project: Project,
    main: String,
    sections: Vec<(&'t str, Section<'t>)>,
}

/// The pieces of `text` that start with a line beginning `marker`, and what comes before them.
fn split_at_lines<'t>(text: &'t str, marker: &str) -> (&'t str, Vec<(&'t str, &'t str)>) {
    let is_line_start = |at: &usize| *at == 0 || text[..*at].ends_with('\n');
    let mut starts: Vec<usize> = text.match_indices(marker).map(|(at, _)| at).filter(is_line_start).collect();
    starts.push(text.len());
    let pieces = starts.windows(2).map(|pair| &text[pair[0] + marker.len()..pair[1]]);
    (&text[..starts[0]], pieces.map(|piece| piece.split_once('\n').unwrap_or((piece, ""))).collect())
}

fn mentions(finished: &Finished, words: &[&str]) {
    for word in words {
        assert!(finished.stderr.to_lowercase().contains(&word.to_lowercase()), "no {word:?} in {}", finished.stderr);
    }
}

/// `text` with a fix from a JSON report applied.
pub fn with_fix(text: &str, fix: &Value) -> String {
    let offset = |position: &Value| {
        let [line, column] = ["line", "column"].map(|key| position[key].as_u64().expect("a fix") as usize - 1);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        start + text[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    [&text[..offset(&fix["start"])], fix["text"].as_str().unwrap(), &text[offset(&fix["end"])..]].concat()
}

impl<'t> Case<'t> {
    fn new(name: &str, text: &'t str) -> Self {
        let extension = ["toc", "tltss"].into_iter().find(|language| name.ends_with(&format!(".{language}")));
        let main = format!("main.{}", extension.unwrap_or("lambda"));
        let (program, parts) = split_at_lines(text, "--- ");
        let section = |(heading, body): (&'t str, &'t str)| {
            let mut words = heading.split_whitespace();
            (words.next().unwrap(), Section { words: words.collect(), body })
        };
        let case = Self {
            project: Project::new().with(&main, program),
            main,
            sections: parts.into_iter().map(section).collect(),
        };
        case.all("file").for_each(|file| case.project.write(file.words[0], file.body));
        let known = ["file", "out", "fails", "types", "error", "warning", "advice", "normal", "mended", "unharmed"];
        assert!(case.sections.iter().all(|(kind, _)| known.contains(kind)), "an unknown section");
        assert!(case.sections.len() > case.all("file").count(), "the case expects nothing");
        case
    }

    fn all(&self, kind: &'t str) -> impl Iterator<Item = &Section<'t>> {
        self.sections.iter().filter(move |(own, _)| *own == kind).map(|(_, section)| section)
    }

    fn lambdac(&self, arguments: &[&str]) -> Finished {
        self.project.lambdac(&[arguments, &[&self.main]].concat())
    }

    fn verify(&self) {
        if self.all("out").chain(self.all("fails")).next().is_some() {
            self.verify_run(self.lambdac(&["run"]), 3);
            self.verify_run(self.lambdac(&["run", "--no-optimize"]), 3);
            self.verify_run(self.project.under_node(&self.main, &[]), 1);
            self.verify_run(self.project.under_node(&self.main, &["--no-optimize"]), 1);
        }
        self.all("types").for_each(|types| _ = self.lambdac(&["check", "--types"]).prints(types.body));
        self.all("normal")
            .for_each(|normal| _ = self.lambdac(&[&["normalize"], &normal.words[..]].concat()).prints(normal.body));
        self.verify_diagnostics("error", 1);
        self.verify_diagnostics("warning", 0);
        self.verify_diagnostics("advice", 0);
        self.all("mended").for_each(|mended| self.verify_mended(mended.body));
        self.all("unharmed").for_each(|unharmed| self.verify_unharmed(unharmed.body));
    }

    /// Applies the first fix of the first error, or else of the first advice. Says whether there was one.
    fn mend(&self) -> bool {
        let report: Value = serde_json::from_str(&self.lambdac(&["check", "--format", "json"]).stdout).unwrap();
        let errors = report["diagnostics"].as_array().unwrap().iter().filter(|found| found["severity"] == "error");
        let fix = errors.chain(report["advice"].as_array().unwrap()).next().and_then(|first| first["fixes"].get(0));
        fix.inspect(|fix| self.project.write(&self.main, with_fix(&self.project.read(&self.main), fix))).is_some()
    }

    /// One fix is enough, since it mends every place of its mistake.
    fn verify_mended(&self, output: &str) {
        assert!(self.mend(), "there is no fix");
        self.lambdac(&["run"]).prints(output);
    }

    fn verify_unharmed(&self, output: &str) {
        _ = (0..3).all(|_| self.mend());
        let finished = self.lambdac(&["run"]);
        if finished.status != Some(1) {
            finished.prints(output);
        }
    }

    fn verify_run(&self, finished: Finished, failure_status: i32) {
        let failure = self.all("fails").next();
        let finished = finished.exits(if failure.is_some() { failure_status } else { 0 });
        assert_eq!(finished.stdout, self.all("out").next().map_or("", |out| out.body));
        mentions(&finished, failure.map_or(&[], |failure| &failure.words));
    }

    fn verify_diagnostics(&self, severity: &'t str, status: i32) {
        let mut expected: Vec<usize> = self.all(severity).map(|section| section.words[0].parse().unwrap()).collect();
        if expected.is_empty() {
            return;
        }
        let report = self.lambdac(&["check"]).exits(status);
        self.all(severity).for_each(|section| mentions(&report, &section.words[1..]));
        let short = self.lambdac(&["check", "--format", "short"]).stderr;
        let fields = short.lines().map(|line| line.splitn(4, ':').collect::<Vec<_>>());
        let mut found: Vec<usize> = fields
            .filter(|fields| fields[3].trim().starts_with(severity))
            .map(|fields| fields[1].parse().unwrap())
            .collect();
        expected.sort();
        found.sort();
        assert_eq!(found, expected, "{}", report.stderr);
    }
}

/// Runs every case of `tests/cases/NAME.cases`.
pub fn run_cases(name: &str) {
    let text = read(format!("tests/cases/{name}.cases"));
    let (_, cases) = split_at_lines(&text, "=== ");
    assert!(!cases.is_empty());
    let fails = |(name, text): &(&str, &str)| std::panic::catch_unwind(|| Case::new(name, text).verify()).is_err();
    let failed: Vec<&str> = cases.into_iter().filter(fails).map(|(name, _)| name).collect();
    assert!(failed.is_empty(), "these cases failed: {failed:#?}");
}

#[test]
fn calculus() {
    run_cases("calculus");
}

#[test]
fn edges() {
    run_cases("edges");
}

#[test]
fn data() {
    run_cases("data");
}

#[test]
fn faults() {
    run_cases("faults");
}

#[test]
fn numbers() {
    run_cases("numbers");
}

#[test]
fn library() {
    run_cases("library");
}

#[test]
fn library_edges() {
    run_cases("library_edges");
}

#[test]
fn conversions() {
    run_cases("conversions");
}

#[test]
fn messages() {
    run_cases("messages");
}

#[test]
fn habits() {
    run_cases("habits");
}

#[test]
fn generic() {
    run_cases("generic");
}

#[test]
fn mend() {
    run_cases("mend");
}

#[test]
fn meanings() {
    run_cases("meanings");
}

#[test]
fn dates() {
    run_cases("dates");
}

#[test]
fn regex() {
    run_cases("regex");
}

#[test]
fn literals() {
    run_cases("literals");
}

#[test]
fn outside() {
    run_cases("outside");
}

#[test]
fn codecs() {
    run_cases("codecs");
}

#[test]
fn bits() {
    run_cases("bits");
}
