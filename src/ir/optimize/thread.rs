//! Jump threading: a jump that passes a known constructor to a `match` goes straight to its branch, with the
//! constructor's arguments. So in `option.default 0 (dict.get key table)` no `Some` is made.
//!
//! Each such branch becomes the continuation of a new join. The other jumps still go to the `match`.

use rustc_hash::FxHashMap;

use crate::arena::Arena;
use crate::ir::{Atom, Atoms, Block, BlockId, Exit, Label, Layout, Op, OpKind, Part, Program, Stmt, Var, Vars};

/// The most branches of one `match` that become joins. Each nests the code one level deeper.
const MOST_THREADED: usize = 4;

/// Threads the jumps that can be, and gives whether there were any.
pub fn thread_jumps(program: &mut Program) -> bool {
    let blocks: Vec<BlockId> = program.all_blocks().into_iter().map(|(_, block)| block).collect();
    let mut threader =
        Threader { program, uses: Arena::default(), made: FxHashMap::default(), jumps: FxHashMap::default() };
    blocks.iter().for_each(|&block| threader.survey(block));
    blocks.iter().for_each(|&block| threader.sink_joins(block));
    // Outer labels come first, since threading moves the exits of the branches, which may jump to them.
    let mut has_changed = false;
    for block in blocks {
        has_changed |= threader.thread(block);
    }
    has_changed
}

struct Threader<'p> {
    program: &'p mut Program,
    uses: Arena<Var, usize>,
    /// The variables that are bound to new data.
    made: FxHashMap<Var, (Layout, Atoms)>,
    /// The blocks that jump to each label.
    jumps: FxHashMap<Label, Vec<BlockId>>,
}

/// A branch of a `match`, as the continuation of a join.
struct Branch {
    label: Label,
    /// What each parameter is passed: a part of the subject, or with `None` all of it.
    parameters: Vec<(Var, Option<Op>)>,
}

/// The part that a statement takes from `data`.
fn projection(stmt: &Stmt, data: Var) -> Option<(Var, Part)> {
    match stmt {
        Stmt::Let(var, Op { kind: OpKind::Project(part), operands, .. }) if operands[0] == Atom::Var(data) => {
            Some((*var, *part))
        }
        _ => None,
    }
}

/// The data without holes that a block makes.
fn new_data(block: &Block) -> impl Iterator<Item = (Var, (Layout, Atoms))> {
    block.stmts.iter().filter_map(|stmt| match stmt {
        Stmt::Let(var, Op { kind: OpKind::Make(layout), operands, .. }) if !operands.contains(&Atom::Hole) => {
            Some((*var, (*layout, operands.clone())))
        }
        _ => None,
    })
}

