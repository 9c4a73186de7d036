//! The operands that each operation takes, and what it gives.

use super::{Outcome, require};
use crate::ir::Representation::{self, Cell, Data, Function, List, Record, Tuple, Unknown};
use crate::ir::{Atom, Layout, Op, OpKind, Part, Program, Var};

pub fn expect(program: &Program, atom: Atom, wanted: Representation) -> Outcome {
    require(atom != Atom::Hole, "a hole is only a part of new data")?;
    require(atom_is_whole(program, atom), "a constructor has its arguments")?;
    require(!program.is_curried || arity(program, atom).is_none_or(|arity| arity == 1), "a value is curried")?;
    require(program.representation(atom).fits(wanted), "an operand has the representation that is wanted")
}

fn arity(program: &Program, atom: Atom) -> Option<usize> {
    let known = program.known_function(atom).map(|function| program[function].parameters.len());
    known.or_else(|| program.callbacks.get(&atom.var()?).copied())
}

fn atom_is_whole(program: &Program, atom: Atom) -> bool {
    !matches!(atom, Atom::Tag(tag) if program[tag].arity() > 0)
}

fn expect_all(program: &Program, atoms: &[Atom], wanted: impl ExactSizeIterator<Item = Representation>) -> Outcome {
    require(atoms.len() == wanted.len(), "there are as many operands as are wanted")?;
    atoms.iter().zip(wanted).try_for_each(|(&atom, wanted)| expect(program, atom, wanted))
}

/// Checks the arguments of a jump or a known call.
pub fn pass(program: &Program, arguments: &[Atom], parameters: &[Var]) -> Outcome {
    require(arguments.len() == parameters.len(), "there are as many operands as are wanted")?;
    arguments.iter().zip(parameters).try_for_each(|(&argument, parameter)| match program.callbacks.get(parameter) {
        Some(&count) => require(arity(program, argument) == Some(count), "a callback has its number of parameters"),
        None => expect(program, argument, program[*parameter].representation),
    })
}

/// Checks the operands of `op`, and gives the representation of its result, if it has one.
pub fn result(program: &Program, op: &Op) -> Outcome<Option<Representation>> {
    let operands = &op.operands[..];
    let takes = |wanted: &[Representation]| expect_all(program, operands, wanted.iter().copied());
    let takes_values = |count: usize| expect_all(program, operands, std::iter::repeat_n(Unknown, count));
    let first = operands.first().map_or(Unknown, |&first| program.representation(first));
    Ok(Some(match op.kind {
        OpKind::Copy => takes_values(1).map(|()| first)?,
        OpKind::Assume => takes_values(1).map(|()| Unknown)?,
        OpKind::Primitive(primitive) => {
            let (wanted, result) = primitive.signature();
            takes(&wanted).map(|()| result)?
        }
        OpKind::Make(layout) => make(program, layout, operands)?,
        OpKind::List => takes_values(operands.len()).map(|()| List)?,
        OpKind::Project(part) => {
            takes_values(1)?;
            has_part(program, first, part).map(|()| if part == Part::Tail { List } else { Unknown })?
        }
        OpKind::Extend(shape) => {
            takes_values(1 + program.shapes[shape].len())?;
            require(matches!(first, Record(_) | Unknown), "only a record is extended").map(|()| Unknown)?
        }
        OpKind::Call => {
            let known = operands.first().and_then(|&function| program.known_function(function));
            let function = known.ok_or("a call is of a known function")?;
            pass(program, &operands[1..], &program[function].parameters).map(|()| Unknown)?
        }
        OpKind::Apply if let Some(count) = program.callback_arity(op) => {
            expect_all(program, &operands[1..], std::iter::repeat_n(Unknown, count)).map(|()| Unknown)?
        }
        OpKind::Apply => {
            takes_values(operands.len().max(2))?;
            expect(program, operands[0], Function).map(|()| Unknown)?
        }
        OpKind::Curry => {
            let is_known = matches!(operands, &[function] if program.known_function(function).is_some());
            require(is_known, "only a known function is curried").map(|()| Function)?
        }
        OpKind::NewCell => takes_values(1).map(|()| Cell)?,
        OpKind::Read => takes(&[Cell]).map(|()| Unknown)?,
        OpKind::Recall(_) => takes(&[]).map(|()| Unknown)?,
        OpKind::Begin(_) | OpKind::Count(_) => return takes(&[]).map(|()| None),
        OpKind::Write => return takes(&[Cell, Unknown]).map(|()| None),
        OpKind::Keep(_) => return takes(&[first]).map(|()| None),
        OpKind::Fill(part) => {
            require(operands.len() == 2, "a fill has data and a value")?;
            return has_part(program, first, part).map(|()| None);
        }
        OpKind::Expose(_) => return takes(&[Representation::Function; 2]).map(|()| None),
        OpKind::Export(export) => {
            let takes_at_once = |count| matches!(operands, &[function] if arity(program, function) == Some(count));
            return match program.exports[export].parameters.len() {
                0 => takes_values(1).map(|()| None),
                count => require(takes_at_once(count), "an export takes its parameters at once").map(|()| None),
            };
        }
    }))
}

fn make(program: &Program, layout: Layout, parts: &[Atom]) -> Outcome<Representation> {
    let count = match layout {
        Layout::Tuple => parts.len().max(2),
        Layout::Cons => 2,
        Layout::Constructor(tag) => program[tag].arity().max(1),
        Layout::Record(shape) => program.shapes[shape].len(),
    };
    require(parts.len() == count, "new data has all its parts")?;
    for (position, &part) in parts.iter().enumerate().filter(|(_, part)| **part != Atom::Hole) {
        expect(program, part, if program.part_at(layout, position) == Part::Tail { List } else { Unknown })?;
    }
    Ok(program.representation_of(layout, count))
}

fn has_part(program: &Program, data: Representation, part: Part) -> Outcome {
    let has_it = match (data, part) {
        (Unknown, _) | (List, Part::Head | Part::Tail) | (Data(_), Part::Argument(_)) => true,
        (Tuple(count), Part::Component(index)) => index < count,
        (Record(shape), Part::Field(_)) => program.position_of(Layout::Record(shape), part).is_some(),
        _ => false,
    };
    require(has_it, "data has the part that is asked for")
}
