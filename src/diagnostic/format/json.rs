//! One JSON document with everything that a diagnostic holds. `docs/ci.md` describes it.

use serde_json::{Value, json};

use super::{CaseRecord, TestRecord, Unreadable};
use crate::diagnostic::{Diagnostic, Fix, Label};
use crate::source::Position;

pub fn json(
    diagnostics: &[Diagnostic],
    unreadable: &[Unreadable],
    tests: Option<&[TestRecord]>,
    coverage: Option<&Value>,
) -> String {
    let (advice, others): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|diagnostic| diagnostic.is_advice());
    let mut document = json!({
        "version": 1,
        "diagnostics": others.into_iter().map(describe).collect::<Value>(),
        "advice": advice.into_iter().map(describe).collect::<Value>(),
        "unreadable": unreadable.iter().map(|file| json!({"file": file.file, "reason": file.reason})).collect::<Value>(),
    });
    if let Some(tests) = tests {
        let failed = tests.iter().filter(|test| test.failure.is_some()).count();
        document["tests"] = tests.iter().map(describe_test).collect();
        document["summary"] = json!({"passed": tests.len() - failed, "failed": failed});
    }
    if let Some(coverage) = coverage {
        document["coverage"] = coverage.clone();
    }
    serialize(&document)
}

/// JSON allows the control characters from U+007F up to stand raw, but a terminal would obey them.
pub(super) fn serialize(document: &Value) -> String {
    let mut text = String::new();
    for c in format!("{document:#}\n").chars() {
        if c > '~' && c.is_control() { text += &format!("\\u{:04x}", c as u32) } else { text.push(c) }
    }
    text
}

pub(super) fn position(position: Position) -> Value {
    json!({"line": position.line, "column": position.column})
}

fn describe_test(TestRecord { name, place, failure, cases }: &TestRecord) -> Value {
    let mut test =
        json!({"name": name, "file": place.file.name, "start": position(place.start()), "passed": failure.is_none()});
    if let Some(CaseRecord { seed, count, drawn }) = cases {
        let value = |label: &Label| json!({"file": label.file.name, "start": position(label.start()), "end": position(label.end()), "value": label.message});
        (test["seed"], test["cases"]) = (json!(seed), json!(count));
        test["drawn"] = drawn.iter().map(value).collect();
    }
    test
}

fn describe(diagnostic: &Diagnostic) -> Value {
    let file = &diagnostic.primary.file;
    let related = |label: &Label| json!({"file": label.file.name, "start": position(label.start()), "end": position(label.end()), "message": label.message});
    let fix = |fix: &Fix| {
        let (start, end) = (position(file.position(fix.span.start)), position(file.position(fix.span.end)));
        json!({"title": fix.title, "start": start, "end": end, "text": fix.text})
    };
    json!({
        "severity": diagnostic.severity().name(),
        "code": diagnostic.code(),
        "message": diagnostic.message,
        "file": diagnostic.file(),
        "start": position(diagnostic.start()),
        "end": position(diagnostic.end()),
        "label": diagnostic.primary.message,
        "related": diagnostic.secondary.iter().map(related).collect::<Value>(),
        "notes": diagnostic.notes,
        "fixes": diagnostic.fixes.iter().map(fix).collect::<Value>(),
    })
}
