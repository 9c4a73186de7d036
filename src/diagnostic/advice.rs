//! What checks, but probably means something else, as data.

use crate::source::Span;

#[derive(Debug)]
pub enum Advice {
    /// The span is the comment.
    CommentLikeDivision,
    /// The span is `n--`.
    CommentLikeDecrement,
    /// The span is the first `${…}` of `string` that names something, and `holes` are all of those.
    Placeholder {
        string: Span,
        holes: Vec<Span>,
    },
    ParameterTwice {
        first: Span,
    },
    /// `what` is "type" or "module".
    DeclaredAgain {
        what: &'static str,
        first: Span,
    },
    StopsAtZero {
        left: u128,
        right: u128,
    },
    NotCalled {
        is_argument: bool,
    },
    /// The span is a whole division or a `Nat` subtraction, and `conversion` is the function that is given it.
    LateConversion {
        conversion: Span,
        is_division: bool,
    },
    /// The span is a negative literal that is given to `string.slice`.
    NegativePosition,
    /// The span is a call such as `max(a, b)`, and these are the function and the two parts of its one argument.
    PairForArguments([Span; 3]),
}
