//! A host's values that have no parts. What each type accepts is what `library/json.lambda` does.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_ratio::{RBig, Relaxed};

use super::error::Error;
use super::handles::Handle;
use super::plan::{Plan, PlanId, Scope, Sort};
use super::problems::{abridged, one_of};
use super::typing::Typing;
use super::{Binding, Context};
use crate::eval::cost::{BYTES_PER_STEP, Cost};
use crate::eval::data::date;
use crate::eval::value::{Header, Kind, Value};
use crate::number::{Domain, Literal, Number, SmallFraction};
use crate::types::Base;

/// A short text could otherwise stand for a number of any size.
const LARGEST_EXPONENT: u32 = 400;
/// Cancelling takes quadratic time, so one of the two numbers of `"a/b"` must be of a bounded size.
const MOST_CANCELLED_DIGITS: usize = 5000;
/// A message gives the digits of a number of up to so many bits.
const MOST_NAMED_BITS: usize = 4096;

#[derive(Clone, Copy)]
pub enum Scalar<'a> {
    Null,
    /// In place of a field that is not there.
    Missing,
    Bool(bool),
    Whole(i64),
    Big(&'a IBig),
    Float(f64),
    /// A numerator and a denominator.
    Ratio(&'a IBig, &'a IBig),
    /// An exact number, as JSON would have it.
    Decimal(&'a str),
    Text(&'a str),
    /// A year, a month and a day.
    Date([u32; 3]),
    Handle(&'a Handle),
    /// Something that no type accepts, in a few words.
    Other(&'a str),
}

impl Scalar<'_> {
    #[inline]
    pub(super) fn sort(self) -> Sort {
        match self {
            Self::Null => Sort::Null,
            Self::Bool(_) => Sort::Bool,
            Self::Whole(_) | Self::Big(_) => Sort::Whole,
            Self::Float(_) => Sort::Float,
            Self::Ratio(..) | Self::Decimal(_) => Sort::Fraction,
            Self::Text(_) => Sort::Text,
            Self::Missing | Self::Date(_) | Self::Handle(_) | Self::Other(_) => Sort::Other,
        }
    }

    pub(super) fn describe(self) -> String {
        let is_huge = |whole: &IBig| whole.bit_len() > MOST_NAMED_BITS;
        abridged(&match self {
            Self::Null => "null".to_owned(),
            Self::Missing => "missing".to_owned(),
            Self::Bool(truth) => truth.to_string(),
            Self::Whole(whole) => whole.to_string(),
            Self::Big(whole) if !is_huge(whole) => whole.to_string(),
            Self::Ratio(above, below) if !is_huge(above) && !is_huge(below) => format!("{above}/{below}"),
            Self::Big(_) | Self::Ratio(..) => "a very long number".to_owned(),
            Self::Float(float) => Number::Float(float).to_string(),
            Self::Text(text) => serde_json::Value::from(text.chars().take(64).collect::<String>()).to_string(),
            Self::Date(_) => "a date".to_owned(),
            Self::Handle(_) => "a handle".to_owned(),
            Self::Decimal(text) | Self::Other(text) => text.to_owned(),
        })
    }
}

/// The digits at the start of `text`, if there are any, and the rest.
fn digits(text: &str) -> Option<(&str, &str)> {
    Some(text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())).filter(|(digits, _)| !digits.is_empty())
}

/// Whether `text` is a number of JSON, without a sign and with an exponent within bounds.
fn is_decimal(text: &str) -> bool {
    let exponent = || {
        let (_, rest) = digits(text).filter(|(whole, _)| whole.len() == 1 || !whole.starts_with('0'))?;
        let rest = rest.strip_prefix('.').map_or(Some(rest), |places| Some(digits(places)?.1))?;
        if rest.is_empty() { Some(0) } else { rest.strip_prefix(['e', 'E'])?.parse::<i32>().ok() }
    };
    exponent().is_some_and(|exponent| exponent.unsigned_abs() <= LARGEST_EXPONENT)
}

/// A `Rational`.
pub enum Ratio {
    Small(SmallFraction),
    Large(Relaxed),
}

impl Ratio {
    fn to_large(&self) -> Relaxed {
        match self {
            Self::Small(small) => Relaxed::from_parts(small.numerator.into(), small.denominator.unsigned_abs().into()),
            Self::Large(large) => large.clone(),
        }
    }

    pub(super) fn to_number(&self) -> Number {
        Number::Fraction(self.to_large())
    }

    pub fn to_float(&self) -> f64 {
        let quick = if let Self::Small(small) = self { small.to_float() } else { None };
        quick.unwrap_or_else(|| self.to_number().to_float())
    }

    /// The numerator and the denominator.
    pub fn parts(&self) -> [IBig; 2] {
        let (above, below) = self.to_large().into_parts();
        [above, below.into()]
    }

    /// As it prints.
    pub fn text(&self) -> String {
        let quick = if let Self::Small(small) = self { small.text() } else { None };
        quick.unwrap_or_else(|| self.to_number().to_string())
    }
}

impl<B: Binding> Context<'_, B> {
    /// Holds `given` as a `Date`, if it is plainly one. Any other is left to the conversion, which words the problem.
    pub(super) fn hold_date(&mut self, tag: u32, given: Scalar) -> Result<bool, Error> {
        let parts = match given {
            Scalar::Date(parts) => Some(parts),
            Scalar::Text(text) => date::read(text),
            _ => None,
        };
        let Some(packed) = parts.and_then(date::packed) else { return Ok(false) };
        let class = Header::class(Kind::Constructor, tag);
        self.make(0, |heap, _, _| heap.make(class, &[Value::small(packed.into())])).map(|()| true)
    }

    /// Holds the value that `given` is at the type of `id`, if it is one.
    #[inline]
    pub(super) fn hold_scalar(&mut self, id: PlanId, given: Scalar) -> Result<bool, Error> {
        let value = match (&self.library.plans[id], given) {
            (Plan::Scalar(base @ (Base::Nat | Base::Int)), Scalar::Whole(whole))
                if let Some(small) = Value::try_whole(whole).filter(|_| whole >= 0 || *base == Base::Int) =>
            {
                small
            }
            (Plan::Scalar(Base::Unit), Scalar::Null) => Value::UNIT,
            (Plan::Scalar(Base::Bool), Scalar::Bool(truth)) => Value::bool(truth),
            (Plan::Scalar(Base::String), Scalar::Text(text)) => {
                self.spend(text.len() / BYTES_PER_STEP)?;
                return self.make(0, |heap, _, _| heap.make_text(text)).map(|()| true);
            }
            (Plan::Scalar(base @ (Base::Nat | Base::Int | Base::Float | Base::Rational)), _) => {
                return self.hold_number(*base, given);
            }
            (Plan::Number, _) => return self.hold_number(Base::Rational, given),
            (Plan::Declared(declared), Scalar::Text(name)) if declared.is_enumeration => {
                let Some(index) = declared.constructors.iter().position(|(own, _)| **own == *name) else {
                    return Ok(false);
                };
                Value::constant(declared.first_tag + index as u32)
            }
            (Plan::Declared(declared), Scalar::Missing) if declared.is_option => Value::constant(declared.first_tag),
            _ => return Ok(false),
        };
        self.held().push(value);
        Ok(true)
    }

    fn hold_number(&mut self, base: Base, given: Scalar) -> Result<bool, Error> {
        let float = match (base, given) {
            (Base::Float, Scalar::Float(float)) => Some(float),
            (Base::Float, Scalar::Whole(whole)) => Some(whole as f64),
            (Base::Float, Scalar::Text("NaN")) => Some(f64::NAN),
            (Base::Float, Scalar::Text("Infinity")) => Some(f64::INFINITY),
            (Base::Float, Scalar::Text("-Infinity")) => Some(f64::NEG_INFINITY),
            (Base::Nat | Base::Int | Base::Float, Scalar::Text(_)) => return Ok(false),
            _ => None,
        };
        let number = if let Some(float) = float {
            Number::Float(float)
        } else {
            let Some(exact) = self.exact(given)? else { return Ok(false) };
            if let (Base::Rational, Ratio::Small(small)) = (base, &exact)
                && let (Some(above), Some(below)) =
                    (Value::try_whole(small.numerator), Value::try_whole(small.denominator))
            {
                let class = Header::class(Kind::Fraction, 0);
                return self.make(0, |heap, _, _| heap.make(class, &[above, below])).map(|()| true);
            }
            match (base, exact.to_large()) {
                (Base::Rational, fraction) => Number::Fraction(fraction),
                (Base::Float, fraction) => Number::Float(Number::Fraction(fraction).to_float()),
                (_, fraction) if !fraction.denominator().is_one() => return Ok(false),
                (Base::Nat, fraction) if *fraction.numerator() < IBig::ZERO => return Ok(false),
                (_, fraction) => Number::Whole(fraction.into_parts().0),
            }
        };
        self.make(0, |heap, _, _| heap.make_number(number.clone())).map(|()| true)
    }

    /// A float is the decimal that it prints as.
    fn exact(&mut self, given: Scalar) -> Result<Option<Ratio>, Error> {
        match given {
            Scalar::Whole(whole) => Ok(Some(Ratio::Small(SmallFraction::whole(whole)))),
            Scalar::Big(whole) => Ok(Some(Ratio::Large(whole.clone().into()))),
            Scalar::Ratio(above, below) => Ok(ratio(above, below)),
            Scalar::Float(float) if float.is_finite() => self.decimal(ryu_js::Buffer::new().format_finite(float)),
            Scalar::Decimal(text) => self.decimal(text),
            Scalar::Text(text) => {
                let Some((above, below)) = text.split_once('/') else { return self.decimal(text) };
                let size = above.strip_prefix('-').unwrap_or(above);
                let are_digits = [size, below].iter().all(|part| digits(part).is_some_and(|(_, rest)| rest.is_empty()));
                if !are_digits || !is_decimal(size) || size.len().min(below.len()) > MOST_CANCELLED_DIGITS {
                    return Ok(None);
                }
                self.charge(Cost::of_parsing(size.len(), below.len()))?;
                Ok(above.parse().ok().zip(below.parse().ok()).and_then(|(above, below)| ratio(&above, &below)))
            }
            _ => Ok(None),
        }
    }

    fn decimal(&mut self, text: &str) -> Result<Option<Ratio>, Error> {
        let (is_negative, size) = text.strip_prefix('-').map_or((false, text), |size| (true, size));
        if !is_decimal(size) {
            return Ok(None);
        }
        if let Some(mut small) = SmallFraction::read(size) {
            small.numerator *= if is_negative { -1 } else { 1 };
            return Ok(Some(Ratio::Small(small)));
        }
        let literal = Literal::read(size).expect("a number of JSON is a literal");
        let [above, below] = literal.digits_above_and_below();
        self.charge(Cost::of_parsing(above, below))?;
        let Number::Fraction(fraction) = literal.value(Domain::Rational) else { unreachable!("it is of its domain") };
        Ok(Some(Ratio::Large(if is_negative { -fraction } else { fraction })))
    }

    pub(super) fn charge(&mut self, cost: Cost) -> Result<(), Error> {
        let (machine, world) = (&mut self.state.machine, &mut self.state.world);
        machine.heap.charge(cost, &mut machine.budget.meter(world)).map_err(|fault| self.fail(fault))
    }

    pub(super) fn spell(&self, plan: PlanId, scope: &Scope) -> String {
        self.library.type_of(plan, scope).map_or(String::new(), |ty| Typing::new(self.library).spell(&ty, 0))
    }

    /// The problem of a value that is `given`, where one of the type of `id` is wanted.
    #[cold]
    pub(super) fn mismatch(&self, id: PlanId, given: Scalar) -> String {
        let plans = &self.library.plans;
        let expected = match &plans[id] {
            Plan::Scalar(Base::Rational) if matches!(given, Scalar::Text(_)) => {
                r#"a number, such as "0.19" or "1/3""#.into()
            }
            Plan::Scalar(Base::Float | Base::Rational) | Plan::Number => "a number".into(),
            Plan::Scalar(Base::Nat) => "a whole number from 0".into(),
            Plan::Scalar(Base::Int) => "a whole number".into(),
            Plan::Scalar(Base::Bool) => "true or false".into(),
            Plan::Scalar(Base::Unit) => "null".into(),
            Plan::Scalar(Base::String) => "a string".into(),
            Plan::Sequence(..) | Plan::Dict { has_string_keys: false, .. } => "an array".into(),
            Plan::Dict { .. } | Plan::Record(_) | Plan::Object => "an object".into(),
            Plan::Tuple(parts) => format!("an array of {}", parts.len()),
            Plan::Declared(declared) if declared.is_enumeration => {
                one_of(declared.constructors.iter().map(|(name, _)| &**name))
            }
            Plan::Declared(_) => "an object with a tag".into(),
            Plan::Variable(_) | Plan::Dynamic { is_json: true, .. } => "a value".into(),
            Plan::Dynamic { .. } => "plain data".into(),
            Plan::Function { .. } => format!("a function of the type {}", self.spell(id, self.scope)),
            Plan::Handle(_) => format!("a handle of the type {}", self.spell(id, self.scope)),
            Plan::Refused(what) => return format!("has {what}, which cannot cross"),
            Plan::Optional { content: inner, .. } | Plan::Converted { outside: inner, .. } => {
                return self.mismatch(*inner, given);
            }
        };
        let found = match given {
            Scalar::Handle(handle) if self.pinned(handle).is_none() => "a handle of another instance".to_owned(),
            Scalar::Handle(handle) => format!("a handle of the type {}", self.spell(handle.plan(), handle.scope())),
            _ => given.describe(),
        };
        format!("must be {expected}, but is {found}")
    }
}

fn ratio(above: &IBig, below: &IBig) -> Option<Ratio> {
    let reduced = (!below.is_zero()).then(|| RBig::from_parts(above * below.signum(), below.unsigned_abs()))?;
    Some(Ratio::Large(reduced.relax()))
}
