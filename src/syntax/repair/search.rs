//! Gathers the leads of an error, in the order in which to try them.

use std::cell::OnceCell;

use super::draft::Draft;
use super::lead::{self, Lead};
use super::scene::{Declared, Scene};
use super::{habits, keyword, layout};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Language, Span};
use crate::syntax::Token;

/// Errors with a lower key are the likelier to have caused the others.
pub fn urgency(error: &Diagnostic) -> impl Ord + use<> {
    (!error.code.is_of_syntax(), !error.code.is_unknown_name(), error.primary.span.start)
}

pub struct Leads<'d> {
    draft: &'d Draft,
    declared: OnceCell<Declared<'d>>,
}

impl<'d> Leads<'d> {
    pub fn new(draft: &'d Draft) -> Self {
        Self { draft, declared: OnceCell::new() }
    }

    pub fn of(&self, error: &Diagnostic) -> Vec<Lead> {
        let file = &self.draft.file;
        if file.language != Language::Lambda || !error.is_error() {
            return lead::own(error).collect();
        }
        // What comes before an earlier syntax error is that one's business.
        let earlier = self.draft.diagnostics().filter(|other| other.code.is_of_syntax());
        let since =
            earlier.map(|other| other.primary.span.start).filter(|&start| start < error.primary.span.start).max();
        let declared = self.declared.get_or_init(|| Declared::of(&file.text));
        let scene = Scene::new(&file.text, error.primary.span, since.unwrap_or(0), declared);
        let mut leads = in_order(&scene, error);
        leads.retain(|lead| !hides_variable(&scene, lead));
        leads
    }
}

fn in_order(scene: &Scene, error: &Diagnostic) -> Vec<Lead> {
    let habits::Matches { comments: mut leads, sure, guesses } = habits::matches(scene, error);
    if !sure.is_empty() {
        leads.extend(sure.into_iter().chain(guesses));
        return leads;
    }
    leads.extend(keyword::leads(scene, error));
    leads.extend(layout::leads(scene, error));
    // The checker knows the types, while the parser knows less than the table does.
    if error.code.is_of_syntax() {
        leads.extend(guesses.into_iter().chain(lead::own(error)));
        return leads;
    }
    leads.extend(lead::own(error).chain(guesses));
    // A method or an index on a parameter is only found out where the function is used.
    let text = &error.primary.file.text;
    let methods = error.secondary.iter().map(|label| label.span).filter(|at| text[..at.start as usize].ends_with('.'));
    let index = last_index(&text[..scene.span().start as usize]).filter(|_| error.code == Code::Mismatch);
    for place in methods.chain(index).filter(|place| place.end < scene.span().start) {
        leads.extend(habits::matches(&Scene::new(text, place, 0, scene.declared), error).guesses);
    }
    leads
}

/// The last `[` that touches a name, as in `xs[i]`.
fn last_index(text: &str) -> Option<Span> {
    let (at, _) = text.rmatch_indices('[').find(|&(at, _)| text[..at].ends_with(char::is_alphanumeric))?;
    Some((at..at + 1).into())
}

/// Whether a lead turns `x = …` in a block into `let x = …` although there is an `x` already. The
/// writer means to assign that one, and a new `x` would end with the block.
fn hides_variable(scene: &Scene, lead: &Lead) -> bool {
    let edits = lead.candidate.iter().flat_map(|candidate| &candidate.edits).chain(lead.everywhere.iter().flatten());
    edits.filter(|edit| edit.text.trim_start().starts_with("let ")).any(|edit| {
        let spot = scene.spots.iter().find(|spot| spot.span.start == edit.span.start);
        spot.is_some_and(|spot| spot.within.opener == Token::OpenBrace && scene.declared.binds(scene.slice(spot.span)))
    })
}
