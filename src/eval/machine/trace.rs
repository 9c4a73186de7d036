//! Where a program stopped, and the calls that led there.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Machine;
use super::stack::Fold;
use crate::diagnostic::{Call, Diagnostic, Failure, FailureKind};
use crate::eval::bytecode::Instruction;
use crate::eval::value::Value;
use crate::eval::{Fault, Stop};
use crate::source::{SourceFile, Span};

/// How many different calls in a row are read from the stack.
const MOST_CALLS: usize = 1000;

impl Machine {
    /// Tail calls within the library can leave no frame of the user's at all. It is then at `span` of `file`.
    pub(super) fn locate(&self, fault: Fault, file: &Arc<SourceFile>, span: Span) -> Stop {
        let kind = match fault {
            Fault::Io(error) if error.kind() != std::io::ErrorKind::OutOfMemory => return Stop::Io(error),
            Fault::Interrupted => return Stop::Interrupted,
            Fault::Failure(kind) => kind,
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
        self.add_calls(&mut calls, &[self.address], 1);
        let mut frames = self.frames_from(self.base).peekable();
        while let Some(base) = frames.next().filter(|_| calls.len() <= MOST_CALLS) {
            let address = self.stack[base];
            if address == Value::small(Instruction::UNFOLD.into()) {
                let Fold { start, period, count } = self.fold_under(base);
                let bases = self.frames_from(start).take_while(|&base| base > start - period);
                let addresses: Vec<usize> = bases.map(|base| self.stack[base].as_small() as usize).collect();
                self.add_calls(&mut calls, &addresses, count);
            } else {
                let more = std::iter::from_fn(|| frames.next_if(|&under| self.stack[under] == address)).count();
                self.add_calls(&mut calls, &[address.as_small() as usize], 1 + more);
            }
        }
        calls
    }

    /// Adds what the user wrote at `addresses`, so many `times` over.
    fn add_calls(&self, calls: &mut Vec<Call>, addresses: &[usize], times: usize) {
        let sources = || addresses.iter().flat_map(|&address| self.image.sources(address));
        let own: SmallVec<[_; 4]> = sources().filter(|(file, _)| !file.is_library).collect();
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
