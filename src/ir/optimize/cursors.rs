//! The words or characters of a string need no list, if they are only walked, and once.
//!
//! A cursor passes for a cell of a list, and makes the next when its tail is read. So the code that walks
//! it stays as it is, and can be given other lists too.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::ir::{Atom, BlockId, Census, Exit, Label, Op, OpKind, Part, Primitive, Program, Stmt, Var};

/// Through how many variables a list is followed.
const MOST_FOLLOWED: usize = 32;

fn cursor_for(stmt: &Stmt) -> Option<Primitive> {
    match stmt {
        Stmt::Let(_, Op { kind: OpKind::Primitive(Primitive::Words), .. }) => Some(Primitive::EachWord),
        Stmt::Let(_, Op { kind: OpKind::Primitive(Primitive::Chars), .. }) => Some(Primitive::EachChar),
        _ => None,
    }
}

pub fn use_cursors(program: &mut Program) {
    let mut blocks: Vec<BlockId> = program.all_blocks().into_iter().map(|(_, block)| block).collect();
    if !blocks.iter().flat_map(|&block| &program[block].stmts).any(|stmt| cursor_for(stmt).is_some()) {
        return;
    }
    let walks = Walks::new(program, &blocks);
    while let Some(block) = blocks.pop() {
        for stmt in &mut program[block].stmts {
            if let (Some(cursor), Stmt::Let(list, op)) = (cursor_for(stmt), stmt)
                && walks.is_walked_once(*list)
            {
                op.kind = OpKind::Primitive(cursor);
            }
        }
    }
}

/// The body of the innermost loop or function around some code.
type Round = BlockId;

/// A use that gives a list, or its tail, to another variable.
struct Step {
    to: Var,
    round: Round,
    /// Whether it starts the next round.
    restarts: bool,
}

#[derive(Default)]
struct Uses {
    /// Where the variable is bound.
    round: Option<Round>,
    /// How many ask only whether it is empty, or for its head.
    looks: usize,
    steps: SmallVec<[Step; 1]>,
}

struct Walks {
    census: Census,
    uses: FxHashMap<Var, Uses>,
}

impl Walks {
    /// Each of `blocks` comes after those around it.
    fn new(program: &Program, blocks: &[BlockId]) -> Self {
        let mut walks = Self { census: Census::new(program), uses: FxHashMap::default() };
        let mut rounds = FxHashMap::<BlockId, Round>::default();
        // The parameters of each label, and the round that it starts.
        let mut labels = FxHashMap::<Label, (&[Var], Option<Round>)>::default();
        for &id in blocks {
            let (block, round) = (&program[id], rounds.remove(&id).unwrap_or(id));
            for stmt in &block.stmts {
                walks.bind(stmt.bound(), round);
                match stmt {
                    Stmt::Let(var, op) => walks.operation(program, Some(var), op, round),
                    Stmt::Join { label, parameters, body } => {
                        labels.insert(*label, (parameters, None));
                        rounds.insert(*body, round);
                    }
                    Stmt::Functions { vars, .. } => {
                        for function in vars.iter().map(|&var| &program[program.function_of(var)]) {
                            walks.bind(&function.parameters, function.body);
                        }
                    }
                }
            }
            match &block.exit {
                Exit::TailCall(op) => walks.operation(program, None, op, round),
                Exit::Jump(label, arguments) => {
                    let (parameters, starts) = labels[label];
                    walks.pass(arguments, parameters, round, starts == Some(round));
                }
                Exit::Loop { label, parameters, initial, body, .. } => {
                    labels.insert(*label, (parameters, Some(*body)));
                    walks.bind(parameters, *body);
                    walks.pass(initial, parameters, round, false);
                }
                Exit::Switch { subject, .. } => {
                    walks.look(*subject);
                    rounds.extend(block.exit.blocks().map(|branch| (branch, round)));
                }
                Exit::Return(_) | Exit::Fail { .. } => {}
            }
        }
        walks
    }

    fn bind(&mut self, vars: &[Var], round: Round) {
        vars.iter().for_each(|&var| self.uses.entry(var).or_default().round = Some(round));
    }

    fn look(&mut self, list: Atom) {
        list.var().into_iter().for_each(|list| self.uses.entry(list).or_default().looks += 1);
    }

    fn pass(&mut self, values: &[Atom], parameters: &[Var], round: Round, restarts: bool) {
        for (value, &to) in values.iter().zip(parameters) {
            let Some(from) = value.var() else { continue };
            self.uses.entry(from).or_default().steps.push(Step { to, round, restarts });
        }
    }

    fn operation(&mut self, program: &Program, result: Option<&Var>, op: &Op, round: Round) {
        match (op.kind, result) {
            (OpKind::Project(Part::Head), _) => self.look(op.operands[0]),
            (OpKind::Project(Part::Tail), Some(&tail)) => self.pass(&op.operands, &[tail], round, false),
            _ if let Some(function) = program.callee(op) => {
                self.pass(&op.operands[1..], &program[function].parameters, round, false);
            }
            _ => {}
        }
    }

    /// Whether no cell of `list` is kept, or has its tail read twice.
    fn is_walked_once(&self, list: Var) -> bool {
        let (mut reached, mut next) = (vec![list], 0);
        while let Some(&var) = reached.get(next) {
            let Uses { round, looks, steps } = &self.uses[&var];
            let has_other_uses = self.census[var].uses as usize > looks + steps.len();
            // A round ends in only one way.
            let may_fork = steps.len() > 1 && !steps.iter().all(|step| step.restarts && step.to == steps[0].to);
            let may_repeat = steps.iter().any(|step| Some(step.round) != *round);
            if has_other_uses || may_fork || may_repeat || reached.len() > MOST_FOLLOWED {
                return false;
            }
            for step in steps {
                reached.extend((!reached.contains(&step.to)).then_some(step.to));
            }
            next += 1;
        }
        true
    }
}
