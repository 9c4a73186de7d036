//! Changes a program with no regard for types.

use fastrand::Rng;

use super::term::{Form, Program, Term};

/// The way to each expression inside `term`, as positions among the parts.
fn expressions(term: &Term, path: &mut Vec<usize>, found: &mut Vec<Vec<usize>>) {
    let Term::Form(_, parts) = term else { return };
    for (index, part) in parts.iter().enumerate() {
        path.push(index);
        found.push(path.clone());
        expressions(part, path, found);
        path.pop();
    }
}

fn at<'t>(term: &'t mut Term, path: &[usize]) -> &'t mut Term {
    match (term, path) {
        (Term::Form(_, parts), [index, rest @ ..]) => at(&mut parts[*index], rest),
        (term, _) => term,
    }
}

/// `program` with one expression of its main module replaced by another, usually from nearby.
pub fn mutate(program: &Program, rng: &mut Rng) -> Program {
    let (mut mutant, mut paths) = (Program { is_explicit: true, ..program.clone() }, Vec::new());
    let mut values: Vec<&mut Term> =
        mutant.modules.last_mut().unwrap().iter_mut().flat_map(|item| &mut item.values).collect();
    let mut all = Form::Tuple.of(values.iter().map(|value| (**value).clone()));
    expressions(&all, &mut Vec::new(), &mut paths);
    let target = rng.usize(..paths.len());
    let donor = if rng.bool() {
        rng.usize(..paths.len())
    } else {
        (target + rng.usize(..12)).saturating_sub(6).min(paths.len() - 1)
    };
    // A generic definition has only a placeholder for a meaning, since each use of it has its own.
    let copied = match at(&mut all, &paths[donor]) {
        Term::Form(Form::Written(both), _) if matches!(&both[1], Term::Form(Form::Tuple, parts) if parts.is_empty()) => {
            Term::UNIT
        }
        other => other.clone(),
    };
    *at(&mut all, &paths[target]) = copied;
    *values[paths[target][0]] = at(&mut all, &paths[target][..1]).clone();
    mutant
}
