//! Substitution on de Bruijn terms. A part that does not change is shared, not copied.

use rustc_hash::FxHashMap;

use super::meter::{Halt, Meter};
use super::term::{Group, Term, TermId, Terms};
use crate::stack;

/// What a loose variable becomes, given its index and how many binders have been passed.
type Replace<'r> = dyn FnMut(&mut Terms, u32, u32) -> Result<TermId, Halt> + 'r;

/// `body` without its innermost binders, and with `values` for their variables, the innermost last.
pub fn substitute(terms: &mut Terms, meter: &Meter, body: TermId, values: &[TermId]) -> Result<TermId, Halt> {
    let (count, mut shifted) = (values.len() as u32, FxHashMap::default());
    rewrite(terms, meter, body, 0, &mut |terms, index, depth| {
        if index - depth >= count {
            return Ok(TermId::bound(index - count));
        }
        let value = values[(count - 1 - (index - depth)) as usize];
        if let Some(&known) = shifted.get(&(index, depth)) {
            return Ok(known);
        }
        let value = rewrite(terms, meter, value, 0, &mut |_, index, _| Ok(TermId::bound(index + depth)))?;
        shifted.insert((index, depth), value);
        Ok(value)
    })
}

fn rewrite(terms: &mut Terms, meter: &Meter, id: TermId, depth: u32, replace: &mut Replace) -> Result<TermId, Halt> {
    meter.room(terms.bytes())?;
    let old = terms.get(id);
    if let Term::Bound(index) = old {
        return if index < depth { Ok(id) } else { replace(terms, index, depth) };
    }
    let mut part = |terms: &mut Terms, part, binders: usize| {
        stack::grow(|| rewrite(terms, meter, part, depth + binders as u32, replace))
    };
    let new = match old {
        Term::Lambda(name, body) => Term::Lambda(name, part(terms, body, 1)?),
        Term::Apply(function, argument) => Term::Apply(part(terms, function, 0)?, part(terms, argument, 0)?),
        Term::Binary(operator, left, right, site) => {
            Term::Binary(operator, part(terms, left, 0)?, part(terms, right, 0)?, site)
        }
        Term::If(condition, then, otherwise) => {
            Term::If(part(terms, condition, 0)?, part(terms, then, 0)?, part(terms, otherwise, 0)?)
        }
        Term::Let(name, value, body) => Term::Let(name, part(terms, value, 0)?, part(terms, body, 1)?),
        Term::Rec(group, body) => {
            let members = terms.group(group).clone();
            let new = members.iter().map(|&(name, value)| Ok((name, part(terms, value, members.len())?)));
            let new: Group = new.collect::<Result<_, Halt>>()?;
            let group = if new == members { group } else { terms.add_group(new) };
            Term::Rec(group, part(terms, body, members.len())?)
        }
        leaf => leaf,
    };
    Ok(if new == old { id } else { terms.add(new) })
}
