//! The surface tree: a program as it was written, with a span on every node.

use std::ops::Index;

use super::{Names, Operator, Prefix, Symbol};
use crate::arena::{Arena, id};
use crate::source::Span;

id!(pub ExprId);
id!(
    /// A pattern. A [`Pattern::Bind`] also stands for the variable that it binds.
    pub PatternId
);
id!(pub TypeId);
id!(pub LetId);

/// One parsed file. Index it by an id or a symbol to get the node or the text.
#[derive(Default)]
pub struct Tree {
    pub items: Vec<Item>,
    pub exprs: Arena<ExprId, (Expr, Span)>,
    pub patterns: Arena<PatternId, (Pattern, Span)>,
    pub types: Arena<TypeId, (TypeExpr, Span)>,
    pub lets: Arena<LetId, Let>,
    pub names: Names,
    pub comments: Vec<Span>,
}

/// A name where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

/// `Name` or `module.Name`.
#[derive(Clone, Copy, Debug)]
pub struct Qualified {
    pub module: Option<Name>,
    pub name: Name,
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub public: bool,
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    Import(Box<Import>),
    Types(Box<[TypeDeclaration]>),
    Alias(Box<Alias>),
    Conversion(Box<Conversion>),
    Let(LetId),
    Var {
        name: PatternId,
        annotation: Option<TypeId>,
        value: ExprId,
    },
    Expr(ExprId),
    /// An item with a syntax error, and the names that it seems to declare. Uses of those are
    /// not further mistakes.
    Broken(Box<[Name]>),
}

#[derive(Debug)]
pub struct Import {
    pub path: Symbol,
    pub path_span: Span,
    pub name: Name,
}

#[derive(Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    pub parameters: Box<[Name]>,
    pub variants: Box<[Variant]>,
    pub is_opaque: bool,
}

#[derive(Debug)]
pub struct Variant {
    pub name: Name,
    pub fields: Box<[TypeId]>,
}

#[derive(Debug)]
pub struct Alias {
    pub name: Name,
    pub parameters: Box<[Name]>,
    pub body: TypeId,
}

/// `type Name as outside with functions`
#[derive(Debug)]
pub struct Conversion {
    pub name: Name,
    /// Any parameter is a mistake, which the checker explains.
    pub parameters: Box<[Name]>,
    pub outside: TypeId,
    pub functions: ExprId,
}

/// `let binding`, or `let rec binding and …`.
#[derive(Debug)]
pub struct Let {
    pub recursive: bool,
    pub bindings: Box<[Binding]>,
    pub span: Span,
}

/// `target parameters : annotation = value`.
#[derive(Debug)]
pub struct Binding {
    pub target: PatternId,
    pub parameters: Box<[PatternId]>,
    pub annotation: Option<TypeId>,
    pub value: ExprId,
}

#[derive(Debug)]
pub enum Expr {
    Name(Symbol),
    /// Decimal digits, without separators or leading zeros.
    Number(Symbol),
    /// A number with a point or an exponent, as it is written.
    Decimal(Symbol),
    /// `-x`.
    Negate(ExprId),
    String(Symbol),
    /// A string with holes: an [`Expr::String`] for each piece of text, and the holes between them.
    Interpolation(Box<[ExprId]>),
    Bool(bool),
    Unit,
    /// `succ`, `pred` or `iszero` as a function; `succ x` applies it.
    Prefix(Prefix),
    /// `(+)`.
    Operator(Operator),
    Lambda {
        parameters: Box<[PatternId]>,
        body: ExprId,
    },
    Apply {
        function: ExprId,
        argument: ExprId,
    },
    Binary {
        operator: Operator,
        left: ExprId,
        right: ExprId,
    },
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Let {
        definition: LetId,
        body: ExprId,
    },
    /// `target` is an [`Expr::Name`].
    Assign {
        target: ExprId,
        value: ExprId,
    },
    /// `(inner)` or `(inner : annotation)`.
    Bracketed {
        inner: ExprId,
        annotation: Option<TypeId>,
    },
    Tuple(Box<[ExprId]>),
    List(Box<[ExprId]>),
    Record(Box<[Field<ExprId>]>),
    /// `{fields | parent}`.
    Child {
        fields: Box<[Field<ExprId>]>,
        parent: ExprId,
    },
    /// `{record with fields}`.
    Update {
        record: ExprId,
        fields: Box<[Field<ExprId>]>,
    },
    /// A record's field, or a module's member.
    Field {
        record: ExprId,
        name: Name,
    },
    /// `yields` if the last item is an expression with no `;` after it.
    Block {
        items: Box<[Item]>,
        yields: bool,
    },
    Match {
        scrutinee: ExprId,
        arms: Box<[Arm]>,
    },
}

