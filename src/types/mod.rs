//! Hindley-Milner inference.
//!
//! [`check`] turns a parsed file into a [`Module`]. While it runs, types are nodes of one
//! union-find graph, the `store`. Whatever leaves the checker, for a message, another module or a
//! back end, is copied out as a [`Scheme`].

mod alias;
mod constructors;
mod data;
mod decision;
mod environment;
mod generalize;
mod infer;
mod matching;
mod module;
mod outside;
mod overload;
mod print;
mod query;
mod row;
mod scheme;
mod store;
mod unify;

pub use constructors::{Constructor, DataType};
pub use data::{BuiltIn, Declaration, TypeName};
pub use decision::{Decision, DecisionId, DecisionTree, PlaceId, Step, Test};
pub use environment::{Environment, LazyModule};
pub use infer::check;
pub use module::{
    ConstructorId, DeclaredAlias, DependencyId, Export, ExportKind, Module, Resolution, Signature, TypeArgument,
    TypeHandle,
};
pub use print::{Linked, Printer};
pub use query::Layer;
pub use scheme::{Node, NodeId, Scheme, Variable};
pub use store::Base;
