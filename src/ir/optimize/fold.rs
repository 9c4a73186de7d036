//! Computes primitives whose operands are constants.

use dashu_int::UBig;

use crate::ir::{Atom, Primitive, Program};

/// Larger numbers and longer strings are left for run time, so that folding stays cheap.
const MOST_WORDS: usize = 4;
const MOST_BYTES: usize = 80;

fn number(program: &Program, atom: Atom) -> Option<UBig> {
    match atom {
        Atom::Nat(small) => Some(small.into()),
        Atom::Big(big) => Some(&program.bigs[big]).filter(|big| big.as_words().len() <= MOST_WORDS).cloned(),
        _ => None,
    }
}

/// Whether two constants are the same value.
pub fn same(program: &Program, left: Atom, right: Atom) -> bool {
    match (left, right) {
        (Atom::Big(left), Atom::Big(right)) => program.bigs[left] == program.bigs[right],
        _ => left == right,
    }
}

pub fn fold(program: &mut Program, primitive: Primitive, operands: &[Atom]) -> Option<Atom> {
    match (primitive, operands) {
        (Primitive::Add | Primitive::Subtract, &[value, Atom::Nat(0)])
        | (Primitive::Multiply | Primitive::Divide, &[value, Atom::Nat(1)])
        | (Primitive::Add, &[Atom::Nat(0), value])
        | (Primitive::Multiply, &[Atom::Nat(1), value]) => Some(value),
        _ if operands.iter().any(|operand| operand.var().is_some()) => None,
        (Primitive::Equal | Primitive::Same, &[left, right]) => Some(Atom::Bool(same(program, left, right))),
        (Primitive::Not, &[Atom::Bool(value)]) => Some(Atom::Bool(!value)),
        (Primitive::ShowScalar | Primitive::Show, &[value]) => {
            let text = match value {
                Atom::Bool(value) => value.to_string(),
                Atom::String(text) => crate::syntax::quote(&program.names[text]),
                other => number(program, other)?.to_string(),
            };
            Some(Atom::String(program.names.intern(&text)))
        }
        (Primitive::Concat, &[Atom::String(left), Atom::String(right)]) => {
            let (left, right) = (&program.names[left], &program.names[right]);
            let joined = (left.len() + right.len() <= MOST_BYTES).then(|| [left, right].concat())?;
            Some(Atom::String(program.names.intern(&joined)))
        }
        (_, &[left, right]) => {
            let (left, right) = (number(program, left)?, number(program, right)?);
            Some(match primitive {
                Primitive::Add => program.number(left + right),
                Primitive::Subtract => program.number(if left > right { left - right } else { UBig::ZERO }),
                Primitive::Multiply => program.number(left * right),
                Primitive::Divide if !right.is_zero() => program.number(left / right),
                Primitive::Remainder if !right.is_zero() => program.number(left % right),
                Primitive::Less => Atom::Bool(left < right),
                Primitive::LessEqual => Atom::Bool(left <= right),
                Primitive::Greater => Atom::Bool(left > right),
                Primitive::GreaterEqual => Atom::Bool(left >= right),
                _ => return None,
            })
        }
        _ => None,
    }
}
