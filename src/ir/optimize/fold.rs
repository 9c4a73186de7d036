//! Computes primitives whose operands are constants.

use crate::ir::{Atom, Primitive, Program};
use crate::number::{Number, Operation};

/// Larger numbers and longer strings are left for run time, so that folding stays cheap.
const MOST_BITS: usize = 256;
const MOST_BYTES: usize = 80;

/// A constant that `primitive` can take as its operand at `position`. In code that never runs, where
/// merged functions share a parameter, a constant can have any type.
fn number(program: &Program, primitive: Primitive, operands: &[Atom], position: usize) -> Option<Number> {
    let operand = operands[position];
    let fits = program.representation(operand).fits(primitive.signature().0[position]);
    program.value_of(operand).filter(|number| fits && number.size() <= MOST_BITS)
}

pub fn fold(program: &mut Program, primitive: Primitive, operands: &[Atom]) -> Option<Atom> {
    use Operation::{Add, Divide, Multiply, Subtract};
    match (primitive, operands) {
        (Primitive::Calculate(Add | Subtract, _), &[value, Atom::Whole(0)])
        | (Primitive::Calculate(Multiply | Divide, _), &[value, Atom::Whole(1)])
        | (Primitive::Calculate(Add, _), &[Atom::Whole(0), value])
        | (Primitive::Calculate(Multiply, _), &[Atom::Whole(1), value]) => Some(value),
        _ if operands.iter().any(|operand| operand.var().is_some()) => None,
        (Primitive::Equal | Primitive::Same, &[Atom::Float(left), Atom::Float(right)]) => {
            Some(Atom::Bool(left == right || f64::from_bits(left) == f64::from_bits(right)))
        }
        (Primitive::Equal | Primitive::Same, &[left, right]) => Some(Atom::Bool(left == right)),
        (Primitive::Not, &[Atom::Bool(value)]) => Some(Atom::Bool(!value)),
        (Primitive::ShowScalar | Primitive::Show, &[value]) => {
            let text = match value {
                Atom::Bool(value) => value.to_string(),
                Atom::String(text) => crate::syntax::quote(&program.names[text]),
                _ => number(program, primitive, operands, 0)?.to_string(),
            };
            Some(Atom::String(program.names.intern(&text)))
        }
        (Primitive::Concat, &[Atom::String(left), Atom::String(right)]) => {
            let (left, right) = (&program.names[left], &program.names[right]);
            let joined = (left.len() + right.len() <= MOST_BYTES).then(|| [left, right].concat())?;
            Some(Atom::String(program.names.intern(&joined)))
        }
        _ => {
            let [first, last] = [0, operands.len() - 1].map(|position| number(program, primitive, operands, position));
            let (first, last) = (first?, last?);
            match primitive {
                Primitive::Test(comparison, _) => Some(Atom::Bool(first.is(comparison, &last))),
                Primitive::Calculate(operation, _) if first.size_after(operation, &last) > 2 * MOST_BITS => None,
                _ => Some(program.number(primitive.evaluate(first, || last)?.ok()?)),
            }
        }
    }
}
