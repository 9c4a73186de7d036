//! Where each variable is bound and how it is used: what a back end needs in order to place it.

use crate::arena::Arena;
use crate::ir::{Atom, BlockId, Exit, FunctionId, Op, OpKind, Program, Stmt, Var};

#[derive(Clone, Copy)]
pub struct Usage {
    /// The function that binds it.
    pub owner: FunctionId,
    block: Option<BlockId>,
    pub uses: u32,
    /// How many of the uses are as the function of an [`OpKind::Call`].
    pub calls: u32,
    /// Whether another function uses it.
    pub captured: bool,
    /// Whether any block but the one that binds it uses it.
    pub leaves_block: bool,
}

pub struct Census(Arena<Var, Usage>);

impl std::ops::Index<Var> for Census {
    type Output = Usage;

    fn index(&self, var: Var) -> &Usage {
        &self.0[var]
    }
}

impl Census {
    pub fn new(program: &Program) -> Self {
        let unused =
            Usage { owner: FunctionId::MAIN, block: None, uses: 0, calls: 0, captured: false, leaves_block: false };
        let mut census = Self(Arena::filled(program.vars.count(), unused));
        for (function, id) in program.each_block() {
            let (block, here) = (&program[id], (function, id));
            for stmt in &block.stmts {
                match stmt {
                    Stmt::Let(var, op) => {
                        census.count_op(op, here);
                        census.bind(&[*var], here);
                    }
                    Stmt::Join { parameters, .. } => census.bind(parameters, here),
                    Stmt::Functions { vars, .. } => {
                        census.bind(vars, here);
                        for inner in vars.iter().map(|&var| program.function_of(var)) {
                            census.bind(&program[inner].parameters, (inner, program[inner].body));
                        }
                    }
                }
            }
            match &block.exit {
                Exit::TailCall(op) => census.count_op(op, here),
                exit => census.count(exit.operands(), here),
            }
            if let Exit::Loop { parameters, body, .. } = &block.exit {
                census.bind(parameters, (function, *body));
            }
        }
        census
    }

    fn bind(&mut self, vars: &[Var], (function, block): (FunctionId, BlockId)) {
        for &var in vars {
            (self.0[var].owner, self.0[var].block) = (function, Some(block));
        }
    }

    fn count_op(&mut self, op: &Op, here: (FunctionId, BlockId)) {
        self.count(&op.operands, here);
        if let (OpKind::Call, Some(&Atom::Var(function))) = (op.kind, op.operands.first()) {
            self.0[function].calls += 1;
        }
    }

    fn count(&mut self, operands: &[Atom], (function, block): (FunctionId, BlockId)) {
        for var in operands.iter().filter_map(|atom| atom.var()) {
            let usage = &mut self.0[var];
            usage.uses += 1;
            usage.captured |= usage.owner != function;
            usage.leaves_block |= usage.block != Some(block);
        }
    }
}
