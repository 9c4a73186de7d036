//! Getting values into registers.

use smallvec::SmallVec;

use super::Compiler;
use crate::eval::bytecode::{Instruction, Register};
use crate::eval::value::Value;
use crate::ir::{Atom, Var};

/// Where an operand is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Register(Register),
    Immediate(Value),
    Global(u32),
    /// A part of the running function's closure.
    Captured(u32),
}

pub type RegisterList = SmallVec<[Register; 4]>;

impl Compiler<'_> {
    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.assembler.push(instruction, self.registers.top());
    }

    pub(super) fn global_of(&mut self, var: Var) -> u32 {
        *self.global_vars.entry(var).or_insert_with(|| self.assembler.image.new_global())
    }

    pub(super) fn constant(&mut self, atom: Atom) -> u32 {
        *self.constants.entry(atom).or_insert_with(|| self.assembler.image.new_global())
    }

    fn closure_register(&self) -> Register {
        self.program[self.function].parameters.len() as Register + 1
    }

    pub(super) fn source(&mut self, atom: Atom) -> Source {
        let var = match atom {
            Atom::Var(var) => var,
            Atom::Whole(number) => return Source::Immediate(Value::whole(number)),
            Atom::Bool(value) => return Source::Immediate(Value::bool(value)),
            Atom::Unit | Atom::Hole => return Source::Immediate(Value::UNIT),
            Atom::Nil => return Source::Immediate(Value::NIL),
            Atom::Tag(tag) => return Source::Immediate(Value::constant(self.tag(tag))),
            Atom::Big(_) | Atom::Float(_) | Atom::Fraction(_) | Atom::String(_) => {
                return Source::Global(self.constant(atom));
            }
        };
        if self.closures.is_closed(var) {
            let function = self.program.function_of(var);
            Source::Global(*self.static_closures.entry(function).or_insert_with(|| self.assembler.image.new_global()))
        } else if self.closures.is_global[var] {
            Source::Global(self.global_of(var))
        } else if self.census[var].owner == self.function {
            Source::Register(self.homes[var])
        } else {
            let captured = self.closures.captured_by(self.function).get_index_of(&var);
            captured.map_or(Source::Register(self.closure_register()), |index| Source::Captured(index as u32 + 1))
        }
    }

    pub(super) fn load(&mut self, to: Register, source: Source) {
        self.emit(match source {
            Source::Register(from) if from == to => return,
            Source::Register(from) => Instruction::Move { to, from },
            Source::Immediate(value) => Instruction::Load { to, value },
            Source::Global(global) => Instruction::LoadGlobal { to, global },
            Source::Captured(index) => Instruction::GetPart { to, object: self.closure_register(), index },
        });
    }

    /// A register that lasts for the present statement.
    pub(super) fn temporary(&mut self) -> Register {
        self.registers.take(self.position)
    }

    pub(super) fn register(&mut self, atom: Atom) -> Register {
        match self.source(atom) {
            Source::Register(register) => register,
            source => {
                let register = self.temporary();
                self.load(register, source);
                register
            }
        }
    }

    pub(super) fn register_list(&mut self, atoms: &[Atom]) -> RegisterList {
        atoms.iter().map(|atom| self.register(*atom)).collect()
    }

    /// Where each of `atoms` is, for [`Compiler::shuffle`], which may overwrite the closure.
    pub(super) fn sources(&mut self, atoms: &[Atom]) -> Vec<Source> {
        let source = |&atom: &Atom| match self.source(atom) {
            Source::Captured(_) => Source::Register(self.register(atom)),
            source => source,
        };
        atoms.iter().map(source).collect()
    }

    /// Loads registers as if all at once.
    pub(super) fn shuffle(&mut self, loads: impl IntoIterator<Item = (Register, Source)>) {
        let (mut moves, mut others) = (Vec::new(), Vec::new());
        let mut spare = self.registers.top();
        for (to, source) in loads {
            spare = spare.max(to + 1);
            match source {
                Source::Register(from) => {
                    spare = spare.max(from + 1);
                    moves.extend((from != to).then_some((to, from)));
                }
                _ => others.push((to, source)),
            }
        }
        self.assembler.need_frame(spare + 1);
        while let Some(&(blocked, _)) = moves.first() {
            let before = moves.len();
            for index in (0..before).rev() {
                let (to, from) = moves[index];
                if moves.iter().all(|(_, needed)| *needed != to) {
                    self.emit(Instruction::Move { to, from });
                    moves.remove(index);
                }
            }
            // Only cycles are left; setting one value aside opens one.
            if moves.len() == before {
                self.emit(Instruction::Move { to: spare, from: blocked });
                moves.iter_mut().filter(|(_, from)| *from == blocked).for_each(|(_, from)| *from = spare);
            }
        }
        others.into_iter().for_each(|(to, source)| self.load(to, source));
    }
}
