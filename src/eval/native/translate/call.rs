//! Calls. Nothing is written to the caller's frame unless the callee deoptimises.

use cranelift_codegen::ir::Value as Word;

use super::Translator;
use super::paths::PendingExit;
use crate::eval::bytecode::Instruction as I;
use crate::eval::native::context::Reason;
use crate::eval::native::emit::Callee;
use crate::eval::native::flow::passed_by;

impl Translator<'_, '_> {
    pub(super) fn call(&mut self, call: I) {
        let resume = self.address + 1;
        let I::Resume { to, offset } = self.known.image.code[resume] else { unreachable!("it follows each call") };
        let (callee, values) = self.callee(call);
        let left = self.exit_by(self.pending_exit(resume, Reason::Calling { offset }));
        let result = self.out.call(callee, &values, offset, left);
        self.set_word(to, result);
    }

    pub(super) fn tail_call(&mut self, call: I) {
        let (callee, values) = self.callee(call);
        self.out.tail_call(callee, &values);
    }

    /// What to call, and with which values. If that has no unit yet, the machine makes the call.
    fn callee(&mut self, call: I) -> (Callee, Vec<Word>) {
        let (region, values) = (self.known.flow.region, self.words(&passed_by(self.known.image, call)));
        let callee = match call {
            I::Call { start, .. } | I::TailCall { start, .. } if start == region.start => Callee::Itself,
            I::Call { start, .. } | I::TailCall { start, .. } => {
                let declined = self.exit(Reason::Declined);
                Callee::At(self.out.entry(start as usize, declined))
            }
            _ => {
                let (count, declined) = (values.len() - 1, self.pending_exit(self.address, Reason::Declined));
                let [lacks_unit, lacks_applier] = [None, Some(count)]
                    .map(|lacking_applier| self.exit_by(PendingExit { lacking_applier, ..declined }));
                self.out.applying(values[count], count, lacks_unit, lacks_applier)
            }
        };
        (callee, values)
    }
}
