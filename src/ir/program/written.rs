//! Types as the source has them, with the names of aliases and with doc comments.
//!
//! The table of types drops both, since they change no meaning. Only a program with exports keeps
//! them here, for the declarations that people read.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{DataId, FileId, Parts, TypeId};
use crate::arena::{Arena, id};

id!(pub WrittenId);
id!(pub AliasId);

#[derive(Default)]
pub struct Written {
    pub types: Arena<WrittenId, WrittenType>,
    pub aliases: Arena<AliasId, Alias>,
    pub declared: IndexMap<DataId, Declared, FxBuildHasher>,
    /// How many of the program's modules have had their aliases and declared types added.
    pub modules: usize,
}

/// One place where a type is used.
pub struct WrittenType {
    pub ty: TypeId,
    /// The parts of `ty`, in the order of [`super::Type::parts`].
    pub parts: Parts<WrittenId>,
    /// The name of the alias that was written here, and its arguments.
    pub alias: Option<Box<(Arc<str>, Vec<WrittenId>)>>,
    /// The comments on a record's fields, each with the field's position.
    pub docs: Vec<(usize, String)>,
}

/// What the declaration of an alias or a type says besides its definition.
pub struct Heading {
    pub name: Box<str>,
    pub file: FileId,
    pub is_public: bool,
    pub doc: Option<String>,
}

pub struct Alias {
    pub heading: Heading,
    /// For each parameter, whether it is the rest of a record's fields.
    pub is_row: Vec<bool>,
    /// The index of each variable in the body is the position of a parameter.
    pub body: WrittenId,
}

pub struct Declared {
    pub heading: Heading,
    /// The comment on each constructor, and the types of its arguments.
    pub constructors: Vec<(Option<String>, Vec<WrittenId>)>,
    /// Its outside form, if it has a conversion.
    pub outside: Option<WrittenId>,
}
