//! What crosses the boundary between a program and its host, and in which outside form.
//!
//! This is the one place with those rules. A back end asks for the [`Form`] of a type, which describes
//! its outermost layer, and then for the forms of the parts. A constructor's arguments have the forms
//! of their types as declared, so a host can describe each declared type once, for all its uses.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{DataId, Parts, Program, Type, TypeId, WrittenId};
use crate::syntax::Symbol;
use crate::types::{Base, BuiltIn};

/// A type that has no end of instances, and so cannot be described ahead of time.
pub const GROWING: &str = "a type that recurs at growing arguments";

/// Which outside forms a host wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// Every value of every type can cross.
    Exact,
    /// Whole numbers, options and enumerations look as the host's own code would have them.
    Plain,
    /// Plain, with whole numbers of any size, for a host that has the machine inside it.
    Embedded,
    /// Plain, with whole numbers of any size. Only `data` has this form, so a type variable has no values,
    /// and an opaque type is one of the module's own.
    Json,
}

/// The outside form of one layer of a type, whose parts are `P`s.
pub enum Form<P> {
    /// A value of the host's choice. With equality, it must be plain data.
    Variable {
        index: u32,
        has_equality: bool,
    },
    Scalar(Base),
    /// A `Nat` or an `Int` that must be within ±(2^53 − 1).
    SafeInteger(Base),
    List(P),
    Array(P),
    Set(P),
    /// A map. If the keys are strings, an object can stand for it too.
    Dict {
        key: P,
        value: P,
        has_string_keys: bool,
    },
    Tuple(Vec<P>),
    /// Fields in alphabetical order, and a variable if the record keeps any others that it has.
    Record {
        fields: Vec<(Symbol, P)>,
        rest: Option<P>,
    },
    /// A deferred parameter is a function of no arguments.
    Function {
        parameter: P,
        deferred: bool,
        result: P,
    },
    /// An `Option` without its tags: the content itself, or nothing. A field of this form may be missing.
    Optional(DataId, P),
    /// The name of a constructor. This and the next two hold a declared type and its type arguments.
    Enumeration(DataId, Vec<P>),
    /// The name of a constructor as a tag, and its arguments by position.
    Tagged(DataId, Vec<P>),
    /// A reference to a value of an opaque type, which the host can only pass back.
    Handle(DataId, Vec<P>),
    /// A type with a conversion, which crosses in the form of its `outside` type.
    Converted {
        data: DataId,
        outside: TypeId,
    },
}

/// A type whose form can be asked for: one of the table, or one as it was written.
pub trait TypeRef: Copy + Eq + Hash {
    fn id(self, program: &Program) -> TypeId;

    /// The parts, in the order of [`Type::parts`].
    fn parts(self, program: &Program) -> Parts<Self>;
}

impl TypeRef for TypeId {
    fn id(self, _: &Program) -> TypeId {
        self
    }

    fn parts(self, program: &Program) -> Parts<Self> {
        program.types[self].parts()
    }
}

impl TypeRef for WrittenId {
    fn id(self, program: &Program) -> TypeId {
        program.written.types[self].ty
    }

    fn parts(self, program: &Program) -> Parts<Self> {
        program.written.types[self].parts.clone()
    }
}

/// The outside forms of a program's types.
#[derive(Clone, Copy)]
pub struct Forms<'p> {
    pub program: &'p Program,
    pub boundary: Boundary,
}

impl<'p> Forms<'p> {
    pub fn of<P: TypeRef>(self, ty: P) -> Form<P> {
        let (types, id, parts) = (&self.program.types, ty.id(self.program), ty.parts(self.program));
        match types[id] {
            Type::Variable { index, has_equality } => Form::Variable { index, has_equality },
            Type::Base(base @ (Base::Nat | Base::Int)) if self.boundary == Boundary::Plain => Form::SafeInteger(base),
            Type::Base(base) => Form::Scalar(base),
            Type::List(_) => Form::List(parts[0]),
            Type::Tuple(_) => Form::Tuple(parts.into_vec()),
            Type::Function { deferred, .. } => Form::Function { parameter: parts[0], deferred, result: parts[1] },
            Type::Record { ref fields, .. } => Form::Record {
                rest: parts.get(fields.len()).copied(),
                fields: fields.iter().map(|(label, _)| *label).zip(parts).collect(),
            },
            Type::Data(data, ref arguments) => match types[data].built_in() {
                Some(BuiltIn::Array) => Form::Array(parts[0]),
                Some(BuiltIn::Set) => Form::Set(parts[0]),
                Some(BuiltIn::Dict) => {
                    let has_string_keys = types[arguments[0]] == Type::Base(Base::String);
                    Form::Dict { key: parts[0], value: parts[1], has_string_keys }
                }
                Some(BuiltIn::Option) if self.boundary != Boundary::Exact && !self.may_be_nothing(arguments[0]) => {
                    Form::Optional(data, parts[0])
                }
                _ => self.of_declared(data, parts.into_vec()),
            },
        }
    }

