//! Which variables are global, and what each closure holds.
//!
//! A variable that the program binds just once, and a function uses, is a global. A function that
//! needs nothing but globals and other such functions is closed: its closure is a constant.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::arena::Arena;
use crate::ir::{Atom, Census, Exit, FunctionId, OpKind, Program, Stmt, Var};

pub type VarSet = IndexSet<Var, FxBuildHasher>;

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
            captured: Arena::filled(functions, VarSet::default()),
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
        let mut pending = vec![program.main()];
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
                bound.iter().for_each(|&var| self.is_global[var] = census[var].captured);
            }
            if !matches!(block.exit, Exit::Loop { .. }) {
                pending.extend(block.exit.blocks());
            }
        }
    }

    fn find_captures(&mut self, program: &Program, census: &Census) {
        let mut parents = Arena::filled(program.functions.count(), FunctionId::MAIN);
        for (function, block) in program.all_blocks() {
            let block = &program[block];
            for stmt in &block.stmts {
                let Stmt::Functions { vars, .. } = stmt else { continue };
                for (&var, inner) in vars.iter().map(|var| (var, program.function_of(*var))) {
                    (parents[inner], self.names[inner]) = (function, Some(var));
                    self.functions.push(inner);
                }
            }
            for var in block.operands().filter_map(Atom::var).filter(|&var| !self.is_global[var]) {
                let mut user = function;
                while user != census[var].owner && self.names[user] != Some(var) && self.captured[user].insert(var) {
                    user = parents[user];
                }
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
