//! A Toc program as it was written. Names, numbers and strings are spans of the source.

use rustc_hash::FxHashSet;

use crate::arena::{Arena, id};
use crate::source::Span;
use crate::syntax::Operator;

id!(pub TermId);
id!(pub StatementId);

#[derive(Default)]
pub struct Ast<'f> {
    pub terms: Arena<TermId, (Term, Span)>,
    pub statements: Arena<StatementId, (Statement, Span)>,
    /// Every name that is assigned somewhere. A variable of any other name never changes.
    pub assigned: FxHashSet<&'f str>,
}

/// An expression.
pub enum Term {
    Number,
    String,
    Boolean(bool),
    Null,
    Variable,
    Assign(Span, TermId),
    Not(TermId),
    Binary(TermId, Operator, TermId),
    Call(TermId, Vec<TermId>),
}

pub enum Statement {
    Fun(Fun),
    Var { name: Span, value: Option<TermId> },
    Term(TermId),
    Block(Vec<StatementId>),
    If { condition: TermId, then: StatementId, otherwise: Option<StatementId> },
    For(For),
}

pub struct Fun {
    pub name: Span,
    pub parameters: Vec<Span>,
    pub body: Vec<StatementId>,
}

pub struct For {
    pub start: Option<StatementId>,
    pub condition: Option<TermId>,
    pub step: Option<TermId>,
    pub body: StatementId,
}
