//! Why a call has given no result.

use std::fmt::{self, Display};
use std::io;

use super::problems::{Found, Problem, Step};
use crate::diagnostic::{Diagnostic, FailureKind};
use crate::eval::Stop;

/// An error of the host's own.
pub type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why a call has given no result. The instance can still be used.
///
/// Its `Display` form is one line. If a function of the host has failed, `source` gives that error.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    diagnostic: Diagnostic,
    problems: Vec<Problem>,
    cause: Option<Cause>,
}

impl Error {
    /// The code, the message and the place.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }

    /// If a value did not fit its type: all that is wrong with it, up to 100 problems.
    pub fn problems(&self) -> &[Problem] {
        &self.0.problems
    }

    pub(crate) fn new(diagnostic: Diagnostic) -> Self {
        Self(Box::new(Details { diagnostic, problems: Vec::new(), cause: None }))
    }

    /// `place` gives a place to what has none yet.
    pub(super) fn of(stop: Stop, place: impl FnOnce(FailureKind) -> Diagnostic) -> Self {
        let error = match stop {
            Stop::Failure(diagnostic) => return Self::new(*diagnostic),
            Stop::Io(error) => error,
            Stop::Interrupted => io::ErrorKind::Interrupted.into(),
        };
        if error.kind() == io::ErrorKind::Interrupted && error.get_ref().is_none() {
            return Self::new(place(FailureKind::StoppedByHost("interrupted".to_owned())));
        }
        let cause: Cause =
            if error.get_ref().is_some() { error.into_inner().expect("it has one") } else { error.into() };
        match cause.downcast::<Self>() {
            // A function of the host has called back in, and passes on the failure of that.
            Ok(inner) => *inner,
            Err(cause) => {
                let diagnostic = place(FailureKind::StoppedByHost(cause.to_string()));
                Self(Box::new(Details { diagnostic, problems: Vec::new(), cause: Some(cause) }))
            }
        }
    }

    pub(super) fn with_problems(mut self, problems: Vec<Problem>) -> Self {
        self.0.problems = problems;
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (diagnostic, start) = (self.diagnostic(), self.diagnostic().start());
        write!(f, "{}:{}:{}: {}", diagnostic.file(), start.line, start.column, diagnostic.message())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}

/// Why a binding cannot go on with a value.
#[derive(Debug)]
pub enum Refusal {
    Stopped(Error),
    /// The value and the host's type do not agree.
    Unfit(Box<Found>),
    Host(Cause),
}

impl Refusal {
    /// `message` reads on from the path of the value.
    pub fn unfit(message: impl Display) -> Self {
        Self::Unfit(Box::new(Found::new(message.to_string())))
    }

    /// The same, as seen from the value that this one is a part of.
    pub fn within(mut self, step: Step) -> Self {
        if let Self::Unfit(found) = &mut self {
            found.steps.push(step);
        }
        self
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Stopped(error)
    }
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stopped(error) => error.fmt(f),
            Self::Unfit(found) => found.message.fmt(f),
            Self::Host(cause) => cause.fmt(f),
        }
    }
}

impl std::error::Error for Refusal {}
