//! The words for a number whose type is not decided.

use super::{abridge, listed};
use crate::diagnostic::Shown;
use crate::number::{Domain, Domains};

impl Shown {
    /// As it follows "expected" or "found". Beside `other`, it is as exact as telling them apart needs.
    pub(super) fn beside(&self, other: &Self) -> String {
        match self.undecided {
            None => format!("`{}`", self.text),
            Some(Domains::ORDERED) => "a value that can be compared".to_owned(),
            Some(_) if !other.is_number => "a number".to_owned(),
            Some(Domains::WHOLE) => "a whole number".to_owned(),
            Some(Domains::FRACTIONAL) => "a number with a fraction".to_owned(),
            Some(Domains::SIGNED) => "a number with a sign".to_owned(),
            Some(_) => "another type of number".to_owned(),
        }
    }

    /// The same, where the other side is no number.
    pub(super) fn alone(&self) -> String {
        if self.undecided.is_some() { "a number".to_owned() } else { format!("`{}`", self.text) }
    }

    /// As it follows "this".
    pub(super) fn predicate(&self, most: usize) -> String {
        match self.undecided {
            None => format!("has type `{}`", abridge(&self.text, most)),
            Some(_) => format!("is a number, by default {}", with_article(&self.text)),
        }
    }

    /// As it follows "works on" or "takes".
    pub(super) fn object(&self, other: &Self, most: usize) -> String {
        match self.undecided {
            None => format!("`{}`", abridge(&self.text, most)),
            Some(_) => format!("{}, such as {}", self.beside(other), with_article(&self.text)),
        }
    }

    /// As it follows "this is".
    pub(super) fn instance(&self) -> String {
        match self.undecided {
            None => with_article(&self.text),
            Some(_) => format!("a number, by default {}", with_article(&self.text)),
        }
    }
}

pub(super) fn with_article(ty: &str) -> String {
    format!("{} `{ty}`", if ty.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" })
}

/// The types that a constrained variable stands for.
pub(super) fn members(domains: Domains) -> String {
    if domains == Domains::ORDERED {
        return "every type with equality".to_owned();
    }
    let names =
        Domain::ALL.into_iter().filter(|&domain| domains.contains(domain)).map(|domain| format!("`{domain:?}`"));
    listed(&names.collect::<Vec<_>>(), "and")
}