/// In the short form `{x, y}`, the name and the value have one span.
#[derive(Clone, Copy, Debug)]
pub struct Field<T> {
    pub name: Name,
    pub value: T,
}

#[derive(Debug)]
pub struct Arm {
    pub alternatives: Box<[PatternId]>,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

#[derive(Debug)]
pub enum Pattern {
    Wildcard,
    Bind(Symbol),
    /// `$name`, around a [`Pattern::Bind`].
    Deferred(PatternId),
    /// Its digits, after a `-` if it has one. The checker refuses a point or an exponent.
    Number(Symbol),
    String(Symbol),
    Bool(bool),
    Unit,
    /// `(inner)`, `(inner : annotation)`, or the `x: T` of `λx: T. e`.
    Bracketed {
        inner: PatternId,
        annotation: Option<TypeId>,
    },
    Tuple(Box<[PatternId]>),
    List(Box<[PatternId]>),
    Cons {
        head: PatternId,
        tail: PatternId,
    },
    Succ(PatternId),
    /// `a | b`. The variables of the first stand for those of all.
    Alternatives(Box<[PatternId]>),
    /// `inner as binder`.
    Named {
        inner: PatternId,
        binder: PatternId,
    },
    Record(Box<[Field<PatternId>]>),
    Constructor {
        name: Box<Qualified>,
        arguments: Box<[PatternId]>,
    },
}

#[derive(Debug)]
pub enum TypeExpr {
    /// `_`.
    Hole,
    /// `'a`, whose symbol includes the quotes, or a word such as `number`.
    Variable(Symbol),
    Named {
        name: Qualified,
        arguments: Box<[TypeId]>,
    },
    Function {
        deferred: bool,
        parameter: TypeId,
        result: TypeId,
    },
    Bracketed(TypeId),
    Tuple(Box<[TypeId]>),
    /// `rest` is a [`TypeExpr::Variable`].
    Record {
        fields: Box<[Field<TypeId>]>,
        rest: Option<TypeId>,
    },
}

/// An id of something that has a place in the source.
pub trait Located: Copy {
    fn span_in(self, tree: &Tree) -> Span;
}

macro_rules! node {
    ($id:ty, $node:ty, $arena:ident) => {
        impl Index<$id> for Tree {
            type Output = $node;

            #[inline]
            fn index(&self, id: $id) -> &$node {
                &self.$arena[id].0
            }
        }

        impl Located for $id {
            fn span_in(self, tree: &Tree) -> Span {
                tree.$arena[self].1
            }
        }
    };
}
node!(ExprId, Expr, exprs);
node!(PatternId, Pattern, patterns);
node!(TypeId, TypeExpr, types);

impl Index<LetId> for Tree {
    type Output = Let;

    fn index(&self, id: LetId) -> &Let {
        &self.lets[id]
    }
}

impl Index<Symbol> for Tree {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.names[symbol]
    }
}

impl Tree {
    pub fn span(&self, node: impl Located) -> Span {
        node.span_in(self)
    }

