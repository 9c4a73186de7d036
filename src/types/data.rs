//! The identities of declared types, which modules share.

use std::sync::{Arc, OnceLock, Weak};

use crate::diagnostic::Incomparable;
use crate::source::{SourceFile, Span};

/// The identity of a declared type: two are the same type only if they are one allocation.
///
/// It is apart from [`DataType`](super::DataType) so that a recursive type is no reference cycle.
#[derive(Debug)]
pub struct TypeName {
    pub name: Box<str>,
    pub file: Arc<SourceFile>,
    pub span: Span,
    pub arity: usize,
    /// Whether only its own module can use its constructors.
    pub is_opaque: bool,
    pub built_in: Option<BuiltIn>,
    /// Known once the constructors of the whole `type … and …` group have been read.
    pub(super) traits: OnceLock<Traits>,
    /// Known at the same time.
    pub(super) contents: OnceLock<Contents>,
    /// Where its conversion is, once the checker has come to that.
    pub(super) conversion: OnceLock<Span>,
}

/// The name of an alias or a type, where it is declared.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Arc<str>,
    pub file: Arc<SourceFile>,
    pub span: Span,
}

impl PartialEq for Declaration {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && self.span == other.span
    }
}

impl From<&TypeName> for Declaration {
    fn from(data: &TypeName) -> Self {
        Self { name: (*data.name).into(), file: data.file.clone(), span: data.span }
    }
}

/// The library's types that the compiler knows. Nothing else matches a type by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    Option,
    Order,
    Dict,
    Set,
    Array,
    Date,
    /// `json.Value`
    Json,
}

impl BuiltIn {
    /// The type that the library's `file` declares under `name`.
    pub(super) fn named(file: &str, name: &str) -> Option<Self> {
        Some(match (file, name) {
            ("<prelude>", "Option") => Self::Option,
            ("<prelude>", "Order") => Self::Order,
            ("<dict>", "Dict") => Self::Dict,
            ("<set>", "Set") => Self::Set,
            ("<array>", "Array") => Self::Array,
            ("<date>", "Date") => Self::Date,
            ("<json>", "Value") => Self::Json,
            _ => return None,
        })
    }

    /// Whether the back ends have a layout of their own for it.
    pub fn is_collection(self) -> bool {
        matches!(self, Self::Dict | Self::Set | Self::Array)
    }
}

impl TypeName {
    /// Which type arguments need equality for the type to have it, or `None` if it never does.
    pub fn compared_parameters(&self) -> Option<&[bool]> {
        self.traits.get().filter(|traits| traits.obstacle.is_none()).map(|traits| &*traits.holds_parameter)
    }

    /// Whether it recurs at growing arguments.
    pub fn grows(&self) -> bool {
        self.contents.get().is_some_and(|contents| contents.grows)
    }

    pub fn collection(&self) -> Option<BuiltIn> {
        self.built_in.filter(|built_in| built_in.is_collection())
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

/// What the constructors of a type hold, apart from its type arguments.
#[derive(Debug)]
pub(super) struct Contents {
    /// The declared types, which their modules keep alive.
    pub held: Vec<Weak<TypeName>>,
    /// Whether the type recurs at growing arguments, as `type N 'a = Z | S (N ('a, 'a))` does.
    pub grows: bool,
}
