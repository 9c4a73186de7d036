//! Running a test where it stands, or one case of it, so that its failure stops nothing else.

use std::sync::Arc;

use super::Machine;
use super::stack::LEAST_GROWTH;
use crate::diagnostic::{Diagnostic, FailureKind};
use crate::eval::bytecode::Instruction;
use crate::eval::cost::REPORT_COPIES;
use crate::eval::cost::budget::Budget;
use crate::eval::value::Value;
use crate::eval::{Fault, Host, Stop};

impl Machine {
    pub(super) fn run_test(&mut self, name: Value, body: Value, host: &mut dyn Host) -> Result<(), Fault> {
        if self.test.is_some() {
            return Err(Fault::from(FailureKind::Fail("a test cannot be inside another".to_owned())));
        }
        let (file, span) = self.image.sources(self.address).next().expect("every instruction has a source");
        let file = Arc::clone(file);
        if !host.begin_test(&self.heap.text(name), &file, span) {
            return Ok(());
        }
        let budget = std::mem::replace(&mut self.budget, Budget::new(&self.limits));
        self.test = Some((file, span));
        let outcome = self.run_apart(body, host);
        (self.test, self.budget) = (None, budget);
        // The next test must ask for its stack anew, and so finds out if the results have used up the memory.
        self.stack.truncate(self.base + self.image.frame_size);
        self.heap.stack_words = self.stack.len();
        host.end_test(outcome?);
        self.heap.allowance = self.limits.bytes().saturating_sub(REPORT_COPIES * host.bytes_kept()) / 8;
        // A test that runs out only fails, and so adds another result. The program itself has to stop.
        if self.heap.allowance < self.stack.len() { Err(Fault::OutOfMemory) } else { Ok(()) }
    }

    /// Each case has all the steps. The library's work between cases has a bound of its own, and is not counted.
    pub(super) fn run_case(&mut self, body: Value, host: &mut dyn Host) -> Result<Value, Fault> {
        self.budget.refill(self.limits.steps);
        let failure = self.run_apart(body, host)?;
        self.budget.refill(None);
        Ok(Value::small(host.end_case(failure) as u64))
    }

    /// Calls `body` in a new frame, whose return halts the inner loop. Gives its failure, if it has one.
    fn run_apart(&mut self, body: Value, host: &mut dyn Host) -> Result<Option<Diagnostic>, Fault> {
        let (address, base) = (self.address, self.base);
        self.base += self.live_registers();
        self.stack.resize(self.stack.len().max(self.base + 3), Value::UNIT);
        self.stack[self.base..][..3].copy_from_slice(&[Value::small(Instruction::HALT.into()), Value::UNIT, body]);
        let outcome = self.apply(1, host).and_then(|()| self.execute(host));
        let has_run_out = matches!(outcome, Err(Fault::OutOfMemory));
        let outcome = outcome.map_err(|fault| {
            let (file, span) = self.test.as_ref().expect("a test is running");
            self.locate(fault, file, *span)
        });

        (self.address, self.base) = (address, base);
        let least = base + self.image.frame_size;
        // A collection may have shortened the stack. If it has grown a little, the next case will want that room too.
        self.stack.resize(self.stack.len().clamp(least, least + 2 * LEAST_GROWTH), Value::UNIT);
        self.heap.stack_words = self.stack.len();
        if has_run_out {
            // If there is still too little room, what runs next will be told so in its turn.
            _ = self.collect(self.live_registers(), 0, true);
        }
        match outcome {
            Ok(()) => Ok(None),
            Err(Stop::Failure(failure)) => Ok(Some(*failure)),
            Err(Stop::Io(error)) => Err(Fault::Io(error)),
            Err(Stop::Interrupted) => Err(Fault::Interrupted),
        }
    }
}
