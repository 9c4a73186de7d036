//! Where a program stopped, and the calls that led there.

use std::sync::Arc;

use super::Machine;
use crate::diagnostic::{Call, Diagnostic, Failure, FailureKind};
use crate::eval::bytecode::Instruction;
use crate::eval::{Fault, Stop};
use crate::source::{SourceFile, Span};

/// How many different calls in a row are read from the stack.
const MOST_CALLS: usize = 1000;

impl Machine {
    pub(super) fn locate(&self, fault: Fault, main: &Arc<SourceFile>) -> Stop {
        let kind = match fault {
            Fault::Io(error) if error.kind() != std::io::ErrorKind::OutOfMemory => return Stop::Io(error),
            Fault::Interrupted => return Stop::Interrupted,
            Fault::Failure(kind) => kind,
            Fault::OutOfSteps => FailureKind::OutOfSteps(self.limits.steps.unwrap_or(u64::MAX)),
            Fault::OutOfMemory | Fault::Io(_) => FailureKind::OutOfMemory { mebibytes: self.limits.mebibytes },
        };
        let addresses = std::iter::once(self.address).chain(self.return_addresses());
        let mut calls: Vec<Call> = Vec::new();
        for (file, span) in
            addresses.flat_map(|address| self.image.sources(address)).filter(|(file, _)| !file.is_library)
        {
            match &mut calls[..] {
                [_, .., last] if last.span == span && Arc::ptr_eq(&last.file, file) => last.times += 1,
                full if full.len() > MOST_CALLS => break,
                _ => calls.push(Call { file: file.clone(), span, times: 1 }),
            }
        }
        // Tail calls within the library can leave no frame of the user's at all.
        let Call { file, span, .. } =
            if calls.is_empty() { Call { file: main.clone(), span: Span::at(0), times: 1 } } else { calls.remove(0) };
        Stop::Failure(Box::new(Diagnostic::new(&file, span, Failure { kind, calls })))
    }

    /// The `Resume` of each call in progress, innermost first.
    fn return_addresses(&self) -> impl Iterator<Item = usize> {
        let mut base = self.base;
        std::iter::from_fn(move || {
            loop {
                let address = self.stack[base].as_small() as usize;
                match self.image.code[address] {
                    Instruction::Resume { offset, .. } => {
                        base -= offset as usize;
                        return Some(address);
                    }
                    Instruction::ApplyRest => base -= self.stack[base - 1].as_small() as usize + 2,
                    _ => return None,
                }
            }
        })
    }
}
