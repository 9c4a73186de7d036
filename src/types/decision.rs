//! Decision trees: what `matching` compiles the patterns of a `match` to, and the back ends run.

use std::sync::Arc;

use dashu_int::IBig;

use super::DataType;
use crate::arena::{Arena, id};
use crate::syntax::{PatternId, Symbol};

id!(
    /// A part of the matched value.
    pub PlaceId
);
id!(pub DecisionId);

impl PlaceId {
    pub const WHOLE: Self = Self(0);
}

#[derive(Default)]
pub struct DecisionTree {
    /// Each place but the whole is a step from another.
    pub places: Arena<PlaceId, Option<(PlaceId, Step)>>,
    /// A pattern that stands at the place, and so has its type.
    pub patterns: Arena<PlaceId, Option<PatternId>>,
    /// The last decision is the first to take.
    pub decisions: Arena<DecisionId, Decision>,
}

impl DecisionTree {
    pub fn root(&self) -> DecisionId {
        DecisionId(self.decisions.count() as u32 - 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Component(u32),
    /// Each constructor's arguments are places of their own, so that a place has one type.
    Argument {
        constructor: usize,
        index: u32,
    },
    Head,
    Tail,
    Field(Symbol),
    Predecessor,
}

pub enum Decision {
    /// Takes an arm. If its guard is false, goes on to `otherwise`.
    Arm { index: usize, bindings: Vec<(PatternId, PlaceId)>, otherwise: Option<DecisionId> },
    /// Without a `default`, the cases are complete. `data` is the type of any constructors. Only
    /// neighbouring cases share a decision.
    Switch { place: PlaceId, data: Option<Arc<DataType>>, cases: Vec<(Test, DecisionId)>, default: Option<DecisionId> },
    /// Only in a `match` that has an error.
    Missing,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Bool(bool),
    Number(IBig),
    /// Any number above 0.
    Positive,
    String(Symbol),
    Empty,
    Cons,
    /// The position of a constructor in the declaration of its type.
    Constructor(usize),
}
