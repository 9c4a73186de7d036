//! Recursion under a constructor, as in `f x :: each f rest`.
//!
//! The data is made before the recursive call, with a hole where the call's result would go. The
//! call is then a jump, and the next round fills the hole. A placeholder made before the loop
//! receives the first value, which is the result.

use smallvec::smallvec;

use crate::ir::{
    Atom, Atoms, Block, BlockId, Case, Exit, Layout, Op, OpKind, Part, Program, Representation, SiteId, Stmt, Var,
};

/// How far back from the end of a block the call may be.
const FURTHEST: usize = 32;

/// The positions of statements in a block that ends in a call under constructors.
#[derive(Clone, Copy)]
pub struct Found {
    pub call: usize,
    /// The statement that makes the innermost data, and the operand that is the call's result.
    holder: usize,
    operand: usize,
}

impl Found {
    pub fn call(self, block: &Block) -> Option<&Op> {
        binding(&block.stmts[self.call]).map(|(_, op)| op)
    }
}

fn binding(stmt: &Stmt) -> Option<(Var, &Op)> {
    match stmt {
        Stmt::Let(var, op) => Some((*var, op)),
        _ => None,
    }
}

/// Finds the block's last call, if nothing follows it but pure statements, and its result only
/// goes into data that is returned.
pub fn find(block: &Block) -> Option<Found> {
    let Exit::Return(returned) = block.exit else { return None };
    let is_pure = |stmt: &&Stmt| binding(stmt).is_some_and(|(_, op)| op.is_pure());
    let call =
        block.stmts.len().checked_sub(1 + block.stmts.iter().rev().take(FURTHEST).take_while(is_pure).count())?;
    let (mut carrier, _) = binding(&block.stmts[call]).filter(|(_, op)| op.kind == OpKind::Call)?;
    let mut found = None;
    let mut carriers = vec![Atom::Var(carrier)];
    for (index, stmt) in block.stmts.iter().enumerate().skip(call + 1) {
        let (var, op) = binding(stmt)?;
        let mut uses = op.operands.iter().enumerate().filter(|(_, operand)| carriers.contains(operand));
        match (uses.next(), uses.next(), op.kind) {
            (None, ..) => continue,
            (Some((operand, &used)), None, OpKind::Make(_)) if used == Atom::Var(carrier) => {
                found = found.or(Some(Found { call, holder: index, operand }));
            }
            _ => return None,
        }
        carrier = var;
        carriers.push(Atom::Var(var));
    }
    found.filter(|_| returned == Atom::Var(carrier))
}

/// The variables that carry the unfinished data round a loop.
pub struct Accumulator {
    placeholder: Var,
    /// The data whose hole is filled next.
    last: Var,
    /// Every part that can be the hole; the placeholder's is the first.
    holes: Vec<Part>,
    /// Which of `holes` the hole of `last` is, counting from 1, or 0 while `last` is the
    /// placeholder. Not needed if there is one kind of hole and no other tail call.
    which: Option<Var>,
    site: SiteId,
}

/// The layout of the innermost data, how many parts it has, and which of them is the hole.
fn hole(program: &Program, block: &Block) -> Option<(Layout, usize, Part)> {
    let found = find(block)?;
    match binding(&block.stmts[found.holder])?.1 {
        Op { kind: OpKind::Make(layout), operands, .. } => {
            Some((*layout, operands.len(), program.part_at(*layout, found.operand)))
        }
        _ => None,
    }
}

impl Accumulator {
    /// Makes the placeholder, if any of the `repeats` of a function is under a constructor.
    pub fn start(
        program: &mut Program,
        body: BlockId,
        repeats: &[BlockId],
        entry: &mut Vec<Stmt>,
        site: SiteId,
    ) -> Option<Self> {
        let found: Vec<_> = repeats.iter().filter_map(|&block| hole(program, &program[block])).collect();
        let &(layout, parts, _) = found.first()?;
        let mut holes = Vec::new();
        for (_, _, part) in found {
            if !holes.contains(&part) {
                holes.push(part);
            }
        }
        let tail_calls = |blocks: &[BlockId]| {
            blocks.iter().filter(|&&block| matches!(program[block].exit, Exit::TailCall(_))).count()
        };
        let calls_others = tail_calls(&program.blocks_within(body)) > tail_calls(repeats);
        let placeholder = program.named_var("start", program.representation_of(layout, parts));
        entry.push(Stmt::Let(
            placeholder,
            Op { kind: OpKind::Make(layout), operands: smallvec![Atom::Hole; parts], site },
        ));
        let which = (holes.len() > 1 || calls_others).then(|| program.named_var("hole", Representation::Nat));
        Some(Self { placeholder, last: program.named_var("last", Representation::Unknown), holes, which, site })
    }

