//! Removes dead code. It walks backwards, so every use of a variable is met before its binding.

use crate::arena::Arena;
use crate::ir::{Atom, Block, BlockId, Exit, FunctionId, Label, Op, Program, Stmt, Var, Vars};
use crate::stack;

/// Counts of what is left after pruning, which guide the inliner.
pub struct Usage {
    pub uses: Arena<Var, u32>,
    /// Functions that may well run many times: a loop, or recursion, leads to them.
    pub hot: Arena<FunctionId, bool>,
    /// How many statements and exits are left.
    pub size: usize,
}

struct Pruner<'p> {
    program: &'p mut Program,
    usage: Usage,
    used_when_hot: Arena<Var, bool>,
    /// For each join, which of its parameters are used after it.
    wanted: Arena<Label, Option<Box<[bool]>>>,
    /// For each group of functions being walked, those that are used and still to be walked.
    ready: Vec<Vars>,
    /// For each function of such a group that nothing has used yet, the index of its group in `ready`.
    waiting_in: Arena<Var, Option<u32>>,
}

pub fn prune(program: &mut Program) -> Usage {
    let (vars, main) = (program.vars.count(), program.main());
    let mut pruner = Pruner {
        usage: Usage { uses: Arena::filled(vars, 0), hot: Arena::filled(program.functions.count(), false), size: 0 },
        used_when_hot: Arena::filled(vars, false),
        wanted: Arena::filled(program.labels.count(), None),
        ready: Vec::new(),
        waiting_in: Arena::filled(vars, None),
        program,
    };
    pruner.block(main, false);
    pruner.usage
}

impl Pruner<'_> {
    fn count(&mut self, operands: &[Atom], hot: bool) {
        for var in operands.iter().filter_map(|atom| atom.var()) {
            self.usage.uses[var] += 1;
            self.used_when_hot[var] |= hot;
            if let Some(group) = self.waiting_in[var].take() {
                self.ready[group as usize].push(var);
            }
        }
    }

    fn block(&mut self, id: BlockId, hot: bool) {
        let Block { mut stmts, mut exit } = std::mem::take(&mut self.program[id]);
        stack::grow(|| {
            self.exit(&mut exit, hot);
            stmts.reverse();
            stmts.retain_mut(|stmt| self.keeps(stmt, hot));
            stmts.reverse();
        });
        self.usage.size += stmts.len() + 1;
        self.program[id] = Block { stmts, exit };
    }

    fn exit(&mut self, exit: &mut Exit, hot: bool) {
        if let Exit::Jump(label, arguments) = exit
            && let Some(wanted) = &self.wanted[*label]
        {
            let mut wanted = wanted.iter();
            arguments.retain(|_| wanted.next() == Some(&true));
        }
        let hot_inside = hot || matches!(exit, Exit::Loop { .. });
        exit.blocks().rev().for_each(|inner| self.block(inner, hot_inside));
        if let Exit::Switch { default, .. } = *exit
            && let Some(label) = self.bare_jump(default)
            && exit.blocks().all(|branch| self.bare_jump(branch) == Some(label))
        {
            *exit = std::mem::take(&mut self.program[default].exit);
        }
        self.count(exit.operands(), hot);
    }

    /// The label that a block jumps to, if it does nothing else and passes nothing.
    fn bare_jump(&self, block: BlockId) -> Option<Label> {
        match &self.program[block] {
            Block { stmts, exit: Exit::Jump(label, arguments) } if stmts.is_empty() && arguments.is_empty() => {
                Some(*label)
            }
            _ => None,
        }
    }

    fn keeps(&mut self, stmt: &mut Stmt, hot: bool) -> bool {
        match stmt {
            Stmt::Let(var, op) => self.keeps_op(*var, op, hot),
            Stmt::Functions { vars, recursive } => self.keeps_functions(vars, recursive),
            Stmt::Join { label, parameters, body } => {
                if parameters.iter().any(|&parameter| self.usage.uses[parameter] == 0) {
                    self.wanted[*label] =
                        Some(parameters.iter().map(|&parameter| self.usage.uses[parameter] > 0).collect());
                    parameters.retain(|parameter| self.usage.uses[*parameter] > 0);
                }
                self.block(*body, hot);
                self.bare_jump(*body) != Some(*label)
            }
        }
    }

    fn keeps_op(&mut self, var: Var, op: &Op, hot: bool) -> bool {
        let is_live = self.usage.uses[var] > 0 || !op.is_removable();
        if is_live {
            self.count(&op.operands, hot);
        }
        is_live
    }

    /// Keeps the functions of a group that the code after it can reach.
    fn keeps_functions(&mut self, vars: &mut Vars, recursive: &mut bool) -> bool {
        let uses_outside: u32 = vars.iter().map(|&var| self.usage.uses[var]).sum();
        let group = self.ready.len();
        self.ready.push(vars.iter().copied().filter(|&var| self.usage.uses[var] > 0).collect());
        vars.iter()
            .filter(|&&var| self.usage.uses[var] == 0)
            .for_each(|&var| self.waiting_in[var] = Some(group as u32));
        while let Some(var) = self.ready[group].pop() {
            let function = self.program.function_of(var);
            let is_library = self.program.file_of(self.program[function].site).is_library;
            let hot = *recursive || is_library || self.used_when_hot[var] || self.program[var].name.is_none();
            self.usage.hot[function] = hot;
            self.block(self.program[function].body, hot);
        }
        self.ready.pop();
        vars.retain(|var| self.usage.uses[*var] > 0);
        *recursive = vars.iter().map(|&var| self.usage.uses[var]).sum::<u32>() > uses_outside;
        !vars.is_empty()
    }
}
