//! What is wrong with a value of a host, in the words of `library/internal/problems.lambda`.

use crate::syntax::quote;

/// How many problems are listed.
const MOST: usize = 100;
const LONGEST_QUOTED: usize = 40;
const MOST_NAMED: usize = 12;

/// One thing that is wrong with a value, as `json.decode` lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// Such as `lines[1].price`. It is empty for the whole value.
    pub path: String,
    /// It reads on from the path, as in "must be a number, but is true".
    pub message: String,
}

/// The way from a value to one of its parts. Problems are listed in this order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Element(usize),
    Field(Box<str>),
    Key(Box<str>),
}

/// A problem whose path is known from its end up to the value that is being read.
#[derive(Debug)]
pub struct Found {
    /// The last step first.
    pub steps: Vec<Step>,
    pub message: String,
}

impl Found {
    pub fn new(message: String) -> Self {
        Self { steps: Vec::new(), message }
    }

    pub fn finish(self) -> Problem {
        let mut path = String::new();
        for step in self.steps.iter().rev() {
            match step {
                Step::Element(index) => path += &format!("[{index}]"),
                Step::Key(key) if !is_name(key) => path += &format!("[{}]", quote(key)),
                Step::Field(name) | Step::Key(name) => path.extend([if path.is_empty() { "" } else { "." }, name]),
            }
        }
        Problem { path, message: self.message }
    }
}

fn is_name(key: &str) -> bool {
    key.starts_with(|c: char| !c.is_ascii_digit()) && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// Puts the problems of one value's parts, which are those from `first` on, in order, and drops any beyond the limit.
pub fn settle(problems: &mut Vec<Found>, first: usize) {
    problems[first..].sort_by(|a, b| a.steps.last().cmp(&b.steps.last()));
    problems.truncate(first + MOST);
}

/// Like [`settle`], while more may come.
pub fn bound(problems: &mut Vec<Found>, first: usize) {
    if problems.len() > first + 2 * MOST {
        settle(problems, first);
    }
}

pub fn abridged(text: &str) -> String {
    match text.chars().nth(LONGEST_QUOTED) {
        Some(_) => text.chars().take(LONGEST_QUOTED - 3).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

pub fn one_of<'n>(names: impl ExactSizeIterator<Item = &'n str>) -> String {
    let more = names.len().saturating_sub(MOST_NAMED);
    let named: Vec<_> = names.take(MOST_NAMED).map(|name| quote(&abridged(name))).collect();
    format!("one of {}{}", named.join(", "), if more > 0 { format!(" and {more} more") } else { String::new() })
}

/// A question that names the last of the unknown `keys` which is nearly `label`, or else nothing.
pub fn hint<'k>(label: &str, keys: impl DoubleEndedIterator<Item = &'k str>) -> String {
    let bare =
        |name: &str| -> String { name.to_lowercase().chars().filter(|&c| !" _-.\n\r\t\u{A0}".contains(c)).collect() };
    let wanted = bare(label);
    let edits = usize::from(wanted.chars().count() >= 3);
    let is_near = |key: &&str| {
        key.chars().count() <= 2 * label.chars().count() + 8 && strsim::osa_distance(&bare(key), &wanted) <= edits
    };
    keys.rev().find(is_near).map_or(String::new(), |key| format!("; is {} meant?", quote(&abridged(key))))
}
