//! Changes a program with no regard for types.

use fastrand::Rng;

use super::term::{Form, Term};

/// The way to each expression, as positions among the parts.
fn expressions(term: &Term, path: &mut Vec<usize>, is_item: bool, found: &mut Vec<Vec<usize>>) {
    match term {
        Term::Scope(_, body) => return expressions(body, path, is_item, found),
        _ if !is_item => found.push(path.clone()),
        _ => {}
    }
    let Term::Form(form, parts) = term else { return };
    // What is assigned has to stay a name.
    for (index, part) in parts.iter().enumerate().skip(usize::from(*form == Form::Assign)) {
        path.push(index);
        expressions(part, path, is_item && index + 1 == parts.len(), found);
        path.pop();
    }
}

fn at<'t>(term: &'t mut Term, path: &[usize]) -> &'t mut Term {
    match (term, path) {
        (Term::Scope(_, body), _) => at(body, path),
        (Term::Form(_, parts), [index, rest @ ..]) => at(&mut parts[*index], rest),
        (term, _) => term,
    }
}

/// `program` with one expression replaced by another of its own, usually from nearby.
pub fn mutate(program: &Term, rng: &mut Rng) -> Term {
    let (mut mutant, mut paths) = (program.clone(), Vec::new());
    expressions(program, &mut Vec::new(), true, &mut paths);
    let target = rng.usize(..paths.len());
    let donor = if rng.bool() {
        rng.usize(..paths.len())
    } else {
        (target + rng.usize(..12)).saturating_sub(6).min(paths.len() - 1)
    };
    *at(&mut mutant, &paths[target]) = at(&mut mutant, &paths[donor]).clone();
    mutant
}
