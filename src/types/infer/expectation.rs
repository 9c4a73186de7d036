//! What the context wants of an expression or a pattern, and why.

use crate::source::Span;
use crate::syntax::{ExprId, PatternId, TypeId};
use crate::types::store::Type;

/// The type that the context wants, if it has one, and why.
pub type Expectation = Option<(Type, Because)>;

/// Why a type is expected. It is cheap to make, and becomes a `Reason` only on failure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Because {
    /// The whole `if`.
    Condition(ExprId),
    Guard(ExprId),
    OtherBranch(ExprId),
    OtherArm(ExprId),
    OtherElement(ExprId),
    Prepended(ExprId),
    OtherOperand(ExprId),
    OtherAlternative(PatternId),
    /// `position` counts from 1.
    Argument {
        function: ExprId,
        position: u32,
        parameter: Type,
    },
    /// The whole operation.
    Operand(ExprId),
    Annotation(TypeId),
    Statement(ExprId),
    Assigned(PatternId),
    Matched(Option<ExprId>),
    Destructured(PatternId),
    UpdatedField(Span),
    RecursiveUse(PatternId),
    RecordUse,
}

/// What stands at `span` has the type `found`, and not `expected`.
#[derive(Clone, Copy)]
pub struct Misfit {
    pub span: Span,
    pub expected: Type,
    pub found: Type,
    pub because: Because,
}
