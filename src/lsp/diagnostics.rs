//! Diagnostics, and their suggested fixes.

use std::collections::BTreeMap;
use std::sync::Arc;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, DiagnosticRelatedInformation,
    DiagnosticSeverity, DiagnosticTag, NumberOrString, PublishDiagnosticsParams, Uri, WorkspaceEdit,
};

use super::Answer;
use super::workspace::Workspace;
use crate::diagnostic::{Code, Diagnostic, Fix, Label, Severity};
use crate::driver;
use crate::source::Span;

/// What the client is showing, by URI.
#[derive(Default)]
pub struct Published(BTreeMap<String, PublishDiagnosticsParams>);

impl Published {
    /// Brings the workspace up to date, and gives what the client must be told: the diagnostics of
    /// each buffer that was checked, and of any other file whose diagnostics have changed.
    pub fn update(&mut self, workspace: &mut Workspace) -> Vec<PublishDiagnosticsParams> {
        let Some(checked) = workspace.check() else { return Vec::new() };
        let mut before = std::mem::replace(&mut self.0, current(workspace));
        let is_news = |(uri, now): &(&String, &_)| before.remove(*uri).as_ref() != Some(*now) || checked.contains(uri);
        let mut news: Vec<_> = self.0.iter().filter(is_news).map(|(_, now)| now.clone()).collect();
        news.extend(before.into_values().map(|gone| PublishDiagnosticsParams::new(gone.uri, Vec::new(), None)));
        news
    }
}

fn current(workspace: &Workspace) -> BTreeMap<String, PublishDiagnosticsParams> {
    let clean = |uri: &Uri, version| PublishDiagnosticsParams::new(uri.clone(), Vec::new(), version);
    let mut files: BTreeMap<_, _> =
        workspace.buffers().map(|buffer| (buffer.uri.to_string(), clean(&buffer.uri, Some(buffer.version)))).collect();
    for (uri, diagnostic) in all(workspace) {
        let file = files.entry(uri.to_string()).or_insert_with(|| clean(&uri, None));
        file.diagnostics.push(convert(workspace, diagnostic));
    }
    files
}

/// Every diagnostic once. A file's come from all the buffers that read it, because an import cycle
/// is reported in a different file depending on where checking starts. Only open files get advice.
fn all(workspace: &Workspace) -> impl Iterator<Item = (Uri, &Diagnostic)> {
    let mut distinct = BTreeMap::new();
    let runs = workspace
        .buffers()
        .flat_map(|buffer| buffer.analysis.diagnostics.chunk_by(|a, b| Arc::ptr_eq(&a.primary.file, &b.primary.file)));
    let advice = workspace.buffers().filter_map(|buffer| buffer.analysis.module.as_deref().map(driver::advice));
    for run in runs.chain(advice.filter(|run| !run.is_empty())) {
        let Some(uri) = workspace.uri_of(&run[0].primary.file) else { continue };
        distinct.extend(run.iter().map(|one| ((uri.to_string(), one.primary.span, &one.message), (uri.clone(), one))));
    }
    distinct.into_values()
}

fn convert(workspace: &Workspace, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let Label { file, span, message: label } = &diagnostic.primary;
    let lines = [diagnostic.message.clone(), label.clone()].into_iter().chain(diagnostic.remarks());
    let related = |label: &Label| {
        let location = workspace.location(&label.file, label.span)?;
        Some(DiagnosticRelatedInformation { location, message: label.message.clone() })
    };
    let client = &workspace.client;
    let is_needless = matches!(diagnostic.code, Code::Unused | Code::UnreachableArm);
    lsp_types::Diagnostic {
        range: client.columns.range(file, *span),
        severity: Some(match diagnostic.severity() {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Advice => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code().to_owned())),
        source: Some("lambdac".to_owned()),
        message: lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n"),
        related_information: client
            .takes_related_places
            .then(|| diagnostic.secondary.iter().filter_map(related).collect()),
        tags: (is_needless && client.takes_unnecessary_tag).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

pub fn quick_fixes(workspace: &Workspace, request: CodeActionParams) -> Answer<Vec<CodeActionOrCommand>> {
    let is_wanted = workspace.client.takes_action_literals
        && workspace.buffer(&request.text_document).is_none_or(|buffer| !buffer.has_missed_edit)
        && request.context.only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
    let mut actions = Vec::new();
    for (uri, diagnostic) in all(workspace).filter(|(uri, _)| is_wanted && *uri == request.text_document.uri) {
        let asked = workspace.client.columns.span(&diagnostic.primary.file, request.range);
        let near = diagnostic.fixes.iter().filter(|fix| is_near(diagnostic, fix, asked));
        actions.extend(near.map(|fix| action(workspace, &uri, diagnostic, fix).into()));
    }
    Ok(Some(actions))
}

/// A fix is offered at its diagnostic and where it would change the text; missing arms, anywhere
/// in their `match`.
fn is_near(diagnostic: &Diagnostic, fix: &Fix, asked: Span) -> bool {
    let problem = diagnostic.primary.span;
    let repair = if diagnostic.code == Code::MissingCase { problem.to(fix.span) } else { fix.span };
    [problem, repair].iter().any(|span| span.start <= asked.end && asked.start <= span.end)
}

fn action(workspace: &Workspace, uri: &Uri, diagnostic: &Diagnostic, fix: &Fix) -> CodeAction {
    let edit = workspace.client.columns.edit(&diagnostic.primary.file, fix.span, &fix.text);
    let mut title = fix.title.clone();
    title.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![convert(workspace, diagnostic)]),
        edit: Some(WorkspaceEdit::new([(uri.clone(), vec![edit])].into())),
        is_preferred: workspace.client.takes_preferred_actions.then_some(diagnostic.fixes.len() == 1),
        ..Default::default()
    }
}
