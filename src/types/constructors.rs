//! Declared types with their constructors, in the form that modules share.

use std::sync::Arc;

use super::{Scheme, TypeName};
use crate::source::Span;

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
