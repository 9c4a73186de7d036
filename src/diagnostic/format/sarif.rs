//! SARIF 2.1.0, for code-scanning services.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::json::serialize;
use super::manual::{markdown_explanation, plain_explanation, summary};
use super::{PathOf, Unreadable};
use crate::diagnostic::{Code, Diagnostic, Fix, Label, Severity};
use crate::source::{SourceFile, Span, path_to_uri};

pub fn sarif(diagnostics: &[Diagnostic], unreadable: &[Unreadable], path_of: PathOf) -> String {
    let codes = Vec::from_iter(diagnostics.iter().map(|diagnostic| diagnostic.code).collect::<BTreeSet<_>>());
    let notification = |file: &Unreadable| {
        let file = file.renamed(path_of);
        let location = json!({"physicalLocation": {"artifactLocation": artifact(&file.file)}});
        json!({"level": "error", "message": message(&file.to_string()), "locations": [location]})
    };
    serialize(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "lambdac",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": codes.iter().copied().map(rule).collect::<Value>(),
            }},
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "invocations": [{
                "executionSuccessful": unreadable.is_empty(),
                "toolExecutionNotifications": unreadable.iter().map(notification).collect::<Value>(),
            }],
            "results": diagnostics.iter().map(|diagnostic| result(diagnostic, &codes, path_of)).collect::<Value>(),
        }],
    }))
}

/// GitHub requires all three texts. They take no arguments, so their braces stay single.
fn rule(code: Code) -> Value {
    json!({
        "id": code.text(),
        "shortDescription": {"text": code.title()},
        "fullDescription": {"text": summary(code)},
        "help": {"text": plain_explanation(code), "markdown": markdown_explanation(code)},
        "defaultConfiguration": {"level": level(code)},
    })
}

fn level(code: Code) -> &'static str {
    if code.severity() == Severity::Advice { "note" } else { code.severity().name() }
}

fn result(diagnostic: &Diagnostic, codes: &[Code], path_of: PathOf) -> Value {
    let file = &diagnostic.primary.file;
    let text = std::iter::once(diagnostic.message.clone()).chain(diagnostic.remarks()).collect::<Vec<_>>().join("\n");
    let related = |(id, label): (usize, &Label)| json!({"id": id, "physicalLocation": location(label, path_of), "message": message(&label.message)});
    let fix = |fix: &Fix| {
        let replacement = json!({"deletedRegion": region(file, fix.span), "insertedContent": {"text": fix.text}});
        let change = json!({"artifactLocation": artifact(&path_of(&file.name)), "replacements": [replacement]});
        json!({"description": message(&fix.title), "artifactChanges": [change]})
    };
    json!({
        "ruleId": diagnostic.code(),
        "ruleIndex": codes.iter().position(|code| *code == diagnostic.code),
        "level": level(diagnostic.code),
        "message": message(&text),
        "locations": [{"physicalLocation": location(&diagnostic.primary, path_of)}],
        "relatedLocations": diagnostic.secondary.iter().enumerate().map(related).collect::<Value>(),
        "fixes": diagnostic.fixes.iter().map(fix).collect::<Value>(),
    })
}

/// In a SARIF message a single brace starts a placeholder.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}")})
}

fn artifact(name: &str) -> Value {
    json!({"uri": path_to_uri(name)})
}

fn location(label: &Label, path_of: PathOf) -> Value {
    json!({"artifactLocation": artifact(&path_of(&label.file.name)), "region": region(&label.file, label.span)})
}

fn region(file: &SourceFile, span: Span) -> Value {
    let (start, end) = (file.position(span.start), file.position(span.end));
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}
