use std::rc::Rc;

use dashu_int::UBig;

pub type Name = Rc<str>;

/// Every construct is a `Form` of parts, and every binder a `Scope`, so that substitution and
/// mutation need not know the constructs.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Nat(UBig),
    Bool(bool),
    Text(String),
    Name(Name),
    Form(Form, Vec<Term>),
    Scope(Vec<Name>, Box<Term>),
    /// Only during evaluation: a closed term that substitution has put here.
    Closed(Rc<Term>),
    /// Only during evaluation: a `var`.
    Cell(usize),
}

/// Each is described with its parts.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// The top level: prints its first part, and goes on with the second.
    Item,
    /// scope of the body
    Lambda(Pattern),
    /// function, argument
    Apply,
    /// left, right
    Operator(&'static str),
    /// A keyword or a function of the library, with all its arguments.
    Library(&'static str),
    /// condition, then, otherwise
    If,
    /// value, scope of the body
    Let(Pattern),
    /// a scope for each function, scope of the body
    Rec(Vec<Name>),
    /// value, scope of the body
    Var,
    /// variable, value
    Assign,
    /// first, second
    Sequence,
    /// Of no parts, `()`.
    Tuple,
    List,
    Record(Vec<&'static str>),
    /// value, parent
    Child(&'static str),
    /// record, value
    Update(&'static str),
    /// record
    Field(&'static str),
    Constructor(&'static str),
    /// scrutinee, then for each arm a scope of its guard and a scope of its body
    Match(Vec<Vec<Pattern>>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Any,
    Bind(Name),
    Deferred(Name),
    Literal(Box<Term>),
    Succ(Box<Pattern>),
    Cons(Box<[Pattern; 2]>),
    /// A tuple, list, record or constructor.
    Data(Box<Form>, Vec<Pattern>),
}

/// The constructors that programs use, in the order of their declarations.
pub const CONSTRUCTORS: [&str; 8] = ["None", "Some", "Leaf", "Twig", "Fork", "Less", "Equal", "Greater"];
pub const DECLARATIONS: &str = "type Tree = Leaf | Twig Nat | Fork Tree Nat Tree;\n";

impl Term {
    pub const UNIT: Self = Self::Form(Form::Tuple, Vec::new());

    pub fn nat(number: u64) -> Self {
        Self::Nat(number.into())
    }

    pub fn scope(names: impl IntoIterator<Item = Name>, body: Term) -> Self {
        Self::Scope(names.into_iter().collect(), Box::new(body))
    }

    pub fn lambda(parameter: Pattern, body: Term) -> Self {
        Self::Form(Form::Lambda(parameter.clone()), vec![Self::scope(parameter.names(), body)])
    }

    pub fn bind(pattern: Pattern, value: Term, body: Term) -> Self {
        Self::Form(Form::Let(pattern.clone()), vec![value, Self::scope(pattern.names(), body)])
    }

    pub fn apply(self, argument: Term) -> Self {
        Self::Form(Form::Apply, vec![self, argument])
    }

    pub fn operator(operator: &'static str, left: Term, right: Term) -> Self {
        Self::Form(Form::Operator(operator), vec![left, right])
    }

    pub fn library<const N: usize>(name: &'static str, arguments: [Term; N]) -> Self {
        Self::Form(Form::Library(name), arguments.into())
    }

    pub fn then(self, second: Term) -> Self {
        Self::Form(Form::Sequence, vec![self, second])
    }
}

impl Pattern {
    pub fn names(&self) -> Vec<Name> {
        match self {
            Self::Any | Self::Literal(_) => Vec::new(),
            Self::Bind(name) | Self::Deferred(name) => vec![name.clone()],
            Self::Succ(inner) => inner.names(),
            Self::Cons(parts) => parts.iter().flat_map(Self::names).collect(),
            Self::Data(_, parts) => parts.iter().flat_map(Self::names).collect(),
        }
    }
}