    /// The form of a declared type that has none of the special forms of the built-in types.
    pub fn of_declared<P>(self, data: DataId, arguments: Vec<P>) -> Form<P> {
        if let Some(outside) = self.program.types[data].outside {
            Form::Converted { data, outside }
        } else if self.program.types[data].name().is_opaque && self.boundary != Boundary::Json {
            Form::Handle(data, arguments)
        } else if self.boundary != Boundary::Exact && self.constructor_arguments(data).next().is_none() {
            Form::Enumeration(data, arguments)
        } else {
            Form::Tagged(data, arguments)
        }
    }

    /// Whether a value of `ty` can look like `None` in plain form, so that an option of it must keep its tags.
    fn may_be_nothing(self, mut ty: TypeId) -> bool {
        let mut is_flipped = false;
        loop {
            ty = match self.program.types[ty] {
                // `Option Nat` can be nothing, so `Option (Option Nat)` keeps its tags and cannot: each flips the answer.
                _ if let Some(content) = self.option_content(ty) => {
                    is_flipped = !is_flipped;
                    content
                }
                Type::Data(data, _) if let Some(outside) = self.program.types[data].outside => outside,
                Type::Base(Base::Unit) => return !is_flipped,
                Type::Variable { .. } if self.boundary != Boundary::Json => return !is_flipped,
                _ => return is_flipped,
            };
        }
    }

    fn option_content(self, ty: TypeId) -> Option<TypeId> {
        let Type::Data(data, arguments) = &self.program.types[ty] else { return None };
        (self.program.types[*data].built_in() == Some(BuiltIn::Option)).then(|| arguments[0])
    }

    /// Whether a field of this type may be missing.
    pub fn may_be_missing(self, mut ty: TypeId) -> bool {
        while let Form::Converted { outside, .. } = self.of(ty) {
            ty = outside;
        }
        matches!(self.of(ty), Form::Optional(..))
    }

    /// Whether a part of `ty` has a form that depends on what its own parts are, as a plain option does.
    pub fn depends_on_parts(self, ty: TypeId) -> bool {
        self.boundary == Boundary::Plain && self.within([ty]).any(|part| self.option_content(part).is_some())
    }

    /// Up to `count` parameters of a curried function, each with whether it is deferred, and the result after those.
    pub fn signature<P: TypeRef>(self, mut ty: P, count: usize) -> (Vec<(P, bool)>, P) {
        let mut parameters = Vec::new();
        while parameters.len() < count
            && let Form::Function { parameter, deferred, result } = self.of(ty)
        {
            parameters.push((parameter, deferred));
            ty = result;
        }
        (parameters, ty)
    }

    /// How many of the `parameters` a caller must pass. It may leave out the `Unit`s at the end.
    pub fn required<P: TypeRef>(self, parameters: &[(P, bool)]) -> usize {
        parameters.iter().rposition(|&(ty, deferred)| deferred || !self.is_unit(ty)).map_or(0, |last| last + 1)
    }

    pub fn is_unit<P: TypeRef>(self, ty: P) -> bool {
        matches!(self.of(ty), Form::Scalar(Base::Unit))
    }

