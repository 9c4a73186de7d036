//! The library's functions on numbers.

use dashu_int::ops::{DivRemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::signed::Signed::{self, Float, Int, Rational};
use super::signed::{MOST_TIMES, fixed, half_away, ten_to};
use super::value::Value::{self, Bool, Nat, Text, Tuple};
use super::{Ending, Outcome, stuck};
use crate::generator::types::Head;

/// The most places of a shift.
const MOST_PLACES: usize = 200;

/// It goes by arithmetic, a bit at a time, and so shares nothing with the operators that lambdac uses.
fn on_bits(name: &str, mut a: IBig, mut b: IBig) -> Outcome<IBig> {
    let two = IBig::from(2);
    if name.starts_with("shift") {
        let scale = two.pow(usize::try_from(a).ok().filter(|&places| places <= MOST_PLACES).ok_or(Ending::TooLong)?);
        return Ok(if name == "shift_left" { b * scale } else { b.div_rem_euclid(scale).0 });
    }
    let (mut total, mut weight) = (IBig::ZERO, IBig::ONE);
    loop {
        let [(half_a, x), (half_b, y)] = [&a, &b].map(|whole| whole.div_rem_euclid(&two));
        let [x, y] = [x.is_one(), y.is_one()];
        let is_set = if name == "bit_and" {
            x && y
        } else if name == "bit_or" {
            x || y
        } else {
            x != y
        };
        let worth = &weight * IBig::from(u8::from(is_set));
        // Only 0 and -1 are their own halves. Ones without end are worth minus the first of them.
        if half_a == a && half_b == b {
            return Ok(total - worth);
        }
        (a, b, total, weight) = (half_a, half_b, total + worth, weight * &two);
    }
}

/// The meaning of a function that gives a `result`, if it has to do with these types.
pub fn library<'t>(name: &str, result: &Head, arguments: &[Value<'t>]) -> Outcome<Option<Value<'t>>> {
    let few = |count: &UBig| usize::try_from(count).ok().filter(|count| *count <= MOST_TIMES).ok_or(Ending::TooLong);
    let number = |value: &Value| match value {
        Nat(n) => Ok(Int(n.clone().into())),
        Value::Signed(number) => Ok(number.clone()),
        _ => stuck("a number"),
    };
    let read = |ty, text| Value::option(Signed::read(&ty, text).map(Value::Signed));
    Ok(Some(match (name, arguments) {
        ("string.to_int", [Text(text)]) => read(Head::Int, text),
        ("string.to_float", [Text(text)]) => read(Head::Float, text),
        ("string.to_rational", [Text(text)]) => read(Head::Rational, text),
        ("string.fixed", [Nat(places), x]) => {
            let (x, places) = (number(x)?, few(places)?);
            Text(x.exact().map_or_else(|_| x.show(), |exact| fixed(places, &exact)).into())
        }
        ("to_nat", [Value::Signed(Int(n))]) => Value::option(UBig::try_from(n.clone()).ok().map(Nat)),
        ("bit_and" | "bit_or" | "bit_xor" | "shift_left" | "shift_right", [a, b]) => {
            let (Int(a), Int(b)) = (number(a)?, number(b)?) else { return stuck("two whole numbers") };
            let bits = on_bits(name, a, b)?;
            if *result == Head::Nat { Nat(bits.unsigned_abs()) } else { Value::Signed(Int(bits)) }
        }
        ("float.is_nan", [x]) => Bool(x.is_nan()),
        ("rational.parts", [Value::Signed(Rational(x))]) => {
            Tuple([Value::Signed(Int(x.numerator().clone())), Nat(x.denominator().clone())].into())
        }
        _ => Value::Signed(match (name, arguments) {
            ("to_int", [n]) => number(n)?,
            ("to_float", [x]) => Float(number(x)?.exact()?.to_f64().value()),
            ("to_rational", [x]) => Rational(number(x)?.exact()?),
            ("floor", [x]) => Int(number(x)?.exact()?.floor()),
            ("ceiling", [x]) => Int(-(-number(x)?.exact()?).floor()),
            ("round", [x]) => Int(half_away(&number(x)?.exact()?)),
            ("abs", [Value::Signed(Float(x))]) => Float(x.abs()),
            ("abs", [Value::Signed(x)]) => {
                if x.exact()? < RBig::ZERO {
                    x.negated()
                } else {
                    x.clone()
                }
            }
            ("float.sqrt", [Value::Signed(Float(x))]) => Float(x.sqrt()),
            ("rational.round" | "rational.round_even", [Nat(places), Value::Signed(Rational(x))]) => {
                let (scale, two) = (ten_to(few(places)?), RBig::from(2));
                let scaled = x * &scale;
                let is_tie = name.ends_with("even") && *scaled.denominator() == UBig::from(2_u8);
                Rational(if is_tie { half_away(&(scaled / &two)) * two } else { half_away(&scaled).into() } / scale)
            }
            ("pow", [Value::Signed(base), Nat(exponent)]) => {
                let mut power = Signed::read(result, "1").unwrap();
                for bit in format!("{:b}", few(exponent)?).chars() {
                    power = power.operate("*", &power)?;
                    power = if bit == '1' { power.operate("*", base)? } else { power };
                }
                power
            }
            ("sum" | "product", [list]) if *result != Head::Nat => {
                let (operator, start) = if name == "sum" { ("+", "0") } else { ("*", "1") };
                let start = Signed::read(result, start).unwrap();
                list.elements()?.iter().try_fold(start, |total, x| total.operate(operator, &number(x)?))?
            }
            _ => return Ok(None),
        }),
    }))
}