    pub fn parameters(&self) -> impl Iterator<Item = Var> {
        std::iter::once(self.last).chain(self.which)
    }

    pub fn initial(&self) -> impl Iterator<Item = Atom> {
        std::iter::once(Atom::Var(self.placeholder)).chain(self.which.map(|_| Atom::Whole(0)))
    }

    /// Rewrites a block that repeats the loop, and gives the values of [`Accumulator::parameters`].
    pub fn advance(&self, program: &mut Program, id: BlockId) -> Atoms {
        let (Some(found), Some((_, _, part))) = (find(&program[id]), hole(program, &program[id])) else {
            return self.parameters().map(Atom::Var).collect();
        };
        let mut block = std::mem::take(&mut program[id]);
        let Stmt::Let(holder, make) = &mut block.stmts[found.holder] else { return Atoms::new() };
        let holder = *holder;
        make.operands[found.operand] = Atom::Hole;
        block.stmts.remove(found.call);
        block.stmts.push(self.fill(program, block.exit.operands()[0]));
        program[id] = block;
        let which = self.holes.iter().position(|hole| *hole == part).unwrap_or(0) as i64 + 1;
        std::iter::once(Atom::Var(holder)).chain(self.which.map(|_| Atom::Whole(which))).collect()
    }

    fn store(&self, program: &mut Program, part: Part, value: Atom) -> Stmt {
        let op = Op { kind: OpKind::Fill(part), operands: smallvec![Atom::Var(self.last), value], site: self.site };
        Stmt::Let(program.new_var(None, Representation::Unknown), op)
    }

    /// A statement that puts `value` in the hole.
    fn fill(&self, program: &mut Program, value: Atom) -> Stmt {
        let Some(which) = self.which.filter(|_| self.holes.len() > 1) else {
            return self.store(program, self.holes[0], value);
        };
        let label = program.new_label();
        let mut branch = |part| {
            let stmts = vec![self.store(program, part, value)];
            program.blocks.push(Block { stmts, exit: Exit::Jump(label, Atoms::new()) })
        };
        let cases = self
            .holes
            .iter()
            .zip(1..)
            .skip(1)
            .map(|(&part, number)| Case { values: smallvec![Atom::Whole(number)], body: branch(part) })
            .collect();
        let exit = Exit::Switch { subject: Atom::Var(which), cases, default: branch(self.holes[0]), site: self.site };
        Stmt::Join { label, parameters: smallvec![], body: program.blocks.push(Block { stmts: Vec::new(), exit }) }
    }

    /// Makes every way out of the loop fill the last hole and return the whole.
    pub fn finish(&self, program: &mut Program, body: BlockId) {
        for id in program.blocks_within(body) {
            match (program[id].exit.clone(), self.which) {
                (Exit::Return(value), _) => self.leave(program, id, value),
                // With nothing made yet this is still a tail call, and must take no stack.
                (Exit::TailCall(call), Some(which)) => {
                    let (result, site) = (program.new_var(None, Representation::Unknown), call.site);
                    let default = program
                        .blocks
                        .push(Block { stmts: vec![Stmt::Let(result, call.clone())], exit: Exit::default() });
                    self.leave(program, default, Atom::Var(result));
                    let stmts = vec![self.store(program, self.holes[0], Atom::Hole)];
                    let body = program.blocks.push(Block { stmts, exit: Exit::TailCall(call) });
                    let cases = vec![Case { values: smallvec![Atom::Whole(0)], body }];
                    program[id].exit = Exit::Switch { subject: Atom::Var(which), cases, default, site };
                }
                _ => {}
            }
        }
    }

    fn leave(&self, program: &mut Program, id: BlockId, value: Atom) {
        let (fill, whole) = (self.fill(program, value), program.new_var(None, Representation::Unknown));
        let read = Op {
            kind: OpKind::Project(self.holes[0]),
            operands: smallvec![Atom::Var(self.placeholder)],
            site: self.site,
        };
        program[id].stmts.extend([fill, Stmt::Let(whole, read)]);
        program[id].exit = Exit::Return(Atom::Var(whole));
    }
}
