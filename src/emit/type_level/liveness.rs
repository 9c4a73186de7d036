//! The variables that each step inherits: those that it, or a step that it leads to, uses without
//! defining. For a function these are what its closure holds, and for a continuation its frame.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Refusal;
use super::steps::{Line, Name, StepId, Steps, Type};
use crate::arena::Arena;
use crate::diagnostic::ProgramProblem;
use crate::limits;

pub type Inherited = Arena<StepId, BTreeSet<Name>>;

struct Graph {
    defined: FxHashSet<(StepId, Name)>,
    used: Vec<(StepId, Name)>,
    /// The steps that mention each step.
    sources: Arena<StepId, Vec<StepId>>,
}

impl Graph {
    fn new(steps: &Steps) -> Self {
        let sources = Arena::filled(steps.steps.count(), Vec::new());
        let mut graph = Self { defined: FxHashSet::default(), used: Vec::new(), sources };
        for (id, step) in steps.steps.iter() {
            let awaited = step.awaits.pattern().into_iter().flat_map(|(_, names)| names);
            graph.defined.extend(step.parameters.iter().copied().chain(awaited).map(|name| (id, name)));
        }
        for (_, body) in steps.bodies.iter() {
            for line in &body.lines {
                let (Line::Define(_, ty) | Line::Assign(_, ty) | Line::Test { subject: ty, .. }) = line;
                graph.visit(body.step, ty);
                if let Line::Define(name, _) = line {
                    graph.defined.insert((body.step, *name));
                }
            }
            body.next.iter().for_each(|next| graph.visit(body.step, next));
        }
        graph
    }

    fn visit(&mut self, step: StepId, ty: &Type) {
        match ty {
            Type::Name(name) => self.used.push((step, *name)),
            Type::Step(target, _) => self.sources[*target].push(step),
            _ => {}
        }
        ty.parts().iter().for_each(|part| self.visit(step, part));
    }
}

/// Follows each use back to the definitions that reach it.
pub fn inherited(steps: &Steps) -> Result<Inherited, Refusal> {
    let Graph { defined, mut used, sources } = Graph::new(steps);
    let (mut inherited, mut total) = (Inherited::filled(steps.steps.count(), BTreeSet::new()), 0);
    while let Some((step, name)) = used.pop() {
        if defined.contains(&(step, name)) || !inherited[step].insert(name) {
            continue;
        }
        total += sources[step].len();
        if total > limits::TYPE_LEVEL_ARGUMENTS {
            let what = "too many variables are in use at once here";
            return Err(Refusal(steps.steps[step].site, ProgramProblem::TooLargeForTypes { what }));
        }
        used.extend(sources[step].iter().map(|&source| (source, name)));
    }
    Ok(inherited)
}
