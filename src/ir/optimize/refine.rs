//! Gives a representation to each parameter of a join or a loop that has none, if every value that
//! reaches it has the same. So the total of a `fold` that has been inlined is known to be a pair.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Atom, BlockId, Exit, Label, Op, OpKind, Program, Representation, Stmt, Var};

pub fn refine(program: &mut Program, blocks: &[BlockId]) {
    let flows = flows(program, blocks);
    // `None` until a value reaches the parameter.
    let mut found: FxHashMap<Var, Option<Representation>> = flows.iter().map(|&(_, to)| (to, None)).collect();
    let (mut onward, mut arrivals) = (FxHashMap::<Var, Vec<Var>>::default(), Vec::new());
    for (from, to) in flows {
        match from.var().filter(|from| found.contains_key(from)) {
            Some(from) => onward.entry(from).or_default().push(to),
            None => arrivals.push((program.representation(from), to)),
        }
    }
    while let Some((arriving, parameter)) = arrivals.pop() {
        let merged = found[&parameter].map_or(arriving, |before| before.or(arriving));
        if found.insert(parameter, Some(merged)) != Some(Some(merged)) {
            program[parameter].representation = merged;
            arrivals.extend(onward.get(&parameter).into_iter().flatten().map(|&next| (merged, next)));
        }
    }
}

/// Each value that is passed to an unknown parameter, with that parameter.
fn flows(program: &Program, blocks: &[BlockId]) -> Vec<(Atom, Var)> {
    let (mut labels, mut flows) = (FxHashMap::<Label, &[Var]>::default(), Vec::new());
    let mut filled = FxHashSet::default();
    for block in blocks.iter().map(|&id| &program[id]) {
        for stmt in &block.stmts {
            match stmt {
                Stmt::Join { label, parameters, .. } => _ = labels.insert(*label, parameters),
                Stmt::Let(_, Op { kind: OpKind::Fill(_), operands, .. }) => filled.extend(operands[0].var()),
                _ => {}
            }
        }
        if let Exit::Loop { label, parameters, .. } = &block.exit {
            labels.insert(*label, parameters);
        }
        if let Exit::Jump(label, arguments) | Exit::Loop { label, initial: arguments, .. } = &block.exit {
            let passed = arguments.iter().copied().zip(labels[label].iter().copied());
            flows.extend(passed.filter(|(_, to)| program[*to].representation == Representation::Unknown));
        }
    }
    // A parameter whose hole is filled stays unknown: there may be a fill for each kind of data, though only some can
    // run.
    flows.retain(|(_, to)| !filled.contains(to));
    flows
}
