//! Programs as trees.

use std::rc::Rc;

use dashu_int::UBig;

use super::types::{Head, Label, Type};

pub type Name = Rc<str>;

#[derive(Clone)]
pub struct Program {
    /// Each imports all those before it. The last is the main one.
    pub modules: Vec<Vec<Item>>,
    /// What JavaScript then does with the exports of the main module.
    pub calls: Vec<Term>,
    /// The types of the values that the calls pass back in. The main module has more exports for each.
    pub returned: Vec<Type>,
    /// Whether every whole number in the calls is small enough for plain exports.
    pub suits_plain: bool,
    /// How many steps the reference evaluator may take.
    pub most_steps: usize,
    /// Whether every literal is written with its type. The reference evaluator infers nothing, so
    /// only then does it know what a program means that was not grown for its types.
    pub is_explicit: bool,
}

#[derive(Clone)]
pub struct Item {
    /// `None` for an expression, which is the one value.
    pub binder: Option<Binder>,
    pub values: Vec<Term>,
    pub is_public: bool,
    /// In a REPL: whether it is typed on the same line as the item before it.
    pub continues_entry: bool,
    /// In a REPL: whether it is not meant to finish, so that nothing later uses it.
    pub is_doomed: bool,
}

/// What a definition does with its values.
#[derive(Clone, Debug, PartialEq)]
pub enum Binder {
    Let(Pattern),
    /// A `let` with so many of the value's leading lambdas written before its `=`.
    Function(Name, usize),
    Rec(Vec<Name>),
    Var(Name),
}

/// Every construct is a `Form` of parts, so that mutation need not know the constructs.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Nat(UBig),
    /// A literal of another number type, as it is written; or the outside form of a `Date` or a `Serial`.
    Number(Head, String),
    Bool(bool),
    Text(String),
    /// Of the program, of a module or of the library.
    Name(Name),
    Form(Form, Vec<Term>),
}

/// Each is described with its parts.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// body
    Lambda(Pattern),
    /// function, argument
    Apply,
    /// left, right
    Operator(&'static str),
    /// operand
    Negate,
    /// condition, then, otherwise
    If,
    /// values…, body
    Define(Binder),
    /// value
    Assign(Name),
    /// first, second
    Sequence,
    /// inner
    Annotated(Type),
    /// What `json.encode` is given, at this type.
    Encoded(Type),
    /// A hole after each text but the last.
    Interpolation(Vec<&'static str>),
    /// Of no parts, `()`.
    Tuple,
    List,
    Record(Vec<Label>),
    /// value, parent
    Child(Label),
    /// record, value
    Update(Label),
    /// record
    Field(Label),
    /// Without parts, the constructor as a value.
    Constructor(&'static str),
    /// scrutinee, then a guard and a body for each arm
    Match(Vec<Vec<Pattern>>),
    /// No parts, so that mutation leaves it whole. The source has the first term, which means the second.
    Written(Box<[Term; 2]>),
    /// Only in JavaScript: function, arguments…
    Call,
    /// Only in JavaScript: the argument of a deferred parameter.
    Thunk,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Any,
    Bind(Name),
    Deferred(Name),
    Literal(Box<Term>),
    Succ(Box<Pattern>),
    Cons(Box<[Pattern; 2]>),
    Either(Box<[Pattern; 2]>),
    Named(Box<Pattern>, Name),
    /// A tuple, list, record or constructor.
    Data(Box<Form>, Vec<Pattern>),
}

impl Item {
    pub fn new(binder: Option<Binder>, values: Vec<Term>) -> Self {
        Self { binder, values, is_public: false, continues_entry: false, is_doomed: false }
    }
}

impl Binder {
    pub fn names(&self) -> Vec<Name> {
        match self {
            Self::Let(pattern) => pattern.names(),
            Self::Function(name, _) | Self::Var(name) => vec![name.clone()],
            Self::Rec(names) => names.clone(),
        }
    }
}

impl Form {
    pub fn of(self, parts: impl IntoIterator<Item = Term>) -> Term {
        Term::Form(self, parts.into_iter().collect())
    }
}

impl Term {
    pub const UNIT: Self = Self::Form(Form::Tuple, Vec::new());

    pub fn nat(number: usize) -> Self {
        Self::Nat(number.into())
    }

    pub fn name(name: &str) -> Self {
        Self::Name(name.into())
    }

    pub fn lambda(parameter: Pattern, body: Term) -> Self {
        Form::Lambda(parameter).of([body])
    }

    pub fn lambdas(parameters: impl IntoIterator<Item = Pattern, IntoIter: DoubleEndedIterator>, body: Term) -> Self {
        parameters.into_iter().rfold(body, |body, parameter| Self::lambda(parameter, body))
    }

    pub fn bind(name: &Name, value: Term, body: Term) -> Self {
        Form::Define(Binder::Let(Pattern::Bind(name.clone()))).of([value, body])
    }

    pub fn apply(self, arguments: impl IntoIterator<Item = Term>) -> Self {
        arguments.into_iter().fold(self, |function, argument| Form::Apply.of([function, argument]))
    }

    pub fn call<const N: usize>(function: &str, arguments: [Term; N]) -> Self {
        Self::name(function).apply(arguments)
    }

    pub fn operator(operator: &'static str, left: Term, right: Term) -> Self {
        Form::Operator(operator).of([left, right])
    }

    pub fn written_as(written: Term, meaning: Term) -> Self {
        Form::Written(Box::new([written, meaning])).of([])
    }

    pub fn then(self, second: Term) -> Self {
        Form::Sequence.of([self, second])
    }

    /// How many lambdas it starts with.
    pub fn leading_lambdas(&self) -> usize {
        match self {
            Self::Form(Form::Lambda(_), body) => 1 + body[0].leading_lambdas(),
            Self::Form(Form::Written(both), _) => both[0].leading_lambdas(),
            Self::Form(Form::Annotated(_), inner) => inner[0].leading_lambdas(),
            _ => 0,
        }
    }
}

impl Pattern {
    pub fn names(&self) -> Vec<Name> {
        match self {
            Self::Any | Self::Literal(_) => Vec::new(),
            Self::Bind(name) | Self::Deferred(name) => vec![name.clone()],
            Self::Succ(inner) => inner.names(),
            Self::Either(both) => both[0].names(),
            Self::Named(inner, name) => [inner.names(), vec![name.clone()]].concat(),
            Self::Cons(parts) => parts.iter().flat_map(Self::names).collect(),
            Self::Data(_, parts) => parts.iter().flat_map(Self::names).collect(),
        }
    }
}
