//! What names stand for.

use std::sync::Arc;

use crate::types::store::{Base, Type};
use crate::types::{DependencyId, Resolution, TypeName};

/// What a name in an expression stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Value {
        ty: Type,
        resolution: Resolution,
        kind: ValueKind,
    },
    Module(DependencyId),
    /// Declared by something that had an error.
    Broken,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    Plain,
    Deferred,
    Variable,
}

/// What a name in a type stands for.
#[derive(Clone)]
pub enum TypeMeaning {
    Base(Base),
    List,
    Data(Arc<TypeName>),
    /// `template` is a generalised tuple of the parameters and then the body.
    Alias {
        template: Type,
        is_row: Vec<bool>,
    },
    Broken,
}
