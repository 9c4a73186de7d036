//! Where a program stopped, and the calls that led there.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Machine;
use crate::diagnostic::{Call, Diagnostic, Failure, FailureKind};
use crate::eval::{Fault, Stop};
use crate::source::{SourceFile, Span};

/// How many different calls in a row are read from the stack.
const MOST_CALLS: usize = 1000;

impl Machine {
    /// Gives a fault its place in the source. Tail calls within the library can leave no frame of the user's at all,
    /// and the place is then `span` of `file`.
    pub(in crate::eval) fn locate(&self, fault: Fault, file: &Arc<SourceFile>, span: Span) -> Stop {
        let kind = match fault {
            Fault::Io(error) if error.kind() != std::io::ErrorKind::OutOfMemory => return Stop::Io(error),
            Fault::Interrupted => return Stop::Interrupted,
            Fault::Failure(kind) => *kind,
            Fault::OutOfSteps => FailureKind::OutOfSteps(self.limits.steps.unwrap_or(u64::MAX)),
            Fault::OutOfMemory | Fault::Io(_) => FailureKind::OutOfMemory { mebibytes: self.limits.mebibytes },
        };
        let mut calls = self.calls();
        let Call { file, span, .. } =
            if calls.is_empty() { Call { file: file.clone(), span, times: 1 } } else { calls.remove(0) };
        Stop::Failure(Box::new(Diagnostic::new(&file, span, Failure { kind, calls })))
    }

    /// The user's code that is running, and then each of the user's calls in progress.
    fn calls(&self) -> Vec<Call> {
        let mut calls = Vec::new();
        self.add_calls(&mut calls, self.address, 1);
        let mut addresses = self.return_addresses().peekable();
        while let Some(address) = addresses.next().filter(|_| calls.len() <= MOST_CALLS) {
            let repeats = std::iter::from_fn(|| addresses.next_if_eq(&address)).count();
            self.add_calls(&mut calls, address, 1 + repeats);
        }
        calls
    }

    /// Adds what the user wrote at `address`, so many `times` over.
    fn add_calls(&self, calls: &mut Vec<Call>, address: usize, times: usize) {
        let own: SmallVec<[_; 4]> = self.image.sources(address).filter(|(file, _)| !file.is_library).collect();
        let is_at =
            |call: &Call, &(file, span): &(&Arc<SourceFile>, Span)| call.span == span && Arc::ptr_eq(&call.file, file);
        for done in 0..times {
            match &mut calls[..] {
                // The first is where the program is, and not a call.
                [_, .., last] if own.iter().all(|source| is_at(last, source)) => {
                    return last.times += (times - done) * own.len();
                }
                full if full.len() > MOST_CALLS || own.is_empty() => return,
                _ => {}
            }
            for source @ &(file, span) in &own {
                match &mut calls[..] {
                    [_, .., last] if is_at(last, source) => last.times += 1,
                    _ => calls.push(Call { file: file.clone(), span, times: 1 }),
                }
            }
        }
    }
}