    pub fn add_expr(&mut self, expr: Expr, span: Span) -> ExprId {
        self.exprs.push((expr, span))
    }

    pub fn add_pattern(&mut self, pattern: Pattern, span: Span) -> PatternId {
        self.patterns.push((pattern, span))
    }

    pub fn imports(&self) -> impl Iterator<Item = &Import> {
        self.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Import(import) => Some(&**import),
            _ => None,
        })
    }

    /// `expr` without the brackets and annotations around it.
    pub fn unbracketed(&self, mut expr: ExprId) -> ExprId {
        while let Expr::Bracketed { inner, .. } = self[expr] {
            expr = inner;
        }
        expr
    }

    /// `pattern` without the brackets and annotations around it.
    pub fn bare_pattern(&self, mut pattern: PatternId) -> PatternId {
        while let Pattern::Bracketed { inner, .. } = self[pattern] {
            pattern = inner;
        }
        pattern
    }

    /// Whether a parameter, or the target of a binding, is marked with `$`.
    pub fn is_deferred(&self, pattern: PatternId) -> bool {
        matches!(self[self.bare_pattern(pattern)], Pattern::Deferred(_))
    }

    /// The variable that a pattern binds, if that is all it does.
    pub fn sole_binder(&self, pattern: PatternId) -> Option<PatternId> {
        let pattern = self.bare_pattern(pattern);
        match self[pattern] {
            Pattern::Bind(_) => Some(pattern),
            Pattern::Deferred(binder) => Some(binder),
            _ => None,
        }
    }

    /// The name that a [`Pattern::Bind`] binds; `_` for any other pattern.
    pub fn binder_name(&self, binder: PatternId) -> &str {
        match self[binder] {
            Pattern::Bind(symbol) => &self[symbol],
            _ => "_",
        }
    }

    /// Every variable that `pattern` binds, from left to right.
    pub fn binders(&self, pattern: PatternId) -> Vec<PatternId> {
        let (mut found, mut pending) = (Vec::new(), vec![pattern]);
        while let Some(pattern) = pending.pop() {
            match &self[pattern] {
                Pattern::Bind(_) => found.push(pattern),
                Pattern::Deferred(inner) | Pattern::Succ(inner) | Pattern::Bracketed { inner, .. } => {
                    pending.push(*inner)
                }
                Pattern::Tuple(parts) | Pattern::List(parts) | Pattern::Constructor { arguments: parts, .. } => {
                    pending.extend(parts.iter().rev());
                }
                Pattern::Cons { head, tail } => pending.extend([tail, head]),
                Pattern::Alternatives(all) => pending.push(all[0]),
                Pattern::Named { inner, binder } => pending.extend([binder, inner]),
                Pattern::Record(fields) => pending.extend(fields.iter().rev().map(|field| field.value)),
                Pattern::Wildcard | Pattern::Number(_) | Pattern::String(_) | Pattern::Bool(_) | Pattern::Unit => {}
            }
        }
        found
    }

    /// Whether a field is written as just its name.
    pub fn is_short(&self, field: Field<impl Located>) -> bool {
        self.span(field.value) == field.name.span
    }

    /// Splits `f a b` into `f` and `[a, b]`.
    pub fn spine(&self, mut expr: ExprId) -> (ExprId, Vec<ExprId>) {
        let mut arguments = Vec::new();
        while let Expr::Apply { function, argument } = self[expr] {
            arguments.push(argument);
            expr = function;
        }
        arguments.reverse();
        (expr, arguments)
    }

    /// `parameters` followed by those of the lambdas that `body` starts with, and what is left.
    pub fn gather_parameters(&self, parameters: &[PatternId], mut body: ExprId) -> (Vec<PatternId>, ExprId) {
        let mut all = parameters.to_vec();
        while let Expr::Lambda { parameters, body: inner } = &self[self.unbracketed(body)] {
            all.extend(parameters);
            body = *inner;
        }
        (all, body)
    }
}
