//! Which functions can use any amount of stack: those that can reach recursion, a call of an
//! unknown function, or a very long chain of calls.

use crate::arena::Arena;
use crate::ir::{BlockId, Exit, FunctionId, Op, OpKind, Program, Stmt};
use crate::stack;

/// Stack is measured in frames of a small function. A larger function counts as several.
const STATEMENTS_PER_FRAME: u32 = 12;
const HEAVIEST_FRAME: u32 = 400;
/// The most stack that a function may use and still count as bounded.
const BOUND: u32 = 600;
const UNBOUNDED: u32 = u32::MAX;

pub struct StackUse {
    statements: Arena<FunctionId, u32>,
    heights: Arena<FunctionId, Option<u32>>,
}

impl StackUse {
    pub fn new(program: &Program, blocks: &[(FunctionId, BlockId)]) -> Self {
        let count = program.functions.count();
        let mut stack_use = Self { statements: Arena::filled(count, 0), heights: Arena::filled(count, None) };
        // `None` is an unknown function.
        let mut callees: Arena<FunctionId, Vec<Option<FunctionId>>> = Arena::filled(count, Vec::new());
        for &(function, id) in blocks {
            let block = &program[id];
            stack_use.statements[function] += block.stmts.len() as u32
                + if id == program[function].body { program[function].parameters.len() as u32 } else { 0 };
            let ops = block.stmts.iter().filter_map(|stmt| if let Stmt::Let(_, op) = stmt { Some(op) } else { None });
            let tail = if let Exit::TailCall(op) = &block.exit { Some(op) } else { None };
            callees[function].extend(ops.chain(tail).filter(|op| op.is_call()).map(|op| callee(program, op)));
        }
        blocks.iter().for_each(|&(function, _)| _ = stack_use.height(function, &callees));
        stack_use
    }

    fn height(&mut self, function: FunctionId, callees: &Arena<FunctionId, Vec<Option<FunctionId>>>) -> u32 {
        if let Some(known) = self.heights[function] {
            return known;
        }
        // Meeting the function again before this is replaced means that it is recursive.
        self.heights[function] = Some(UNBOUNDED);
        let below = callees[function]
            .iter()
            .map(|callee| callee.map_or(UNBOUNDED, |callee| stack::grow(|| self.height(callee, callees))))
            .max();
        let height = below.unwrap_or(0).saturating_add(self.weight(function));
        self.heights[function] = Some(height);
        height
    }

    /// How many small frames one frame of `function` counts as.
    pub fn weight(&self, function: FunctionId) -> u32 {
        (1 + self.statements[function] / STATEMENTS_PER_FRAME).min(HEAVIEST_FRAME)
    }

    pub fn is_unbounded(&self, function: FunctionId) -> bool {
        self.heights[function].is_none_or(|height| height > BOUND)
    }

    pub fn may_overflow(&self, program: &Program, call: &Op) -> bool {
        callee(program, call).is_none_or(|function| self.is_unbounded(function))
    }
}

fn callee(program: &Program, call: &Op) -> Option<FunctionId> {
    program.known_function(call.operands[0]).filter(|_| call.kind == OpKind::Call)
}
