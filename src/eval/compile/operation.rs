//! Statements: operations, calls and closures.

use super::Compiler;
use super::operand::Source;
use crate::eval::bytecode::image::Fact;
use crate::eval::bytecode::{Instruction, Passed, Register};
use crate::eval::value::{Header, Kind, Value};
use crate::ir::{Atom, Atoms, Layout, Offer, Op, OpKind, Part, Representation, Var};

/// A statement's variable, and the register that is preferred for its value.
#[derive(Clone, Copy)]
pub struct Output {
    pub var: Var,
    pub preferred: Option<Register>,
}

impl Compiler<'_> {
    /// Frees what the statement has read, and picks the register of its result.
    pub(super) fn home(&mut self, Output { var, preferred }: Output) -> Register {
        self.registers.expire(self.position);
        let last_use = if self.closures.is_global[var] { self.position } else { self.liveness.last_use(var) };
        self.homes[var] = preferred.unwrap_or_else(|| self.registers.take(last_use));
        self.homes[var]
    }

    /// Emits an instruction that gives a result. Its operands stay live while it runs.
    pub(super) fn produce(&mut self, result: Output, instruction: impl FnOnce(Register) -> Instruction) {
        let live = self.registers.top();
        let instruction = instruction(self.home(result));
        if self.assembler.fact == Fact::None {
            self.assembler.fact = Fact::Result(result.var);
        }
        self.assembler.push(instruction, live);
    }

    fn produce_from(&mut self, result: Output, source: Source) {
        let to = self.home(result);
        self.load(to, source);
    }

    /// Whether a `var` needs an object. Otherwise it is a register or a global.
    fn is_boxed(&self, cell: Var) -> bool {
        self.closures.kept.contains(&cell) || (self.census[cell].captured && !self.closures.is_global[cell])
    }

    /// The register of the `var` that `op` reads or writes, if it has one.
    pub(super) fn cell_register(&self, op: &Op) -> Option<Register> {
        let cell = op.operands[0].var().filter(|&cell| !self.is_boxed(cell) && !self.closures.is_global[cell])?;
        Some(self.homes[cell])
    }

    pub(super) fn publish(&mut self, var: Var) {
        if self.closures.is_global[var] {
            let global = self.global_of(var);
            self.emit(Instruction::StoreGlobal { global, from: self.homes[var] });
        }
    }

    pub(super) fn operation(&mut self, result: Output, op: &Op) {
        self.assembler.site = op.site;
        let operands = &op.operands[..];
        let boxed = |compiler: &Self| operands[0].var().is_some_and(|cell| compiler.is_boxed(cell));
        match op.kind {
            OpKind::Primitive(primitive) => self.primitive(result, primitive, operands),
            OpKind::Make(layout) => self.make(result, self.class(layout), operands),
            OpKind::List => self.list(result, operands),
            OpKind::Project(part) => self.project(result, operands[0], part),
            OpKind::Extend(shape) => {
                let (shape, registers) = (self.shapes[shape], self.register_list(operands));
                let (cache, operands) = (self.assembler.field_cache(0), self.assembler.run(registers));
                self.produce(result, |to| Instruction::Extend { to, shape, cache, operands });
            }
            OpKind::Call | OpKind::Apply => self.call(Some(result), op),
            OpKind::NewCell if self.is_boxed(result.var) => self.make(result, Header::class(Kind::Cell, 0), operands),
            OpKind::Read if boxed(self) => self.project(result, operands[0], Part::Head),
            OpKind::Copy | OpKind::Assume | OpKind::Curry | OpKind::NewCell | OpKind::Read => {
                let source = self.source(operands[0]);
                self.produce_from(result, source);
            }
            OpKind::Recall(key) => {
                let global = self.assembler.image.kept_global(&self.program.names[key]);
                self.produce_from(result, Source::Global(global));
            }
            OpKind::Fill(_) if operands[1] == Atom::Hole => {}
            OpKind::Fill(part) => self.store(operands[0], part, operands[1]),
            OpKind::Write if boxed(self) => self.store(operands[0], Part::Head, operands[1]),
            OpKind::Write => {
                let cell = self.source(operands[0]);
                self.assign(cell, operands[1]);
            }
            OpKind::Keep(key) => self.keep(&self.program.names[key], operands[0]),
            OpKind::Export(export) => self.keep(&Offer::Export(export).key(), operands[0]),
            OpKind::Expose(data) => {
                self.keep(&Offer::Read(data).key(), operands[0]);
                self.keep(&Offer::Write(data).key(), operands[1]);
            }
            OpKind::Begin(_) => {}
            OpKind::Count(counter) => {
                let global = self.assembler.image.counter_global(counter);
                self.emit(Instruction::Count { global });
            }
        }
        self.publish(result.var);
    }

    fn keep(&mut self, key: &str, value: Atom) {
        let global = self.assembler.image.kept_global(key);
        self.assign(Source::Global(global), value);
    }

    fn assign(&mut self, place: Source, value: Atom) {
        match (place, self.source(value)) {
            (Source::Register(to), value) => self.load(to, value),
            (Source::Global(global), _) => {
                let from = self.register(value);
                self.emit(Instruction::StoreGlobal { global, from });
            }
            _ => unreachable!("a cell that is not boxed is in a register or a global"),
        }
    }

    fn class(&self, layout: Layout) -> u32 {
        match layout {
            Layout::Tuple => Header::class(Kind::Tuple, 0),
            Layout::Cons => Header::class(Kind::Cons, 0),
            Layout::Constructor(tag) => Header::class(Kind::Constructor, self.tag(tag)),
            Layout::Record(shape) => Header::class(Kind::Record, self.shapes[shape]),
        }
    }

    fn make(&mut self, result: Output, class: u32, operands: &[Atom]) {
        match self.register_list(operands)[..] {
            [] => {
                let empty_record = self.constant(Atom::Unit);
                self.produce_from(result, Source::Global(empty_record));
            }
            [a] => self.produce(result, |to| Instruction::Make1 { to, class, parts: [a] }),
            [a, b] => self.produce(result, |to| Instruction::Make2 { to, class, parts: [a, b] }),
            [a, b, c] => self.produce(result, |to| Instruction::Make3 { to, class, parts: [a, b, c] }),
            ref registers => {
                let parts = self.assembler.run(registers.iter().copied());
                self.produce(result, |to| Instruction::Make { to, class, parts });
            }
        }
    }

    fn list(&mut self, result: Output, elements: &[Atom]) {
        let (list, head) = (self.temporary(), self.temporary());
        self.load(list, Source::Immediate(Value::NIL));
        for &element in elements.iter().rev() {
            let source = self.source(element);
            self.load(head, source);
            self.emit(Instruction::Make2 { to: list, class: self.class(Layout::Cons), parts: [head, list] });
        }
        self.produce_from(result, Source::Register(list));
    }

    /// The position of a part in its object, or else the label that finds it.
    fn locate(&mut self, object: Atom, part: Part) -> Result<u32, u32> {
        if let Representation::Record(shape) = self.program.representation(object)
            && let Some(position) = self.program.position_of(Layout::Record(shape), part)
        {
            return Ok(position as u32);
        }
        match part {
            Part::Component(index) | Part::Argument(index) => Ok(index),
            Part::Head => Ok(0),
            Part::Tail => Ok(1),
            Part::Field(label) => Err(self.assembler.image.label(&self.program.names[label])),
        }
    }

    fn project(&mut self, result: Output, object: Atom, part: Part) {
        let (place, object) = (self.locate(object, part), self.register(object));
        match place {
            Ok(index) => self.produce(result, |to| Instruction::GetPart { to, object, index }),
            Err(label) => {
                let cache = self.assembler.field_cache(label);
                self.produce(result, |to| Instruction::GetField { to, record: object, cache });
            }
        }
    }

    fn store(&mut self, object: Atom, part: Part, value: Atom) {
        let (place, object, from) = (self.locate(object, part), self.register(object), self.register(value));
        let instruction = match place {
            Ok(index) => Instruction::SetPart { object, index, from },
            Err(label) => Instruction::SetField { record: object, label, from },
        };
        self.emit(instruction);
    }

    /// A call, or without a `result` a tail call.
    pub(super) fn call(&mut self, result: Option<Output>, op: &Op) {
        self.assembler.site = op.site;
        let known = op.operands[0].var().filter(|_| op.kind == OpKind::Call);
        let mut values = Atoms::from_slice(&op.operands[1..]);
        let count = values.len() as u32;
        if !known.is_some_and(|function| self.closures.is_closed(function)) {
            values.push(op.operands[0]);
        }
        let mut passed = Passed::default();
        let sources = if values.len() <= passed.len() {
            passed.iter_mut().zip(self.register_list(&values)).for_each(|(slot, register)| *slot = register);
            None
        } else {
            Some(self.sources(&values))
        };
        self.registers.expire(self.position);
        let offset = if result.is_some() { self.registers.top() } else { 0 };
        if let Some(sources) = sources {
            self.shuffle((offset + 1..).zip(sources));
            passed = [1, 2, 3].map(|slot| offset + slot);
        }
        let start = known.map(|function| self.starts[self.program.function_of(function)].pending());
        let resume = self.assembler.image.code.len() as u32 + 1;
        self.emit(match (start, result) {
            (Some(start), Some(_)) => Instruction::Call { start, offset, resume, passed },
            (Some(start), None) => Instruction::TailCall { start, passed },
            (None, Some(_)) => Instruction::Apply { count, offset, resume, passed },
            (None, None) => Instruction::TailApply { count, passed },
        });
        if let Some(result) = result {
            self.produce(result, |to| Instruction::Resume { to, offset });
        }
    }

    /// Makes the closures of a `let rec`. A reference to a later closure starts as a hole, and is patched at the end.
    pub(super) fn closures(&mut self, vars: &[Var]) {
        let vars: Vec<Var> = vars.iter().copied().filter(|&var| !self.closures.is_closed(var)).collect();
        let mut unmade: rustc_hash::FxHashSet<Var> = vars.iter().copied().collect();
        vars.iter().for_each(|&var| self.homes[var] = self.registers.take(self.liveness.last_use(var)));
        let mut patches = Vec::new();
        for &var in &vars {
            let function = self.program.function_of(var);
            let mut captured = Atoms::new();
            for (&other, index) in self.closures.captured_by(function).iter().zip(1..) {
                patches.extend(unmade.contains(&other).then_some((var, index, other)));
                captured.push(if unmade.contains(&other) { Atom::Hole } else { Atom::Var(other) });
            }
            let (registers, arity) = (self.register_list(&captured), self.program[function].parameters.len() as u32);
            let captured = self.assembler.run(registers);
            self.emit(Instruction::MakeClosure {
                to: self.homes[var],
                start: self.starts[function].pending(),
                arity,
                captured,
            });
            unmade.remove(&var);
        }
        for (var, index, other) in patches {
            self.emit(Instruction::SetPart { object: self.homes[var], index, from: self.homes[other] });
        }
    }
}
