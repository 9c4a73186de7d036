//! Running a test where it stands, so that its failure stops nothing else.

use super::Machine;
use crate::diagnostic::FailureKind;
use crate::eval::bytecode::Instruction;
use crate::eval::cost::REPORT_COPIES;
use crate::eval::cost::budget::Budget;
use crate::eval::value::Value;
use crate::eval::{Fault, Host, Stop};

impl Machine {
    /// Calls `body` in a new frame, whose return halts the inner loop.
    pub(super) fn run_test(&mut self, name: Value, body: Value, host: &mut dyn Host) -> Result<(), Fault> {
        if self.is_in_test {
            return Err(Fault::from(FailureKind::Fail("a test cannot be inside another".to_owned())));
        }
        let (file, span) = self.image.sources(self.address).next().expect("every instruction has a source");
        let file = file.clone();
        if !host.begin_test(&self.heap.text(name), &file, span) {
            return Ok(());
        }
        let (address, base) = (self.address, self.base);
        let budget = std::mem::replace(&mut self.budget, Budget::new(&self.limits));
        self.base += self.live_registers();
        let frame = [Value::small(Instruction::HALT.into()), Value::UNIT, body];
        self.stack.truncate(self.base);
        self.stack.extend(frame);
        self.is_in_test = true;
        let outcome = self.apply(1, host).and_then(|()| self.execute(host));
        self.is_in_test = false;
        let has_run_out = matches!(outcome, Err(Fault::OutOfMemory));
        let outcome = outcome.map_err(|fault| self.locate(fault, &file, span));

        (self.address, self.base, self.budget) = (address, base, budget);
        self.stack.resize(base + self.image.frame_size, Value::UNIT);
        self.heap.stack_words = self.stack.len();
        host.end_test(match outcome {
            Ok(()) => None,
            Err(Stop::Failure(failure)) => Some(*failure),
            Err(Stop::Io(error)) => return Err(Fault::Io(error)),
            Err(Stop::Interrupted) => return Err(Fault::Interrupted),
        });
        self.heap.allowance = self.limits.bytes().saturating_sub(REPORT_COPIES * host.bytes_kept()) / 8;
        if has_run_out {
            // If there is still too little room, the next test will be told so in its turn.
            _ = self.collect(self.live_registers(), 0, true);
        }
        Ok(())
    }
}
