//! JUnit XML: a suite for each file. It has no times, so that it is the same on every run.

use std::io;

use indexmap::IndexMap;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::{TestRecord, Unreadable, human, printable};
use crate::diagnostic::Diagnostic;

const FAILURE: &str = "failure";
const ERROR: &str = "error";

struct Case<'r> {
    file: &'r str,
    name: String,
    /// With the element that tells of it.
    problem: Option<(&'static str, &'r Diagnostic)>,
}

/// An error that is no test's failure is a case of its own, so that no reader takes the run for a success.
pub fn junit(tests: &[TestRecord], others: &[Diagnostic], unreadable: &[Unreadable]) -> String {
    let unreadable: Vec<Diagnostic> = unreadable.iter().cloned().map(Diagnostic::from).collect();
    let errors = others.iter().chain(&unreadable).filter(|diagnostic| diagnostic.is_error()).map(|error| Case {
        file: error.file(),
        name: error.primary.file.locate(error.primary.span.start),
        problem: Some((ERROR, error)),
    });
    let tests = tests.iter().map(|TestRecord { name, place, failure }| Case {
        file: &place.file.name,
        name: name.clone(),
        problem: failure.as_ref().map(|failure| (FAILURE, failure)),
    });
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    write(&mut writer, &tests.chain(errors).collect::<Vec<_>>()).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
}

fn write(writer: &mut Writer<Vec<u8>>, cases: &[Case]) -> io::Result<()> {
    let mut suites: IndexMap<&str, Vec<&Case>> = IndexMap::new();
    cases.iter().for_each(|case| suites.entry(case.file).or_default().push(case));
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
    let (name, file) = (legible(&case.name), legible(case.file));
    let element = writer.create_element("testcase").with_attributes([("name", &*name), ("classname", &*file)]);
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
