//! JUnit XML: a suite for each file. It has no times, so that it is the same on every run.

use std::io;

use indexmap::IndexMap;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use rustc_hash::FxHashMap;

use super::{PathOf, TestRecord, Unreadable, human, printable};
use crate::diagnostic::Diagnostic;

const FAILURE: &str = "failure";
const ERROR: &str = "error";

struct Case<'r> {
    /// The file's name as it was given, which names the suite.
    suite: &'r str,
    /// The file's path in its repository, which GitLab links to.
    file: String,
    class: String,
    name: String,
    /// With the element that tells of it.
    problem: Option<(&'static str, &'r Diagnostic)>,
}

/// An error that is no test's failure is a case of its own, so that no reader takes the run for a success.
pub fn junit(tests: &[TestRecord], others: &[Diagnostic], unreadable: &[Unreadable], path_of: PathOf) -> String {
    let unreadable: Vec<Diagnostic> = unreadable.iter().cloned().map(Diagnostic::from).collect();
    let errors = others.iter().chain(&unreadable).filter(|diagnostic| diagnostic.is_error());
    let errors =
        errors.map(|error| (error.file(), error.primary.file.locate(error.primary.span.start), Some((ERROR, error))));
    let tests = tests.iter().map(|TestRecord { name, place, failure, .. }| {
        (&*place.file.name, name.clone(), failure.as_ref().map(|failure| (FAILURE, failure)))
    });
    let mut paths = FxHashMap::default();
    let cases = tests.chain(errors).map(|(suite, name, problem)| {
        let file = paths.entry(suite).or_insert_with(|| legible(&path_of(suite))).clone();
        Case { suite, class: class_name(&file), file, name: legible(&name), problem }
    });
    let mut cases: Vec<Case> = cases.collect();
    number_repeats(&mut cases);
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    write(&mut writer, &cases).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
}

/// `lib/prices.lambda` is `lib.prices`. Jenkins takes all before the last dot for a package, so other dots become `_`.
fn class_name(path: &str) -> String {
    let parts = path.split(['/', '\\']).filter(|part| !["", ".", ".."].contains(part));
    let mut parts: Vec<&str> = parts.collect();
    let last = parts.pop().unwrap_or(path);
    parts.push(last.strip_suffix(".lambda").filter(|stem| !stem.is_empty()).unwrap_or(last));
    parts.iter().map(|part| part.replace('.', "_")).collect::<Vec<_>>().join(".")
}

/// GitLab keeps one case for each class and name, so a repeat becomes `NAME (2)`, or the next number that is free.
fn number_repeats(cases: &mut [Case]) {
    // For each name as written, the last number that it was given; 0 until its first case is reached.
    let mut numbers: FxHashMap<_, usize> =
        cases.iter().map(|case| ((case.class.clone(), case.name.clone()), 0)).collect();
    for case in cases {
        let key = (case.class.clone(), case.name.clone());
        let mut number = numbers[&key] + 1;
        if number > 1 {
            let numbered = |number| format!("{} ({number})", key.1);
            while numbers.contains_key(&(key.0.clone(), numbered(number))) {
                number += 1;
            }
            case.name = numbered(number);
        }
        numbers.insert(key, number);
    }
}

fn write(writer: &mut Writer<Vec<u8>>, cases: &[Case]) -> io::Result<()> {
    let mut suites: IndexMap<&str, Vec<&Case>> = IndexMap::new();
    cases.iter().for_each(|case| suites.entry(case.suite).or_default().push(case));
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    write_group(writer, "testsuites", "lambdac", &Vec::from_iter(cases), |writer| {
        suites.iter().try_for_each(|(file, cases)| {
            write_group(writer, "testsuite", file, cases, |writer| {
                cases.iter().try_for_each(|case| write_case(writer, case))
            })
        })
    })
}

fn write_group(
    writer: &mut Writer<Vec<u8>>,
    element: &str,
    name: &str,
    cases: &[&Case],
    inside: impl FnOnce(&mut Writer<Vec<u8>>) -> io::Result<()>,
) -> io::Result<()> {
    let count = |kind| cases.iter().filter(|case| case.problem.is_some_and(|(own, _)| own == kind)).count().to_string();
    let values = [legible(name), cases.len().to_string(), count(FAILURE), count(ERROR)];
    let attributes = ["name", "tests", "failures", "errors"].into_iter().zip(values.iter().map(String::as_str));
    writer.create_element(element).with_attributes(attributes).write_inner_content(inside).map(drop)
}

fn write_case(writer: &mut Writer<Vec<u8>>, case: &Case) -> io::Result<()> {
    let attributes = [("name", &*case.name), ("classname", &*case.class), ("file", &*case.file)];
    let element = writer.create_element("testcase").with_attributes(attributes);
    let Some((kind, problem)) = case.problem else { return element.write_empty().map(drop) };
    let (message, report) = (legible(&problem.message), legible(&human(problem, false)));
    let inside = |writer: &mut Writer<Vec<u8>>| {
        let element = writer.create_element(kind).with_attributes([("type", problem.code()), ("message", &*message)]);
        element.write_text_content(BytesText::new(&report)).map(drop)
    };
    element.write_inner_content(inside).map(drop)
}

/// XML has no way to write a control character, or the last two of the first plane.
fn legible(text: &str) -> String {
    printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