impl Threader<'_> {
    fn survey(&mut self, id: BlockId) {
        let block = &self.program[id];
        block.operands().filter_map(Atom::var).for_each(|var| *self.uses.entry(var) += 1);
        self.made.extend(new_data(block));
        if let Exit::Jump(label, _) = block.exit {
            self.jumps.entry(label).or_default().push(id);
        }
    }

    /// The one parameter of a join, if `exit` matches it against constructors, and only the branches' own statements
    /// and exits use it.
    fn subject(&self, join: &Stmt, exit: &Exit) -> Option<Var> {
        let (Stmt::Join { parameters, .. }, Exit::Switch { subject, cases, .. }) = (join, exit) else { return None };
        let var = subject.var().filter(|&var| parameters[..] == [var])?;
        let uses = |branch: BlockId| self.program[branch].operands().filter(|operand| operand == subject).count();
        let is_of_constructors = matches!(cases[0].values[0], Atom::Tag(_) | Atom::Nil);
        (is_of_constructors && self.uses.get(var) == Some(&(1 + exit.blocks().map(uses).sum::<usize>()))).then_some(var)
    }

    /// Moves each join into the body of the next, where that does nothing but match its result.
    fn sink_joins(&mut self, id: BlockId) {
        let mut kept: Vec<Stmt> = Vec::new();
        for stmt in std::mem::take(&mut self.program[id].stmts) {
            if let Stmt::Join { body, .. } = stmt
                && self.program[body].stmts.is_empty()
                && let Some(join) = kept.pop_if(|last| self.subject(last, &self.program[body].exit).is_some())
            {
                self.program[body].stmts.push(join);
            }
            kept.push(stmt);
        }
        self.program[id].stmts = kept;
    }

    /// The constant that a `match` would find `value` to be, if that is known. A list that is not empty has none, and
    /// so stands for itself.
    fn constructor(&self, value: Atom) -> Option<Atom> {
        match value {
            Atom::Tag(_) | Atom::Nil => Some(value),
            _ => match self.made.get(&value.var()?)?.0 {
                Layout::Constructor(tag) => Some(Atom::Tag(tag)),
                Layout::Cons => Some(value),
                Layout::Tuple | Layout::Record(_) => None,
            },
        }
    }

    /// A part of new data, if it can stand for `var`. In code that never runs, the data can have any type.
    fn part(&self, data: Atom, part: Part, var: Var) -> Option<Atom> {
        let (layout, parts) = self.made.get(&data.var()?)?;
        let value = *parts.get(self.program.position_of(*layout, part)?)?;
        self.program.representation(value).fits(self.program[var].representation).then_some(value)
    }

    /// For each branch of the block's `match`, the jumps that are known to take it.
    fn arrivals(&self, id: BlockId, label: Label, subject: Var) -> Vec<(BlockId, Vec<BlockId>)> {
        let exit = &self.program[id].exit;
        let Exit::Switch { cases, .. } = exit else { return Vec::new() };
        let positions: FxHashMap<Atom, usize> =
            cases.iter().zip(0..).flat_map(|(case, index)| case.values.iter().map(move |&tag| (tag, index))).collect();
        let mut arrivals: Vec<_> = exit.blocks().map(|branch| (branch, Vec::new())).collect();
        for &jump in self.jumps.get(&label).into_iter().flatten() {
            let value = self.program[jump].exit.operands()[0];
            if let Some(constructor) = self.constructor(value) {
                arrivals[positions.get(&constructor).copied().unwrap_or(cases.len())].1.push(jump);
            }
        }
        for (branch, jumps) in arrivals.iter_mut().filter(|(_, jumps)| !jumps.is_empty()) {
            let taken: Vec<_> =
                self.program[*branch].stmts.iter().filter_map(|stmt| projection(stmt, subject)).collect();
            jumps.retain(|&jump| {
                let value = self.program[jump].exit.operands()[0];
                taken.iter().all(|&(var, part)| self.part(value, part, var).is_some())
            });
        }
        arrivals.retain(|(_, jumps)| !jumps.is_empty());
        arrivals.truncate(MOST_THREADED);
        arrivals
    }

    /// Threads the jumps to the join that the block ends with, and then those of the branch that takes its place.
    fn thread(&mut self, id: BlockId) -> bool {
        let (mut pending, mut has_changed) = (vec![id], false);
        while let Some(id) = pending.pop() {
            let Block { stmts, exit } = &self.program[id];
            let Some(join @ &Stmt::Join { label, .. }) = stmts.last() else { continue };
            let Some(subject) = self.subject(join, exit) else { continue };
            let arrivals = self.arrivals(id, label, subject);
            if arrivals.is_empty() {
                continue;
            }
            let Block { mut stmts, exit } = std::mem::take(&mut self.program[id]);
            let mut inner = Block { stmts: stmts.pop().into_iter().collect(), exit };
            for (position, (block, jumps)) in arrivals.into_iter().enumerate() {
                let (branch, mut rest) = self.detach(block, subject);
                jumps.into_iter().for_each(|jump| self.redirect(jump, &branch));
                let (body, parameters) =
                    (self.program.blocks.push(inner), branch.parameters.iter().map(|(var, _)| *var));
                pending.extend((position > 0).then_some(body));
                rest.stmts
                    .insert(0, Stmt::Join { label: branch.label, parameters: parameters.collect::<Vars>(), body });
                inner = rest;
            }
            stmts.append(&mut inner.stmts);
            self.program[id] = Block { stmts, exit: inner.exit };
            pending.push(id);
            has_changed = true;
        }
        has_changed
    }

    /// Takes the code out of a branch, and leaves a jump to it there.
    fn detach(&mut self, id: BlockId, subject: Var) -> (Branch, Block) {
        let mut rest = std::mem::take(&mut self.program[id]);
        let mut branch = Branch { label: self.program.new_label(), parameters: Vec::new() };
        for stmt in rest.stmts.extract_if(.., |stmt| projection(stmt, subject).is_some()) {
            if let Stmt::Let(var, op) = stmt {
                branch.parameters.push((var, Some(op)));
            }
        }
        if rest.operands().any(|operand| operand == Atom::Var(subject)) {
            let whole = self.program.copy_var(subject);
            rest.replace(subject, whole);
            self.made.extend(new_data(&rest));
            branch.parameters.push((whole, None));
        }
        let (mut stmts, mut arguments) = (Vec::new(), Atoms::new());
        for (parameter, op) in &branch.parameters {
            let argument = if op.is_some() { self.program.copy_var(*parameter) } else { subject };
            stmts.extend(op.clone().map(|op| Stmt::Let(argument, op)));
            arguments.push(Atom::Var(argument));
        }
        self.program[id] = Block { stmts, exit: Exit::Jump(branch.label, arguments) };
        (branch, rest)
    }

    fn redirect(&mut self, jump: BlockId, branch: &Branch) {
        let value = self.program[jump].exit.operands()[0];
        let argument = |(var, op): &(Var, Option<Op>)| match op {
            Some(Op { kind: OpKind::Project(part), .. }) => {
                self.part(value, *part, *var).expect("the data has the part")
            }
            _ => value,
        };
        let arguments: Atoms = branch.parameters.iter().map(argument).collect();
        // The count of the data itself stays too high, which can only hold back a later rewrite.
        arguments.iter().filter_map(|argument| argument.var()).for_each(|var| *self.uses.entry(var) += 1);
        self.program[jump].exit = Exit::Jump(branch.label, arguments);
    }
}
