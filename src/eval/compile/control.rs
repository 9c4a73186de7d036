//! Blocks, jumps and branches. A condition is compiled as jumps, with no Boolean in between.

use super::Compiler;
use super::assembler::Mark;
use super::operand::{RegisterList, Source};
use super::operation::Output;
use super::primitive::{comparison, comparison_with};
use crate::eval::bytecode::{Instruction, Register};
use crate::ir::{Atom, Block, BlockId, Exit, Op, OpKind, Primitive, Stmt, Var};
use crate::stack;

/// What a jump to a label does.
#[derive(Clone)]
pub enum Destination {
    Join(Mark, RegisterList),
    Loop(Mark, RegisterList),
    /// The label's parameter is a condition, and nothing else uses it.
    Branch(Branches),
}

#[derive(Clone, Copy)]
pub struct Branches {
    if_true: Mark,
    if_false: Mark,
}

/// A result is computed straight into the register where it is needed if that use is at most this many statements
/// away.
const FURTHEST_USE: usize = 8;

impl Compiler<'_> {
    fn advance(&mut self) {
        self.registers.expire(self.position);
        self.position += 1;
    }

    pub(super) fn block(&mut self, id: BlockId) {
        let Block { stmts, exit } = &self.program[id];
        stack::grow(|| match exit {
            Exit::Switch { subject, cases, default, .. } if matches!(&cases[..], [only] if only.values[..] == [Atom::Bool(true)]) =>
            {
                let branches = Branches { if_true: self.assembler.mark(), if_false: self.assembler.mark() };
                self.condition(stmts, *subject, branches);
                self.place_block(branches.if_true, cases[0].body);
                self.place_block(branches.if_false, *default);
            }
            Exit::Jump(label, arguments) if let Some(Destination::Branch(branches)) = self.destinations[*label] => {
                self.condition(stmts, arguments[0], branches);
            }
            _ => {
                self.statements(stmts, Some(exit));
                self.advance();
                self.exit(exit);
            }
        });
    }

    pub(super) fn place_block(&mut self, mark: Mark, block: BlockId) {
        self.assembler.place(mark);
        self.block(block);
    }

    fn statements(&mut self, stmts: &[Stmt], exit: Option<&Exit>) {
        for (index, stmt) in stmts.iter().enumerate() {
            self.advance();
            match stmt {
                Stmt::Let(var, op) => {
                    let later = &stmts[index + 1..];
                    let preferred =
                        self.shared_with_cell(*var, op, later).or_else(|| self.wanted_register(*var, later, exit?));
                    self.operation(Output { var: *var, preferred }, op);
                }
                Stmt::Functions { vars, .. } => self.closures(vars),
                Stmt::Join { label, parameters, body } => {
                    let (after, registers) = (self.assembler.mark(), self.take_homes(parameters));
                    self.destinations[*label] = Some(Destination::Join(after, registers));
                    self.block(*body);
                    self.advance();
                    self.assembler.place(after);
                    parameters.iter().for_each(|&parameter| self.publish(parameter));
                }
            }
        }
    }

    fn take_homes(&mut self, vars: &[Var]) -> RegisterList {
        let take = |&var: &Var| {
            self.homes[var] = self.registers.take(self.liveness.last_use(var));
            self.homes[var]
        };
        vars.iter().map(take).collect()
    }

    /// The register of a `var` that can also hold this statement's result. That is so if the result is about to be
    /// written to the `var`, or is read from it and used before the next write.
    fn shared_with_cell(&self, var: Var, op: &Op, later: &[Stmt]) -> Option<Register> {
        let lifetime = (self.liveness.last_use(var) - self.position) as usize;
        if self.census[var].leaves_block || op.kind == OpKind::NewCell || lifetime > FURTHEST_USE {
            return None;
        }
        if let (1, Some(Stmt::Let(_, write @ Op { kind: OpKind::Write, operands, .. }))) = (lifetime, later.first())
            && operands[1] == Atom::Var(var)
        {
            return self.cell_register(write);
        }
        let cell = op.operands.first()?.var().filter(|_| op.kind == OpKind::Read)?;
        let keeps_cell = |stmt: &Stmt| matches!(stmt, Stmt::Let(_, op) if op.kind != OpKind::Write);
        // The last reader may itself put its result in the cell, for a write just after it.
        let is_safe =
            later.iter().take(lifetime).all(keeps_cell) && self.liveness.last_use(cell) >= self.liveness.last_use(var);
        self.cell_register(op).filter(|_| is_safe)
    }

    /// The register that the block's jump would move `var` to, if nothing later needs what is in it.
    fn wanted_register(&mut self, var: Var, later: &[Stmt], exit: &Exit) -> Option<Register> {
        let Exit::Jump(label, arguments) = exit else { return None };
        let Some(Destination::Join(_, registers) | Destination::Loop(_, registers)) = &self.destinations[*label] else {
            return None;
        };
        if later.len() > FURTHEST_USE || arguments.len() > FURTHEST_USE {
            return None;
        }
        let register = registers[arguments.iter().position(|argument| *argument == Atom::Var(var))?];
        let is_there = |atom: &Atom| {
            atom.var().is_some_and(|other| {
                other != var && self.census[other].owner == self.function && self.homes[other] == register
            })
        };
        let is_harmless = |stmt: &Stmt| matches!(stmt, Stmt::Let(_, op) if !op.operands.iter().any(is_there));
        (later.iter().all(is_harmless) && !arguments.iter().any(is_there)).then_some(register)
    }

    /// Splits off the last of `stmts`, if all it does is compute `subject`, and `subject` has just one use.
    fn split_definition<'s>(&self, stmts: &'s [Stmt], subject: Atom) -> Option<(&'s Stmt, &'s [Stmt])> {
        let var = subject.var().filter(|&var| self.census[var].uses == 1)?;
        stmts.split_last().filter(|(last, _)| match last {
            Stmt::Let(bound, _) => *bound == var,
            Stmt::Join { parameters, .. } => parameters[..] == [var],
            Stmt::Functions { .. } => false,
        })
    }

    /// Compiles `stmts`, and an exit that branches on `subject`.
    fn condition(&mut self, mut stmts: &[Stmt], mut subject: Atom, mut branches: Branches) {
        let mut skipped = 1;
        while let Some((Stmt::Let(_, Op { kind: OpKind::Primitive(Primitive::Not), operands, .. }), rest)) =
            self.split_definition(stmts, subject)
        {
            (stmts, subject, skipped) = (rest, operands[0], skipped + 1);
            branches = Branches { if_true: branches.if_false, if_false: branches.if_true };
        }
        match self.split_definition(stmts, subject) {
            Some((Stmt::Join { label, body, .. }, rest)) => {
                self.statements(rest, None);
                self.advance();
                self.destinations[*label] = Some(Destination::Branch(branches));
                self.block(*body);
                self.advance();
            }
            Some((Stmt::Let(_, Op { kind: OpKind::Primitive(primitive), operands, site }), rest))
                if comparison(*primitive, 0, 0).is_some() =>
            {
                self.statements(rest, None);
                self.advance();
                self.assembler.site = *site;
                self.compare(*primitive, operands[0], operands[1], branches);
            }
            _ => {
                self.statements(stmts, None);
                self.advance();
                skipped -= 1;
                match subject {
                    Atom::Bool(holds) => self.jump(if holds { branches.if_true } else { branches.if_false }),
                    _ => self.compare(Primitive::Same, subject, Atom::Bool(true), branches),
                }
            }
        }
        self.position += skipped;
    }

    fn compare(&mut self, primitive: Primitive, left: Atom, right: Atom, branches: Branches) {
        let a = self.register(left);
        let test = match self.source(right) {
            Source::Immediate(b) => comparison_with(primitive, a, b),
            _ => comparison(primitive, a, self.register(right)),
        };
        self.note_comparison(&[left, right]);
        test.into_iter().for_each(|test| self.jump_if(test, branches.if_true));
        self.jump(branches.if_false);
    }

    pub(super) fn jump_if(&mut self, mut test: Instruction, mark: Mark) {
        test.target_mut().into_iter().for_each(|target| *target = mark.pending());
        self.emit(test);
    }

    pub(super) fn jump(&mut self, mark: Mark) {
        self.emit(Instruction::Jump { target: mark.pending() });
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Return(value) => {
                let from = self.register(*value);
                self.emit(Instruction::Return { from });
            }
            Exit::TailCall(op) => self.call(None, op),
            Exit::Fail { operands, is_stop, site } => {
                let registers = self.register_list(operands);
                let operands = self.assembler.run(registers);
                self.assembler.site = *site;
                self.emit(Instruction::Fail { operands, is_stop: *is_stop });
            }
            Exit::Jump(label, arguments) => {
                let (instruction, registers) = match self.destinations[*label].clone() {
                    Some(Destination::Join(mark, registers)) => {
                        (Instruction::Jump { target: mark.pending() }, registers)
                    }
                    Some(Destination::Loop(mark, registers)) => {
                        (Instruction::Repeat { target: mark.pending() }, registers)
                    }
                    _ => unreachable!("a jump is inside the join or loop of its label"),
                };
                let sources = self.sources(arguments);
                self.shuffle(registers.into_iter().zip(sources));
                self.emit(instruction);
            }
            Exit::Loop { label, parameters, initial, body, site } => {
                let (start, sources) = (self.assembler.mark(), self.sources(initial));
                self.registers.expire(self.position);
                let registers = self.take_homes(parameters);
                self.shuffle(registers.iter().copied().zip(sources));
                self.destinations[*label] = Some(Destination::Loop(start, registers));
                self.assembler.site = *site;
                let region = self.assembler.begin_region(start, false, &self.registers);
                self.block(*body);
                self.assembler.end_region(region);
            }
            Exit::Switch { subject, cases, default, .. } => self.switch(*subject, cases, *default),
        }
    }
}
