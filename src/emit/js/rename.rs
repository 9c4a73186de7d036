//! Gives every identifier its final name.
//!
//! A variable keeps the name that it wishes for, unless another of its scope has that name, or an
//! outer one of that name is used inside its scope. Then it gets a number: `n$1`.

use rustc_hash::FxHashMap;

use super::text;
use super::tree::{Child, Expr, Ident, Module, Stmt, StmtKind};
use crate::arena::Arena;
use crate::stack;
use crate::syntax::Symbol;

/// How many variables one function keeps on the stack. Engines give each a slot of the frame, so
/// a function with a hundred thousand could not be called; the rest go in an array.
const MOST_LOCALS: usize = 4000;
pub const SPILL_ARRAY: &str = "$locals";

#[derive(Clone, Copy)]
pub enum Name {
    Plain(Symbol),
    /// An element of the function's [`SPILL_ARRAY`].
    Spilled(u32),
}

pub struct Naming {
    pub names: Arena<Ident, Name>,
    /// The address of each function body that needs a [`SPILL_ARRAY`].
    pub spilling_bodies: Vec<usize>,
}

impl Naming {
    /// An engine hoists a function, but not an assignment to the [`SPILL_ARRAY`].
    pub fn in_running_order<'s>(&self, stmts: &'s [Stmt]) -> Vec<&'s Stmt> {
        let is_hoisted = |stmt: &&Stmt| matches!(stmt.kind, StmtKind::Function(name, _) if matches!(self.names[name], Name::Spilled(_)));
        stmts.iter().filter(is_hoisted).chain(stmts.iter().filter(|stmt| !is_hoisted(stmt))).collect()
    }
}

/// Scopes are listed as they are entered, so each comes after those around it.
struct Scope {
    /// The numbers of the uses inside it.
    uses: std::ops::Range<u32>,
    declared: Vec<Ident>,
    parameters: usize,
    depth: u32,
    /// The scope of the function that it is in.
    function: usize,
    body: usize,
}

#[derive(Default)]
struct Survey {
    scopes: Vec<Scope>,
    /// The identifier of each use, in the order of the text.
    uses: Vec<Ident>,
    /// For each identifier, the function that uses it, or `usize::MAX` if several do.
    user: Arena<Ident, Option<usize>>,
    labels: Vec<(Ident, u32)>,
    depth: u32,
    open_labels: u32,
}

/// The identifier that a name means at some point, with the depth of its scope.
type Meaning = Option<(Ident, u32)>;

pub fn rename(module: &mut Module) -> Naming {
    let mut survey = Survey { user: Arena::filled(module.idents.count(), None), ..Survey::default() };
    survey.scope(&[], &module.body, None);
    let mut uses: Vec<(Ident, u32)> = survey.uses.iter().copied().zip(0..).collect();
    uses.sort_by_key(|(ident, _)| *ident);
    let is_used_in = |ident: Ident, scope: &Scope| {
        uses.get(uses.partition_point(|&other| other < (ident, scope.uses.start)))
            .is_some_and(|&(other, at)| other == ident && at < scope.uses.end)
    };

    let mut names = Arena::filled(module.idents.count(), Name::Spilled(0));
    let mut spilling_bodies = Vec::new();
    let mut locals = vec![0; survey.scopes.len()];
    let mut visible: Vec<Meaning> = Vec::new();
    let mut trail: Vec<(u32, Symbol, Meaning)> = Vec::new();
    let mut spellings = Spellings::default();
    for scope in &mut survey.scopes {
        while let Some((_, name, outer)) = trail.pop_if(|(depth, ..)| *depth >= scope.depth) {
            visible[name.index()] = outer;
        }
        let mut next_number: FxHashMap<Symbol, u32> = FxHashMap::default();
        let mut declared = std::mem::take(&mut scope.declared);
        declared[scope.parameters..].sort_by_key(|&ident| !module.idents[ident].from_source);
        for (index, ident) in declared.into_iter().enumerate() {
            if index >= scope.parameters && survey.user[ident].is_none_or(|user| user == scope.function) {
                locals[scope.function] += 1;
                if locals[scope.function] > MOST_LOCALS {
                    names[ident] = Name::Spilled((locals[scope.function] - MOST_LOCALS - 1) as u32);
                    continue;
                }
            }
            let wish = module.idents[ident].name;
            let mut name = spellings.spell(module, wish, 0);
            while visible
                .get(name.index())
                .copied()
                .flatten()
                .is_some_and(|(other, depth)| depth == scope.depth || is_used_in(other, scope))
            {
                let number = next_number.entry(wish).or_default();
                *number += 1;
                name = spellings.spell(module, wish, *number);
            }
            visible.resize(visible.len().max(name.index() + 1), None);
            trail.push((scope.depth, name, visible[name.index()].replace((ident, scope.depth))));
            names[ident] = Name::Plain(name);
        }
    }
    spilling_bodies.extend(
        survey.scopes.iter().zip(locals).filter(|(_, count)| *count > MOST_LOCALS).map(|(scope, _)| scope.body),
    );
    for (label, nesting) in survey.labels {
        names[label] = Name::Plain(spellings.spell(module, module.idents[label].name, nesting));
    }
    Naming { names, spilling_bodies }
}

