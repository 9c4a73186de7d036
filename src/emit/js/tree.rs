//! The JavaScript that we write, as a tree. Its depth is bounded by `limits::JAVASCRIPT_DEPTH`.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::arena::{Arena, id};
use crate::ir::SiteId;
use crate::number::Comparison;
use crate::syntax::{Names, Symbol};

id!(
    /// A variable or a label, before it has its final name.
    pub Ident
);

#[derive(Default)]
pub struct Module {
    pub body: Vec<Stmt>,
    /// The name that each identifier would like.
    pub idents: Arena<Ident, Wish>,
    pub names: Names,
    /// The runtime helpers that the body uses.
    pub helpers: BTreeSet<&'static str>,
}

#[derive(Clone, Copy)]
pub struct Wish {
    pub name: Symbol,
    /// Whether the user chose the name, which gives it priority.
    pub from_source: bool,
}

pub enum Expr {
    Name(Ident),
    /// A literal, a global or a helper, already spelt.
    Word(Cow<'static, str>),
    Array(Vec<Expr>),
    Object(Vec<Property>),
    Member(Box<Expr>, Cow<'static, str>),
    Index(Box<Expr>, u32),
    /// `array[index]`
    Element(Box<[Expr; 2]>),
    Call(Box<Call>),
    Not(Box<Expr>),
    Negative(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// Condition, then, otherwise.
    Conditional(Box<[Expr; 3]>),
    /// An arrow function, or a generator function.
    Function(Box<Function>),
    Yield(Box<Expr>),
    /// A call that a bundler may drop.
    Pure(Box<Expr>),
    /// An object whose `value` reads and writes a variable.
    Accessor(Box<Expr>),
}

pub struct Call {
    pub callee: Expr,
    pub arguments: Vec<Expr>,
    pub site: Option<SiteId>,
    /// Whether it can use any amount of stack.
    pub may_overflow: bool,
    pub is_on_one_line: bool,
}

pub enum Property {
    Field(Cow<'static, str>, Expr),
    Spread(Expr),
}

impl Property {
    pub fn is_spread(&self) -> bool {
        matches!(self, Self::Spread(_))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    /// `??`
    Otherwise,
    Or,
    And,
    Same,
    NotSame,
    Order(Comparison),
    /// An operand may be NaN, so the opposite comparison is not its negation.
    PartialOrder(Comparison),
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

pub struct Function {
    pub parameters: Vec<Ident>,
    pub body: Vec<Stmt>,
    pub is_generator: bool,
    pub site: SiteId,
}

impl Function {
    /// A function that only gives `result`.
    pub fn returning(parameters: Vec<Ident>, result: Expr, site: SiteId) -> Box<Self> {
        Box::new(Self { parameters, body: vec![StmtKind::Return(Some(result)).into()], is_generator: false, site })
    }
}

pub struct Stmt {
    pub kind: StmtKind,
    pub site: Option<SiteId>,
}

pub enum StmtKind {
    Const(Ident, Expr),
    Let(Ident, Option<Expr>),
    Function(Ident, Box<Function>),
    Assign(Expr, Expr),
    Expr(Expr),
    Return(Option<Expr>),
    Throw(Expr),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    /// A clause without values is the default.
    Switch(Expr, Vec<(Vec<Expr>, Vec<Stmt>)>),
    While(Option<Ident>, Expr, Vec<Stmt>),
    Labelled(Ident, Vec<Stmt>),
    Break(Option<Ident>),
    Continue(Option<Ident>),
    /// Runs the statements, and explains a stack overflow in them.
    Guarded(Vec<Stmt>),
    Comment(String),
    Export(Vec<(Ident, Box<str>)>),
    /// Between the files of one program, a variable has one name.
    Share(Vec<Ident>),
    Import(Vec<Ident>, String),
}

impl From<StmtKind> for Stmt {
    fn from(kind: StmtKind) -> Self {
        Self { kind, site: None }
    }
}

impl StmtKind {
    pub fn at(self, site: SiteId) -> Stmt {
        Stmt { kind: self, site: Some(site) }
    }
}

/// A direct part of a statement or an expression.
pub enum Child<'a> {
    Expr(&'a Expr),
    Block(&'a [Stmt]),
    Function(&'a Function),
}

impl Expr {
    pub fn word(text: impl Into<Cow<'static, str>>) -> Self {
        Self::Word(text.into())
    }

    pub fn is_word(&self, text: &str) -> bool {
        matches!(self, Self::Word(word) if word == text)
    }

    pub fn call(self, arguments: Vec<Expr>) -> Self {
        Self::Call(Box::new(Call { callee: self, arguments, site: None, may_overflow: false, is_on_one_line: false }))
    }

    /// A call, mapped to `site`.
    pub fn at(mut self, site: SiteId) -> Self {
        if let Self::Call(call) = &mut self {
            call.site = Some(site);
        }
        self
    }

    pub fn member(self, key: impl Into<Cow<'static, str>>) -> Self {
        // Only in code that never runs, where merged functions share a parameter. `1.x` would not parse.
        let is_number = matches!(&self, Self::Word(word) if word.starts_with(|c: char| c.is_ascii_digit()));
        Self::Member(Box::new(if is_number { Self::word("undefined") } else { self }), key.into())
    }

    pub fn binary(operator: Operator, left: Expr, right: Expr) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    /// The opposite condition.
    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            Self::Binary(Operator::Same, operands) => Self::Binary(Operator::NotSame, operands),
            Self::Binary(Operator::NotSame, operands) => Self::Binary(Operator::Same, operands),
            Self::Binary(Operator::Order(comparison), operands) => {
                Self::Binary(Operator::Order(comparison.opposite()), operands)
            }
            other => Self::Not(Box::new(other)),
        }
    }

    /// `condition ? then : otherwise`, with `&&` or `||` where a branch is a Boolean literal.
    pub fn choice(condition: Expr, then: Expr, otherwise: Expr) -> Self {
        match () {
            () if then.is_word("true") && otherwise.is_word("false") => condition,
            () if then.is_word("false") && otherwise.is_word("true") => condition.negated(),
            () if otherwise.is_word("false") => Self::binary(Operator::And, condition, then),
            () if then.is_word("true") => Self::binary(Operator::Or, condition, otherwise),
            () if then.is_word("false") => Self::binary(Operator::And, condition.negated(), otherwise),
            () if otherwise.is_word("true") => Self::binary(Operator::Or, condition.negated(), then),
            () => Self::Conditional(Box::new([condition, then, otherwise])),
        }
    }

    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(Child<'a>)) {
        let mut each = |exprs: &'a [Expr]| exprs.iter().for_each(|expr| visit(Child::Expr(expr)));
        match self {
            Self::Name(_) | Self::Word(_) => {}
            Self::Array(elements) => each(elements),
            Self::Binary(_, operands) | Self::Element(operands) => each(&operands[..]),
            Self::Conditional(parts) => each(&parts[..]),
            Self::Member(inner, _)
            | Self::Index(inner, _)
            | Self::Not(inner)
            | Self::Negative(inner)
            | Self::Yield(inner)
            | Self::Pure(inner)
            | Self::Accessor(inner) => visit(Child::Expr(inner)),
            Self::Call(call) => {
                each(std::slice::from_ref(&call.callee));
                each(&call.arguments);
            }
            Self::Object(properties) => {
                properties
                    .iter()
                    .for_each(|(Property::Field(_, value) | Property::Spread(value))| visit(Child::Expr(value)));
            }
            Self::Function(function) => visit(Child::Function(function)),
        }
    }

    /// How deeply operators and calls nest, outside any function.
    pub fn depth(&self) -> usize {
        let (mut deepest, mut parts) = (0, 0);
        self.for_each_child(|child| {
            if let Child::Expr(inner) = child {
                (deepest, parts) = (deepest.max(inner.depth()), parts + 1);
            }
        });
        // An engine holds a call's arguments in the frame while it evaluates the next, so wide calls may nest less.
        deepest + 1 + parts / 32
    }
}

impl Stmt {
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(Child<'a>)) {
        match &self.kind {
            StmtKind::Const(_, value) | StmtKind::Expr(value) | StmtKind::Throw(value) => visit(Child::Expr(value)),
            StmtKind::Let(_, value) | StmtKind::Return(value) => {
                value.iter().for_each(|value| visit(Child::Expr(value)))
            }
            StmtKind::Function(_, function) => visit(Child::Function(function)),
            StmtKind::Assign(target, value) => [target, value].into_iter().map(Child::Expr).for_each(visit),
            StmtKind::If(condition, then, otherwise) => {
                [Child::Expr(condition), Child::Block(then), Child::Block(otherwise)].into_iter().for_each(visit);
            }
            StmtKind::Switch(subject, clauses) => {
                visit(Child::Expr(subject));
                for (values, body) in clauses {
                    values.iter().map(Child::Expr).chain([Child::Block(body)]).for_each(&mut visit);
                }
            }
            StmtKind::While(_, condition, body) => {
                [Child::Expr(condition), Child::Block(body)].into_iter().for_each(visit)
            }
            StmtKind::Labelled(_, body) | StmtKind::Guarded(body) => visit(Child::Block(body)),
            StmtKind::Break(_) | StmtKind::Continue(_) | StmtKind::Comment(_) | StmtKind::Export(_) => {}
            StmtKind::Share(_) | StmtKind::Import(..) => {}
        }
    }

    /// The variable that this statement declares.
    pub fn declares(&self) -> Option<Ident> {
        match self.kind {
            StmtKind::Const(name, _) | StmtKind::Let(name, _) | StmtKind::Function(name, _) => Some(name),
            _ => None,
        }
    }
}

impl Child<'_> {
    /// Whether `test` holds of any expression in here, looking into functions only if asked to.
    pub fn any(self, into_functions: bool, test: &impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        let mut look = |child: Child| found = found || crate::stack::grow(|| child.any(into_functions, test));
        match self {
            Self::Expr(expr) if test(expr) => return true,
            Self::Expr(expr) => expr.for_each_child(look),
            Self::Block(stmts) => stmts.iter().for_each(|stmt| stmt.for_each_child(&mut look)),
            Self::Function(function) if into_functions => look(Child::Block(&function.body)),
            Self::Function(_) => {}
        }
        found
    }
}

/// Whether control can run off the end of `stmts`.
pub fn falls_through(stmts: &[Stmt]) -> bool {
    match stmts.last().map(|last| &last.kind) {
        Some(StmtKind::Return(_) | StmtKind::Throw(_) | StmtKind::Break(_) | StmtKind::Continue(_)) => false,
        Some(StmtKind::If(_, then, otherwise)) => falls_through(then) || falls_through(otherwise),
        _ => true,
    }
}
