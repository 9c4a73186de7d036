//! The last use of each variable of a function. Statements and exits are numbered from 1 in the
//! order that they are compiled, each before the blocks inside it.

use super::closures::Closures;
use crate::arena::Arena;
use crate::ir::{Atom, BlockId, Exit, FunctionId, Program, Stmt, Var};
use crate::stack;

pub struct Liveness {
    bound_at: Arena<Var, u32>,
    last_use: Arena<Var, u32>,
    position: u32,
    /// Where each open loop starts, and the variables that must last as long as it does.
    loops: Vec<(u32, Vec<Var>)>,
}

impl Liveness {
    pub fn new(program: &Program) -> Self {
        let zeros = Arena::filled(program.vars.count(), 0);
        Self { bound_at: zeros.clone(), last_use: zeros, position: 0, loops: Vec::new() }
    }

    pub fn last_use(&self, var: Var) -> u32 {
        self.last_use[var]
    }

    pub fn analyze(&mut self, program: &Program, closures: &Closures, function: FunctionId) {
        self.position = 0;
        self.bind(&program[function].parameters);
        self.block(program, closures, program[function].body);
    }

    fn bind(&mut self, vars: &[Var]) {
        vars.iter().for_each(|&var| (self.bound_at[var], self.last_use[var]) = (self.position, self.position));
    }

    fn read(&mut self, var: Var) {
        self.last_use[var] = self.position;
        let outermost = self.loops.partition_point(|(start, _)| *start <= self.bound_at[var]);
        if let Some((_, lasting)) = self.loops.get_mut(outermost) {
            lasting.push(var);
        }
    }

    fn read_all(&mut self, operands: &[Atom]) {
        operands.iter().filter_map(|atom| atom.var()).for_each(|var| self.read(var));
    }

    fn block(&mut self, program: &Program, closures: &Closures, id: BlockId) {
        for stmt in &program[id].stmts {
            self.position += 1;
            match stmt {
                Stmt::Let(var, op) => {
                    self.read_all(&op.operands);
                    self.bind(&[*var]);
                }
                Stmt::Functions { vars, .. } => {
                    self.bind(vars);
                    vars.iter()
                        .flat_map(|&var| closures.captured_by(program.function_of(var)))
                        .for_each(|&var| self.read(var));
                }
                Stmt::Join { parameters, body, .. } => {
                    stack::grow(|| self.block(program, closures, *body));
                    self.position += 1;
                    self.bind(parameters);
                }
            }
        }
        let exit = &program[id].exit;
        self.position += 1;
        self.read_all(exit.operands());
        if let Exit::Loop { parameters, .. } = exit {
            self.bind(parameters);
            self.loops.push((self.position, parameters.to_vec()));
        }
        stack::grow(|| exit.blocks().for_each(|inner| self.block(program, closures, inner)));
        if let Some((_, lasting)) = self.loops.pop_if(|_| matches!(exit, Exit::Loop { .. })) {
            lasting.into_iter().for_each(|var| self.last_use[var] = self.position);
        }
    }
}
