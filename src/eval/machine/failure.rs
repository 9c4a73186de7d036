//! What a `fail` or a failed assertion says.

use super::Machine;
use crate::diagnostic::FailureKind;
use crate::eval::bytecode::Run;
use crate::eval::cost::{Cost, REPORT_COPIES, SCANNED_PER_STEP};
use crate::eval::show::contrast::{BYTES_NEEDED, contrast};
use crate::eval::show::show_start;
use crate::eval::{Fault, Host};

impl Machine {
    pub(super) fn failure(&mut self, operands: Run, is_stop: bool, host: &mut dyn Host) -> Result<FailureKind, Fault> {
        Ok(match *operands.of(&self.image.pool) {
            [message] => {
                let message = self.get(message);
                let cost = Cost::text(self.heap.byte_length(message), SCANNED_PER_STEP, REPORT_COPIES);
                self.heap.charge(cost, &mut self.budget.meter(host))?;
                let message = self.heap.text(message).into_owned();
                if is_stop {
                    host.last_words(&message);
                }
                FailureKind::Fail(message)
            }
            [left, right] => {
                let sides = [left, right].map(|side| self.get(side));
                let meter = &mut self.budget.meter(host);
                // If a side is too large to show, the assertion has failed all the same.
                let [left, right] = sides.map(|side| {
                    show_start(&self.heap, &self.image, &self.records.shapes, side, BYTES_NEEDED, meter).ok()
                });
                FailureKind::Assertion(left.zip(right).map(|(left, right)| contrast(&left, &right)))
            }
            _ => FailureKind::Assertion(None),
        })
    }
}