    /// The types of the arguments of all the constructors of a declared type.
    pub fn constructor_arguments(self, data: DataId) -> impl Iterator<Item = TypeId> + use<'p> {
        self.program.types[data].tags().flat_map(move |tag| self.program[tag].arguments.iter().copied())
    }

    /// The `roots` and their parts at any depth, from left to right and each once.
    pub fn within<P: TypeRef>(self, roots: impl IntoIterator<Item = P>) -> impl Iterator<Item = P> {
        reachable(roots, move |ty: P| ty.parts(self.program))
    }

    /// The indices of the variables in the `roots`, from left to right.
    pub fn variables<P: TypeRef>(self, roots: impl IntoIterator<Item = P>) -> impl Iterator<Item = u32> {
        self.within(roots).filter_map(move |ty| match self.of(ty) {
            Form::Variable { index, .. } => Some(index),
            _ => None,
        })
    }

    pub fn is_generic(self, ty: TypeId) -> bool {
        self.variables([ty]).next().is_some()
    }

    /// The forms of all that can cross with a value of `ty`. That includes the arguments of its constructors
    /// and the outside types of conversions, but not what is behind a handle.
    pub fn crossing(self, ty: TypeId) -> impl Iterator<Item = Form<TypeId>> {
        let inner = move |ty: TypeId| match self.of(ty) {
            Form::Tagged(data, arguments) => arguments.into_iter().chain(self.constructor_arguments(data)).collect(),
            Form::Converted { outside, .. } => smallvec![outside],
            _ => ty.parts(self.program),
        };
        reachable([ty], inner).map(move |ty| self.of(ty))
    }

    /// Whether a function of the type `ty`, or one in what it holds or returns, can be given a function: at any depth
    /// of an argument, behind a handle, or for a deferred parameter.
    pub fn takes_function(self, ty: TypeId) -> bool {
        let inner = |ty: TypeId| match self.of(ty) {
            Form::Tagged(data, arguments) | Form::Handle(data, arguments) => {
                arguments.into_iter().chain(self.constructor_arguments(data)).collect()
            }
            _ => ty.parts(self.program),
        };
        let holds_function = |ty| self.crossing(ty).any(|form| matches!(form, Form::Function { .. }));
        let parameters_of = |form| match form {
            Form::Function { parameter, deferred, .. } => vec![(parameter, deferred)],
            // A function in its constructors may take a type argument.
            Form::Tagged(data, arguments)
                if !arguments.is_empty() && self.constructor_arguments(data).any(holds_function) =>
            {
                arguments.into_iter().map(|argument| (argument, false)).collect()
            }
            _ => Vec::new(),
        };
        let parameters: Vec<_> = self.crossing(ty).flat_map(parameters_of).collect();
        parameters.iter().any(|&(_, deferred)| deferred)
            || reachable(parameters.iter().map(|&(ty, _)| ty), inner)
                .any(|ty| matches!(self.of(ty), Form::Function { .. }))
    }

    /// For each parameter of a function that is called with JSON, and last for its result: the type that code is
    /// derived from, unless it has variables. Or else what the function has that is not `data`.
    pub fn json_signature(self, ty: TypeId) -> Result<Vec<Option<TypeId>>, &'static str> {
        let (parameters, result) = self.signature(ty, usize::MAX);
        let obstacle = |form| match form {
            Form::Function { .. } => Some("a function"),
            Form::Array(_) => Some("an array"),
            Form::Handle(..) => Some("an opaque type without a conversion"),
            Form::Tagged(data, _) if self.program.types[data].name().grows() => Some(GROWING),
            _ => None,
        };
        let all = || parameters.iter().map(|&(ty, _)| ty).chain([result]);
        match all().flat_map(|ty| self.crossing(ty)).find_map(obstacle) {
            Some(obstacle) => Err(obstacle),
            None if parameters.iter().any(|&(_, deferred)| deferred) => Err("a deferred parameter"),
            None => Ok(all().map(|ty| Some(ty).filter(|&ty| !self.is_generic(ty))).collect()),
        }
    }

    /// The variables of `ty` that may be in the type arguments of a handle. A handle that is passed in can decide those.
    pub fn handle_variables(self, ty: TypeId) -> FxHashSet<u32> {
        let is_generic_handle = |form| matches!(form, Form::Handle(_, arguments) if !arguments.is_empty());
        let may_hold_one = |&part: &TypeId| {
            matches!(self.of(part), Form::Handle(_, arguments) | Form::Tagged(_, arguments) if !arguments.is_empty())
                && self.crossing(part).any(is_generic_handle)
        };
        self.variables(self.within([ty]).filter(may_hold_one)).collect()
    }
}

/// The `roots` and all that `next` leads to from them, depth first and each once.
pub fn reachable<P: TypeRef>(
    roots: impl IntoIterator<Item = P>,
    next: impl Fn(P) -> Parts<P>,
) -> impl Iterator<Item = P> {
    const FEW: usize = 8;
    let mut pending: SmallVec<[P; FEW]> = roots.into_iter().collect();
    pending.reverse();
    // Most types are small, and so need no hash table.
    let (mut first, mut others) = (SmallVec::<[P; FEW]>::new(), FxHashSet::default());
    std::iter::from_fn(move || {
        let ty = std::iter::from_fn(|| pending.pop()).find(|ty| !first.contains(ty) && !others.contains(ty))?;
        if first.len() < FEW {
            first.push(ty)
        } else {
            _ = others.insert(ty)
        }
        pending.extend(next(ty).into_iter().rev());
        Some(ty)
    })
}
