//! Declared types, in the form that modules share.

use std::sync::{Arc, OnceLock};

use super::Scheme;
use crate::diagnostic::Incomparable;
use crate::source::{SourceFile, Span};

/// The identity of a declared type: two are the same type only if they are one allocation.
///
/// It is apart from [`DataType`] so that a recursive type is no reference cycle.
#[derive(Debug)]
pub struct TypeName {
    pub name: Box<str>,
    pub file: Arc<SourceFile>,
    pub span: Span,
    pub arity: usize,
    /// Whether only its own module can use its constructors.
    pub is_opaque: bool,
    /// Known once the constructors of the whole `type … and …` group have been read.
    pub(super) traits: OnceLock<Traits>,
}

/// The library's types that the back ends know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    Dict,
    Set,
    Array,
}

impl TypeName {
    pub fn collection(&self) -> Option<Collection> {
        match &*self.name {
            _ if !(self.is_opaque && self.file.is_library) => None,
            "Dict" => Some(Collection::Dict),
            "Set" => Some(Collection::Set),
            "Array" => Some(Collection::Array),
            _ => None,
        }
    }
}

/// What the constructors of a type imply about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Traits {
    /// Why its values cannot be compared, whatever the arguments are.
    pub obstacle: Option<Incomparable>,
    /// For each parameter, whether a value can hold a value of it.
    pub holds_parameter: Vec<bool>,
    /// For each parameter, whether it is the rest of a record's fields.
    pub is_row: Vec<bool>,
}

#[derive(Debug)]
pub struct DataType {
    pub name: Arc<TypeName>,
    pub constructors: Vec<Constructor>,
}

#[derive(Debug)]
pub struct Constructor {
    pub name: Box<str>,
    pub span: Span,
    pub arity: usize,
    /// The constructor's type as a curried function.
    pub scheme: Scheme,
}
