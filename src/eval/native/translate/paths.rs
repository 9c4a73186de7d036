//! Where paths join, loop back, or deoptimise.

use cranelift_codegen::ir::Block;
use cranelift_codegen::ir::condcodes::IntCC;

use super::{Kinds, Translator};
use crate::eval::bytecode::Register;
use crate::eval::native::context::{Exit, Reason};
use crate::eval::native::flow::Set;
use crate::eval::value::Header;

/// A jump forwards. Its block stays empty until it is known what kinds the target takes.
pub struct Edge {
    block: Block,
    kinds: Kinds,
}

/// An exit whose code is still to be written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PendingExit {
    pub address: usize,
    pub reason: Reason,
    pub floats: Set,
    pub lacking_applier: Option<usize>,
}

impl Translator<'_, '_> {
    /// A side exit just before the present instruction. It fixes which registers are unboxed floats, and stores
    /// whatever they hold when it is jumped to.
    pub(super) fn exit(&mut self, reason: Reason) -> Block {
        self.exit_by(self.pending_exit(self.address, reason))
    }

    pub(super) fn pending_exit(&self, address: usize, reason: Reason) -> PendingExit {
        let floats = self.kinds.floats & self.known.flow.live_at(address);
        PendingExit { address, reason, floats, lacking_applier: None }
    }

    pub(super) fn exit_by(&mut self, pending_exit: PendingExit) -> Block {
        *self.pending_exits.entry(pending_exit).or_insert_with(|| self.out.cold_block())
    }

    /// A block that goes on at `target`, with the present kinds.
    pub(super) fn edge(&mut self, target: usize) -> Block {
        if !self.known.flow.contains(target) {
            return self.exit_by(self.pending_exit(target, Reason::Declined));
        }
        debug_assert!(target >= self.address, "expected a jump forwards");
        let block = self.out.block();
        self.edges.entry(target).or_default().push(Edge { block, kinds: self.kinds });
        block
    }

    /// Joins the paths to the present instruction. Gives whether there are any.
    pub(super) fn arrive(&mut self, falls_through: bool) -> bool {
        let (address, is_repeated) = (self.address, self.known.flow.is_repeated(self.address));
        if falls_through {
            if !is_repeated && !self.edges.contains_key(&address) {
                return true;
            }
            let edge = self.edge(address);
            self.out.jump(edge);
        }
        let Some(edges) = self.edges.remove(&address) else { return false };
        let all = edges.iter().map(|edge| edge.kinds).chain(self.loops.get(&address).copied());
        let kinds = all.reduce(|a, b| self.meet(a, b, address)).unwrap_or_default();
        let (start, kinds) = (self.out.block(), kinds.within(self.known.flow.live_at(address)));
        for edge in edges {
            self.out.enter(edge.block);
            self.kinds = edge.kinds;
            self.convert(kinds);
            self.out.jump(start);
        }
        self.kinds = kinds;
        if is_repeated {
            self.headers.insert(address, (start, kinds));
            self.out.switch_to(start);
        } else {
            self.out.enter(start);
        }
        true
    }

    fn meet(&self, a: Kinds, b: Kinds, address: usize) -> Kinds {
        a.meet(b, !self.known.profile.is_mixed(address)).within(self.known.flow.live_at(address))
    }

    /// Boxes and unboxes floats, for the present instruction to start with the `wanted` kinds.
    fn convert(&mut self, wanted: Kinds) {
        let flow = self.known.flow;
        for position in ((self.kinds.floats & flow.live_at(self.address)) - wanted.floats).positions() {
            let word = self.word(flow.scope[position]);
            self.set_word(flow.scope[position], word);
        }
        for position in (wanted.floats - self.kinds.floats).positions() {
            let (word, no_float) = (self.word(flow.scope[position]), self.exit(Reason::NoFloat));
            self.out.jump_unless_object(word, no_float);
            let class = self.out.class(word);
            let is_other = self.out.is(class, IntCC::NotEqual, (Header::FLOAT.0 as u32).into());
            self.out.jump_if(is_other, no_float);
            let float = self.out.unbox(word);
            self.set_boxed_float(flow.scope[position], float, word);
        }
    }

    pub(super) fn repeat(&mut self, target: usize) {
        let declined = self.exit(Reason::Declined);
        let Some(&(start, taken)) = self.headers.get(&target) else { return self.out.jump(declined) };
        let needed = self.meet(taken, self.kinds, target);
        if needed != taken {
            let earlier = self.loops.get(&target).copied().unwrap_or(needed);
            self.loops.insert(target, self.meet(earlier, needed, target));
            self.is_settled = false;
        }
        self.out.step(declined);
        let own = std::mem::replace(&mut self.address, target);
        self.convert(taken);
        self.address = own;
        self.out.jump(start);
    }

    pub(super) fn write_pending_exits(&mut self) {
        let flow = self.known.flow;
        for (PendingExit { address, reason, floats, lacking_applier }, block) in std::mem::take(&mut self.pending_exits)
        {
            self.out.enter(block);
            self.kinds = Kinds { floats, ..Kinds::default() };
            let registers = |set: Set| set.positions().map(|position| flow.scope[position]);
            let live = flow.live_at(address);
            let mut slots: Vec<_> =
                registers(live - floats).map(|register| (register, self.word_so_far(register))).collect();
            for (index, register) in registers(floats).enumerate() {
                let word = self.word_so_far(register);
                self.out.note_box(index, word);
                slots.push((register, self.float(register)));
            }
            self.out.store_slots(slots);

            // Above a call is the callee's frame, and at a checkpoint there may be no more stack.
            let owned = match reason {
                Reason::Calling { offset } => offset,
                Reason::Checkpoint => flow.region.top,
                _ => Register::MAX,
            };
            let dead =
                flow.scope.iter().enumerate().filter(|&(position, &register)| register < owned && !live.has(position));
            let kept_in_frame = if flow.region.is_function { 1 } else { flow.region.top };
            self.out.deoptimize(Exit {
                reason,
                address,
                unit: flow.region.start as usize,
                live: registers(live).last().map_or(0, |highest| highest + 1).max(kept_in_frame) as usize,
                floats: registers(floats).collect(),
                dead: dead.map(|(_, &register)| register).collect(),
                lacking_applier,
            });
        }
    }
}
