//! Which declaration a name means.
//!
//! A scope knows all its variables from its start. Code that runs at once passes over those whose
//! declarations it has not reached; code in a function, which runs later, does not.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Hint, closest};
use crate::source::Span;

#[derive(Clone)]
pub struct Variable {
    /// Its name in the lowered program, which hides no other variable.
    pub lowered: String,
    pub span: Span,
    /// Whether the code being lowered comes after its declaration.
    pub is_declared: bool,
    /// Whether a function uses it ahead of its declaration, so that it must exist before that.
    pub is_hoisted: bool,
    /// For a function that the variable always holds, how many parameters it has.
    pub arity: Option<usize>,
    /// How many scopes are around it, and how many functions.
    scope: usize,
    function: usize,
}

impl Variable {
    /// The name of the lambda function behind a `fun`.
    pub fn code(&self) -> String {
        format!("{}'fun", self.lowered)
    }
}

#[derive(Default)]
pub struct Scopes<'f> {
    /// The variables of each name, innermost last.
    variables: FxHashMap<&'f str, Vec<Variable>>,
    /// The names of each open scope.
    open: Vec<Vec<&'f str>>,
    /// How many functions are open.
    pub functions: usize,
}

impl<'f> Scopes<'f> {
    pub fn open(&mut self) {
        self.open.push(Vec::new());
    }

    /// Ends the innermost scope, and gives its variables.
    pub fn close(&mut self) -> Vec<Variable> {
        let names = self.open.pop().unwrap_or_default();
        names.into_iter().filter_map(|name| self.variables.get_mut(name)?.pop()).collect()
    }

    /// Adds a variable to the innermost scope. `Err` is where that scope has the name already.
    pub fn add(&mut self, name: &'f str, span: Span) -> Result<(), Span> {
        let (scope, same) = (self.open.len() - 1, self.variables.entry(name).or_default());
        let lowered = match same.last() {
            Some(other) if other.scope == scope => return Err(other.span),
            Some(_) => format!("{name}'{}", same.len()),
            None => name.to_owned(),
        };
        let function = self.functions;
        same.push(Variable { lowered, span, is_declared: false, is_hoisted: false, arity: None, scope, function });
        self.open[scope].push(name);
        Ok(())
    }

    /// A variable of the innermost scope.
    pub fn own(&mut self, name: &str) -> &mut Variable {
        self.variables.get_mut(name).and_then(|same| same.last_mut()).expect("a scope starts with all its variables")
    }

    /// The variable that `name` means here.
    pub fn find(&mut self, name: &str) -> Option<&mut Variable> {
        let is_visible = |variable: &&mut Variable| variable.is_declared || variable.function < self.functions;
        self.variables.get_mut(name)?.iter_mut().rfind(is_visible)
    }

    /// What was probably meant by a name that means nothing here.
    pub fn hint(&self, name: &str) -> Option<Hint> {
        match self.variables.get(name).and_then(|same| same.last()) {
            Some(later) => Some(Hint::DefinedLater(later.span)),
            None => closest(name, self.open.iter().flatten().copied()).map(Hint::Spelling),
        }
    }
}
