//! A program as the steps of a machine.
//!
//! A step names a few values, makes a few tests, and says which state comes next. It never waits
//! for another step: what is left to do after a call is a step of its own, passed as the
//! continuation.

use crate::arena::{Arena, id};
use crate::ir::{SiteId, Var};

id!(pub StepId);
id!(pub BodyId);

/// How much one step may nest. It keeps each step far from `tsc`'s limit on depth. A link of data
/// takes one unit of it, and so does a test that does not hold.
pub const ROOM: usize = 24;

/// The room that a name takes, or a test that holds. Both go into the true branch of a conditional
/// type, and each level of those doubles the time that `tsc` takes to read the step.
pub const TRUE_BRANCH: usize = 4;

/// A type parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    Var(Var),
    Temporary(u32),
    Continuation,
    Store,
}

#[derive(Clone)]
pub enum Type {
    Literal(String),
    Name(Name),
    /// A type of the runtime, with its arguments.
    Helper(&'static str, Vec<Type>),
    Triple(Box<[Type; 3]>),
    /// A step with its own arguments. The variables that it inherits follow them.
    Step(StepId, Vec<Type>),
    /// What a continuation or a function awaits, together with it.
    Joined(Box<[Type; 2]>),
}

pub const CONTINUATION: Type = Type::Name(Name::Continuation);
pub const STORE: Type = Type::Name(Name::Store);

pub struct Step {
    /// The variable of the function that it is a part of.
    pub function: Option<Var>,
    pub parameters: Vec<Name>,
    pub awaits: Awaits,
    pub body: BodyId,
    pub site: SiteId,
}

/// What a step has to be joined with to become a state.
#[derive(Clone, Copy)]
pub enum Awaits {
    Nothing,
    /// It is a continuation.
    Result(Name),
    /// It is a function.
    Argument(Name),
}

pub struct Body {
    pub step: StepId,
    pub lines: Vec<Line>,
    /// The next state, if no test has chosen another. It is set last.
    pub next: Option<Type>,
}

pub enum Line {
    Define(Name, Type),
    /// Gives a new value to the store, or to a `var` that no other function can see.
    Assign(Name, Type),
    /// Goes on with `then` if the subject is one of the `values`.
    Test {
        subject: Type,
        values: Vec<Type>,
        then: BodyId,
    },
}

#[derive(Default)]
pub struct Steps {
    /// The first step starts the program.
    pub steps: Arena<StepId, Step>,
    pub bodies: Arena<BodyId, Body>,
}

impl Type {
    pub fn triple(first: Self, second: Self, third: Self) -> Self {
        Self::Triple(Box::new([first, second, third]))
    }

    /// The state in which this continuation has received `value`.
    pub fn given(self, value: Self) -> Self {
        Self::Joined(Box::new([Self::Helper("$Given", vec![value, STORE]), self]))
    }

    /// The state in which this function has been called.
    pub fn called(self, argument: Self, continuation: Self) -> Self {
        Self::Joined(Box::new([Self::Helper("$Called", vec![argument, continuation, STORE]), self]))
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Literal(_) | Self::Name(_) => &[],
            Self::Helper(_, parts) | Self::Step(_, parts) => parts,
            Self::Triple(parts) => &parts[..],
            Self::Joined(parts) => &parts[..],
        }
    }
}

impl Awaits {
    /// The runtime's type for what is awaited, and the names that its arguments get.
    pub fn pattern(self) -> Option<(&'static str, Vec<Name>)> {
        match self {
            Self::Nothing => None,
            Self::Result(result) => Some(("$Given", vec![result, Name::Store])),
            Self::Argument(argument) => Some(("$Called", vec![argument, Name::Continuation, Name::Store])),
        }
    }
}
