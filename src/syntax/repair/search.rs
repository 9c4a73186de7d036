//! Gathers the leads of an error, in the order in which to try them.

use std::cell::OnceCell;

use super::draft::Draft;
use super::lead::{self, Lead};
use super::scene::{Declared, Scene};
use super::{habits, keyword, layout};
use crate::diagnostic::Diagnostic;
use crate::source::Language;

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
        let habits::Matches { mut comments, sure, guesses } = habits::matches(&scene, error);
        if !sure.is_empty() {
            comments.extend(sure);
            comments.extend(guesses);
            return comments;
        }
        let (mut leads, own) = (comments, lead::own(error));
        leads.extend(keyword::leads(&scene, error));
        leads.extend(layout::leads(&scene, error));
        // The checker knows the types, while the parser knows less than the table does.
        if error.code.is_of_syntax() {
            leads.extend(guesses.into_iter().chain(own));
        } else {
            leads.extend(own.chain(guesses));
            // A method called on a parameter is only found out where the function is used.
            for label in error.secondary.iter().filter(|label| file.text[..label.span.start as usize].ends_with('.')) {
                if label.span.end < scene.span().start {
                    leads.extend(habits::matches(&Scene::new(&file.text, label.span, 0, declared), error).guesses);
                }
            }
        }
        leads
    }
}
