//! The local variables in scope, as the left side of a judgement shows them.

use rustc_hash::FxHashSet;

use super::abridge::abridge;
use crate::types::{Node, Printer, Scheme};

/// How many variables a context shows. It leaves out the outermost.
const MOST_SHOWN: usize = 6;

/// Which variables of a binder's type may be generalised.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generality {
    None,
    /// A `let` of something that may make a `var`.
    AllButImperative,
    All,
}

struct Entry {
    name: String,
    ty: String,
    /// The type variables that first came into the context with this entry.
    introduced: Vec<usize>,
}

#[derive(Default)]
pub struct Context {
    entries: Vec<Entry>,
    free_variables: FxHashSet<usize>,
}

impl Context {
    /// Adds a variable. A `let` is generalised over the type variables that the context does not already mention.
    pub fn push(&mut self, name: String, scheme: &Scheme, generality: Generality, printer: &mut Printer) {
        let (body, mut general, mut introduced) = (printer.print(scheme), Vec::new(), Vec::new());
        for (_, node) in scheme.nodes() {
            let Node::Variable(variable) = node else { continue };
            let may_be_general = match generality {
                Generality::None => false,
                Generality::AllButImperative => variable.generic && !variable.marks.imperative,
                Generality::All => variable.generic,
            };
            if may_be_general && !self.free_variables.contains(&variable.identity) {
                general.push(printer.variable(variable));
            } else if self.free_variables.insert(variable.identity) {
                introduced.push(variable.identity);
            }
        }
        let ty = if general.is_empty() { body } else { format!("∀{}. {body}", abridge(&general.join(" "))) };
        self.entries.push(Entry { name, ty, introduced });
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn truncate(&mut self, count: usize) {
        for variable in self.entries.drain(count..).flat_map(|entry| entry.introduced) {
            self.free_variables.remove(&variable);
        }
    }

    pub fn text(&self) -> String {
        let hidden = self.entries.len().saturating_sub(MOST_SHOWN);
        let shown = &self.entries[hidden..];
        let is_visible =
            |(index, entry): &(usize, &Entry)| shown[index + 1..].iter().all(|later| later.name != entry.name);
        let entries =
            shown.iter().enumerate().filter(is_visible).map(|(_, Entry { name, ty, .. })| format!("{name} : {ty}"));
        (hidden > 0).then(|| "…".to_owned()).into_iter().chain(entries).collect::<Vec<_>>().join(", ")
    }
}
