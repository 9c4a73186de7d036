//! Gathers the hypotheses of an error, in the order in which to try them.

use std::cell::OnceCell;

use super::context::{Context, Declared};
use super::draft::Draft;
use super::hypothesis::{self, Hypothesis};
use super::{habits, keyword, layout};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Language, Span};
use crate::syntax::Token;

/// Errors with a lower key are the likelier to have caused the others.
pub fn priority(error: &Diagnostic) -> impl Ord + use<> {
    (!error.code.is_of_syntax(), !error.code.is_unknown_name(), error.primary.span.start)
}

pub struct Hypotheses<'d> {
    draft: &'d Draft,
    declared: OnceCell<Declared<'d>>,
}

impl<'d> Hypotheses<'d> {
    pub fn new(draft: &'d Draft) -> Self {
        Self { draft, declared: OnceCell::new() }
    }

    pub fn of(&self, error: &Diagnostic) -> Vec<Hypothesis> {
        let file = &self.draft.file;
        if file.language != Language::Lambda || !error.is_error() {
            return hypothesis::own(error).collect();
        }
        // Text before an earlier syntax error is left for that error to explain.
        let earlier = self.draft.diagnostics().filter(|other| other.code.is_of_syntax());
        let since =
            earlier.map(|other| other.primary.span.start).filter(|&start| start < error.primary.span.start).max();
        let declared = self.declared.get_or_init(|| Declared::of(&file.text));
        let context = Context::new(&file.text, error.primary.span, since.unwrap_or(0), declared);
        let mut hypotheses = in_order(&context, error);
        hypotheses.retain(|hypothesis| !hides_variable(&context, hypothesis));
        hypotheses
    }
}

fn in_order(context: &Context, error: &Diagnostic) -> Vec<Hypothesis> {
    let habits::Matches { comments: mut hypotheses, sure, guesses } = habits::matches(context, error);
    if !sure.is_empty() {
        hypotheses.extend(sure.into_iter().chain(guesses));
        return hypotheses;
    }
    hypotheses.extend(keyword::hypotheses(context, error));
    hypotheses.extend(layout::hypotheses(context, error));
    // The checker knows the types, while the parser knows less than the table does.
    if error.code.is_of_syntax() {
        hypotheses.extend(guesses.into_iter().chain(hypothesis::own(error)));
        return hypotheses;
    }
    hypotheses.extend(hypothesis::own(error).chain(guesses));
    // A method or an index on a parameter is only found out where the function is used.
    let text = &error.primary.file.text;
    let methods = error.secondary.iter().map(|label| label.span).filter(|at| text[..at.start as usize].ends_with('.'));
    let index = last_index(&text[..context.span().start as usize]).filter(|_| error.code == Code::Mismatch);
    for place in methods.chain(index).filter(|place| place.end < context.span().start) {
        hypotheses.extend(habits::matches(&Context::new(text, place, 0, context.declared), error).guesses);
    }
    hypotheses
}

/// The last `[` that touches a name, as in `xs[i]`.
fn last_index(text: &str) -> Option<Span> {
    let (at, _) = text.rmatch_indices('[').find(|&(at, _)| text[..at].ends_with(char::is_alphanumeric))?;
    Some((at..at + 1).into())
}

/// Whether a hypothesis turns `x = …` in a block into `let x = …` although there is an `x` already. The
/// writer means to assign that one, and a new `x` would end with the block.
fn hides_variable(context: &Context, hypothesis: &Hypothesis) -> bool {
    let edits = hypothesis
        .candidate
        .iter()
        .flat_map(|candidate| &candidate.edits)
        .chain(hypothesis.everywhere.iter().flatten());
    edits.filter(|edit| edit.text.trim_start().starts_with("let ")).any(|edit| {
        let lexeme = context.lexemes.iter().find(|lexeme| lexeme.span.start == edit.span.start);
        lexeme.is_some_and(|lexeme| {
            lexeme.within.opener == Token::OpenBrace && context.declared.binds(context.slice(lexeme.span))
        })
    })
}
