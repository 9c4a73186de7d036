//! Which variables are global, and what each closure holds.
//!
//! A variable that the program binds just once, and a function uses, is a global. A function that
//! needs nothing but globals and other such functions is closed: its closure is a constant.

use rustc_hash::FxHashSet;

use crate::arena::Arena;
use crate::ir::{self, Census, Exit, FunctionId, OpKind, Program, Stmt, Var, VarSet};

pub struct Closures {
    /// Every function that the program makes, starting with the program itself.
    pub functions: Vec<FunctionId>,
    captured: Arena<FunctionId, VarSet>,
    /// The variable that each function is bound to.
    pub names: Arena<FunctionId, Option<Var>>,
    pub is_global: Arena<Var, bool>,
    is_closed: Arena<Var, bool>,
    /// The cells that a REPL keeps, which outlive the program.
    pub kept: FxHashSet<Var>,
}

impl Closures {
    pub fn new(program: &Program, census: &Census) -> Self {
        let (vars, functions) = (program.vars.count(), program.functions.count());
        let mut closures = Self {
            functions: vec![FunctionId::MAIN],
            captured: Arena::default(),
            names: Arena::filled(functions, None),
            is_global: Arena::filled(vars, false),
            is_closed: Arena::filled(vars, false),
            kept: FxHashSet::default(),
        };
        closures.find_globals(program, census);
        closures.find_captures(program, census);
        closures.find_closed(program);
        closures
    }

    pub fn captured_by(&self, function: FunctionId) -> &VarSet {
        &self.captured[function]
    }

    pub fn is_closed(&self, function: Var) -> bool {
        self.is_closed[function]
    }

    fn find_globals(&mut self, program: &Program, census: &Census) {
        let (mut pending, mut once) = (vec![program.main()], Vec::new());
        while let Some(block) = pending.pop().map(|id| &program[id]) {
            for stmt in &block.stmts {
                let bound = match stmt {
                    Stmt::Let(var, op) => {
                        match op.kind {
                            OpKind::Keep(_) => self.kept.extend(op.operands[0].var()),
                            OpKind::Recall(_) => _ = self.kept.insert(*var),
                            _ => {}
                        }
                        std::slice::from_ref(var)
                    }
                    Stmt::Join { parameters, body, .. } => {
                        pending.push(*body);
                        parameters
                    }
                    Stmt::Functions { .. } => &[][..],
                };
                once.extend(bound.iter().filter(|&&var| census[var].captured));
            }
            if !matches!(block.exit, Exit::Loop { .. }) {
                pending.extend(block.exit.blocks());
            }
        }
        // A global lasts as long as the machine, so what a REPL does not keep must not be one.
        once.into_iter().for_each(|var| self.is_global[var] = !program.is_step || self.kept.contains(&var));
    }

    fn find_captures(&mut self, program: &Program, census: &Census) {
        self.captured = ir::captures(program, census, &self.is_global);
        for stmt in program.each_block().flat_map(|(_, block)| &program[block].stmts) {
            let Stmt::Functions { vars, .. } = stmt else { continue };
            for (&var, function) in vars.iter().map(|var| (var, program.function_of(*var))) {
                self.functions.push(function);
                self.names[function] = Some(var);
                // A running function has its own closure at hand.
                self.captured[function].shift_remove(&var);
            }
        }
    }

    /// Goes through each function's definitions in order, so that all it can see is settled first.
    fn find_closed(&mut self, program: &Program) {
        for function in self.functions.clone() {
            for stmt in
                program.blocks_within(program[function].body).into_iter().flat_map(|block| &program[block].stmts)
            {
                let Stmt::Functions { vars, .. } = stmt else { continue };
                vars.iter().for_each(|&var| self.is_closed[var] = true);
                let mut needs = vars.iter().flat_map(|&var| &self.captured[program.function_of(var)]);
                let is_closed = needs.all(|&needed| self.is_closed[needed]);
                vars.iter().for_each(|&var| self.is_closed[var] = is_closed);
                vars.iter()
                    .for_each(|&var| self.captured[program.function_of(var)].retain(|&needed| !self.is_closed[needed]));
            }
        }
    }
}