/// Spells a wish as an identifier, with a number if it is not 0.
#[derive(Default)]
struct Spellings {
    known: FxHashMap<(Symbol, u32), Symbol>,
}

impl Spellings {
    fn spell(&mut self, module: &mut Module, wish: Symbol, number: u32) -> Symbol {
        if number == 0 && !text::is_reserved(&module.names[wish]) && text::is_property_name(&module.names[wish]) {
            return wish;
        }
        *self.known.entry((wish, number)).or_insert_with(|| {
            let base = text::identifier(&module.names[wish]);
            module.names.intern(&if number == 0 { base } else { format!("{}${number}", base.trim_end_matches('$')) })
        })
    }
}

impl Survey {
    /// `function` is `None` for the body of a function.
    fn scope(&mut self, parameters: &[Ident], body: &[Stmt], function: Option<usize>) {
        let (index, start) = (self.scopes.len(), self.uses.len() as u32);
        let declared: Vec<Ident> = parameters.iter().copied().chain(body.iter().filter_map(Stmt::declares)).collect();
        if declared.is_empty()
            && let Some(function) = function
        {
            return body.iter().for_each(|stmt| self.statement(stmt, function));
        }
        let function = function.unwrap_or(index);
        self.scopes.push(Scope {
            uses: start..start,
            declared,
            parameters: parameters.len(),
            depth: self.depth,
            function,
            body: body.as_ptr().addr(),
        });
        self.depth += 1;
        body.iter().for_each(|stmt| self.statement(stmt, function));
        self.depth -= 1;
        self.scopes[index].uses.end = self.uses.len() as u32;
    }

    fn statement(&mut self, stmt: &Stmt, function: usize) {
        let outer_labels = self.open_labels;
        match &stmt.kind {
            StmtKind::Labelled(label, _) | StmtKind::While(Some(label), ..) => {
                self.labels.push((*label, self.open_labels));
                self.open_labels += 1;
            }
            StmtKind::Export(exports) => exports.iter().for_each(|(ident, _)| self.user[*ident] = Some(usize::MAX)),
            StmtKind::Share(shared) => shared.iter().for_each(|ident| self.user[*ident] = Some(usize::MAX)),
            _ => {}
        }
        stmt.for_each_child(|child| self.child(child, function));
        self.open_labels = outer_labels;
    }

    fn child(&mut self, child: Child, function: usize) {
        match child {
            Child::Expr(Expr::Name(ident)) => {
                self.uses.push(*ident);
                let user = &mut self.user[*ident];
                *user = Some(if user.is_none_or(|user| user == function) { function } else { usize::MAX });
            }
            Child::Expr(expr) => expr.for_each_child(|child| self.child(child, function)),
            Child::Block(body) => stack::grow(|| self.scope(&[], body, Some(function))),
            Child::Function(inner) => stack::grow(|| self.scope(&inner.parameters, &inner.body, None)),
        }
    }
}
