//! Terms of `Int`, `Float` and `Rational`. An operator's left operand is annotated, since a number
//! that nothing decides would be a `Nat`.

use super::Generator;
use super::introduction::EDGES;
use crate::generator::term::{Binder, Form, Pattern, Term};
use crate::generator::types::{Head, Type};

const FRACTIONS: [&str; 10] = ["0", "0.0", "1", "2", "0.5", "0.1", "2.5", "1_000.25", "1e21", "1e-7"];
const FLOAT_EDGES: [&str; 8] = [
    "5e-324",
    "2.2250738585072014e-308",
    "1.7976931348623157e308",
    "9007199254740993",
    "0.49999999999999994",
    "4611686018427387904",
    "9223372036854775808",
    "2147483647.5",
];

fn annotated(ty: &Type, term: Term) -> Term {
    Form::Annotated(ty.clone()).of([term])
}

impl Generator {
    pub(super) fn number(&mut self, ty: &Type) -> Term {
        let size = match ty.head {
            Head::Int if self.one_in(3) => (self.pick(&EDGES) + self.rng.u128(..5) - 2).to_string(),
            Head::Int => self.pick(&[0, 1, 1, 2, 3, 4, 7, 8, 30]).to_string(),
            _ if self.one_in(5) => self.pick(&FLOAT_EDGES).to_owned(),
            _ => self.pick(&FRACTIONS).to_owned(),
        };
        Term::Number(ty.head.clone(), if self.rng.bool() { format!("-{size}") } else { size })
    }

    /// Dividing floats by zero is where the infinities and NaN come from.
    pub(super) fn signed_arithmetic(&mut self, ty: &Type, depth: usize) -> Term {
        let left = annotated(ty, self.term(ty, depth));
        if self.one_in(8) {
            return Form::Negate.of([left]);
        }
        if self.one_in(10) {
            return self.low_power(ty, left);
        }
        let right = self.term(ty, depth / 2);
        self.signed_operation(ty, left, right)
    }

    /// The optimiser turns most of these into products.
    fn low_power(&mut self, ty: &Type, base: Term) -> Term {
        let (name, highest) = match ty.head {
            Head::Float => ("Float", 18),
            Head::Int => ("Int", 4),
            _ => ("Rational", 2),
        };
        Term::call(&format!("(pow : {name} -> Nat -> {name})"), [base, Term::nat(self.rng.usize(..=highest))])
    }

    fn signed_operation(&mut self, ty: &Type, left: Term, right: Term) -> Term {
        if ty.head == Head::Int && self.has_extras && self.one_in(5) {
            return self.bit_operation(left, right);
        }
        let operator = self.pick(&["+", "-", "*", "/", "%"][..if ty.head == Head::Int { 5 } else { 4 }]);
        let is_constant = matches!(&right, Term::Number(_, text) if text.contains(['1', '2', '3', '4', '7', '8']));
        if !matches!(operator, "/" | "%") || ty.head == Head::Float || is_constant || self.one_in(30) {
            return Term::operator(operator, left, right);
        }
        let (name, constant) = (self.unique("divisor"), |text: &str| Term::Number(ty.head.clone(), text.to_owned()));
        let is_zero = Term::operator("==", Term::name(&name), constant("0"));
        Term::operator(
            operator,
            left,
            Term::bind(&name, right, Form::If.of([is_zero, constant("-3"), Term::name(&name)])),
        )
    }

    /// The shifts are near the widths that the back ends work in.
    fn bit_operation(&mut self, left: Term, right: Term) -> Term {
        if self.rng.bool() {
            let name = self.pick(&["bit_and", "bit_or", "bit_xor"]);
            return Term::call(&format!("({name} : Int -> Int -> Int)"), [left, right]);
        }
        let (name, places) = (self.pick(&["shift_left", "shift_right"]), self.pick(&[0, 1, 2, 21, 31, 32, 53, 62, 64]));
        Term::call(&format!("({name} : Nat -> Int -> Int)"), [Term::nat(places), left])
    }

    /// A comparison, most often of strings or of numbers with a sign.
    pub(super) fn other_comparison(&mut self, depth: usize) -> Term {
        let heads = [Head::Int, Head::Int, Head::Text, Head::Float, Head::Float, Head::Rational];
        let ty = self.pick(&heads[..if self.has_extras { heads.len() } else { 3 }]).of([]);
        let ty = Some(self.ty(2, true)).filter(|other| other.variables().is_empty() && self.one_in(3)).unwrap_or(ty);
        let (left, right) = (annotated(&ty, self.term(&ty, depth)), self.term(&ty, depth / 2));
        Term::operator(self.pick(&["<", "<=", ">", ">="]), left, right)
    }

    /// A loop over a few `Int`s between constants, which range analysis can bound. A minus zero in its
    /// results shows when one is divided into 1.
    pub(super) fn bounded_walk(&mut self) -> Term {
        let int = |value: i128| Term::Number(Head::Int, value.to_string());
        let edge = if self.rng.bool() { 0 } else { self.pick(&EDGES) as i128 * self.pick(&[1, -1]) };
        let (step, start) = (self.pick(&[1, -1]), edge + self.rng.i128(-3..=3));
        let [walk, at, result] = ["walk", "at", "result"].map(|prefix| self.unique(prefix));
        let here = || annotated(&Type::INT, Term::name(&at));
        let operand = |this: &mut Self| if this.rng.bool() { here() } else { this.number(&Type::INT) };
        let mut value = here();
        for _ in 0..self.rng.usize(1..4) {
            let [other, bound] = [operand(self), operand(self)];
            let (left, right) = if self.rng.bool() { (value, other) } else { (other, value) };
            value = self.signed_operation(&Type::INT, left, right);
            if self.one_in(3) {
                let tested = if self.rng.bool() { here() } else { value.clone() };
                value = Form::If.of([self.comparison(tested, bound), value, operand(self)]);
            }
        }
        let as_float = Term::call("(to_float : Int -> Float)", [Term::name(&result)]);
        let inverse = Term::operator("/", Term::Number(Head::Float, "1".to_owned()), as_float);
        let seen = Term::bind(&result, value, Form::Tuple.of([Term::name(&result), inverse]));
        let rest = Term::call(&walk, [Term::operator("+", here(), int(step))]);
        let ends = Term::operator(if step > 0 { ">" } else { "<" }, here(), int(start + 4 * step));
        let body = Form::If.of([ends, Form::List.of([]), Term::operator("::", seen, rest)]);
        let function = Term::lambda(Pattern::Bind(at.clone()), body);
        Form::Define(Binder::Rec(vec![walk.clone()])).of([function, Term::call(&walk, [int(start)])])
    }
}
