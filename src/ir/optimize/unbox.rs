//! Passes the parts of a tuple or record to a join or a loop, instead of making it only to take it
//! apart again. The data is remade on the far side, where it is usually dead code.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use crate::ir::{
    Atom, Atoms, BlockId, Exit, Label, Layout, Op, OpKind, Part, Program, Representation, SiteId, Stmt, Var, Vars,
};

const MOST_PARTS: usize = 6;

/// How a parameter is split.
#[derive(Clone, Copy)]
struct Split {
    layout: Layout,
    parts: usize,
    site: SiteId,
}

/// For each parameter of a label, whether and how it is split.
type Plan = Vec<Option<Split>>;

/// Splits the parameters that are worth it, and gives whether there were any.
pub fn unbox(program: &mut Program) -> bool {
    let blocks: Vec<BlockId> = program.each_block().map(|(_, block)| block).collect();
    super::refine::refine(program, &blocks);
    let plans = plan(program, &blocks);
    if plans.is_empty() {
        return false;
    }
    for id in blocks {
        let mut stmts = Vec::new();
        for mut stmt in std::mem::take(&mut program[id].stmts) {
            let remade = match &mut stmt {
                Stmt::Join { label, parameters, .. } => {
                    plans.get(label).map(|plan| split_parameters(program, plan, parameters))
                }
                _ => None,
            };
            stmts.push(stmt);
            stmts.extend(remade.into_iter().flatten());
        }
        let mut exit = std::mem::take(&mut program[id].exit);
        if let Exit::Jump(label, arguments) | Exit::Loop { label, initial: arguments, .. } = &mut exit
            && let Some(plan) = plans.get(label)
        {
            *arguments = split_arguments(program, plan, arguments, &mut stmts);
            if let Exit::Loop { parameters, body, .. } = &mut exit {
                let remade = split_parameters(program, plan, parameters);
                program[*body].stmts.splice(0..0, remade);
            }
        }
        (program[id].stmts, program[id].exit) = (stmts, exit);
    }
    true
}

/// The layout of every value of `var` and its number of parts, if those are known and few.
fn layout_of(program: &Program, var: Var) -> Option<(Layout, usize)> {
    let known = match program[var].representation {
        Representation::Tuple(parts) => (Layout::Tuple, parts as usize),
        Representation::Record(shape) => (Layout::Record(shape), program.shapes[shape].len()),
        _ => return None,
    };
    Some(known).filter(|(_, parts)| *parts <= MOST_PARTS)
}

/// Chooses the parameters to split: each has a known layout, is taken apart, and is passed freshly made data by some
/// jump.
fn plan(program: &Program, blocks: &[BlockId]) -> FxHashMap<Label, Plan> {
    let (mut projected, mut made, mut offers) = (FxHashSet::default(), FxHashMap::default(), FxHashMap::default());
    for block in blocks.iter().map(|&id| &program[id]) {
        for stmt in &block.stmts {
            let Stmt::Let(var, Op { kind, operands, site }) = stmt else { continue };
            match *kind {
                OpKind::Project(Part::Component(_) | Part::Field(_)) => _ = projected.insert(operands[0]),
                OpKind::Make(Layout::Tuple | Layout::Record(_)) if !operands.contains(&Atom::Hole) => {
                    made.insert(Atom::Var(*var), *site);
                }
                _ => {}
            }
        }
        let Exit::Jump(label, arguments) = &block.exit else { continue };
        let offer = |(position, argument)| Some(((*label, position), *made.get(argument)?));
        offers.extend(arguments.iter().enumerate().filter_map(offer));
    }
    let mut plans = FxHashMap::default();
    let mut accept = |label: &Label, parameters: &Vars| {
        let split = |(position, &parameter): (usize, &Var)| {
            let (site, (layout, parts)) = (*offers.get(&(*label, position))?, layout_of(program, parameter)?);
            projected.contains(&Atom::Var(parameter)).then_some(Split { layout, parts, site })
        };
        let plan: Plan = parameters.iter().enumerate().map(split).collect();
        if plan.iter().any(Option::is_some) {
            plans.insert(*label, plan);
        }
    };
    for block in blocks.iter().map(|&id| &program[id]) {
        for stmt in &block.stmts {
            if let Stmt::Join { label, parameters, .. } = stmt {
                accept(label, parameters);
            }
        }
        if let Exit::Loop { label, parameters, .. } = &block.exit {
            accept(label, parameters);
        }
    }
    plans
}

/// Replaces parameters by their parts, and gives the statements that remake them.
fn split_parameters(program: &mut Program, plan: &Plan, parameters: &mut Vars) -> Vec<Stmt> {
    let mut remade = Vec::new();
    for (parameter, split) in std::mem::take(parameters).into_iter().zip(plan) {
        let Some(Split { layout, parts, site }) = *split else {
            parameters.push(parameter);
            continue;
        };
        let name = |program: &Program, position| match program.part_at(layout, position) {
            Part::Field(label) => Some(label),
            _ => None,
        };
        let vars: Vec<Var> =
            (0..parts).map(|position| program.new_var(name(program, position), Representation::Unknown)).collect();
        remade.push(Stmt::Let(
            parameter,
            Op { kind: OpKind::Make(layout), operands: vars.iter().copied().map(Atom::Var).collect(), site },
        ));
        parameters.extend(vars);
    }
    remade
}

fn split_arguments(program: &mut Program, plan: &Plan, arguments: &[Atom], stmts: &mut Vec<Stmt>) -> Atoms {
    let mut all = Atoms::new();
    for (&argument, split) in arguments.iter().zip(plan) {
        let Some(Split { layout, parts, site }) = *split else {
            all.push(argument);
            continue;
        };
        for position in 0..parts {
            let part = program.new_var(None, Representation::Unknown);
            stmts.push(Stmt::Let(
                part,
                Op { kind: OpKind::Project(program.part_at(layout, position)), operands: smallvec![argument], site },
            ));
            all.push(Atom::Var(part));
        }
    }
    all
}
