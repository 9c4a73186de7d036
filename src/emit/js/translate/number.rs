//! Numbers: their constants, arithmetic and order.

use dashu_int::IBig;

use super::Translator;
use crate::emit::js::text;
use crate::emit::js::tree::{Expr, Operator, StmtKind};
use crate::ir::{Atom, Care, MAX_SMALL, Op};
use crate::number::{Bitwise, Comparison, Domain, Number, Operation};

fn operator(operation: Operation) -> Operator {
    match operation {
        Operation::Add => Operator::Add,
        Operation::Subtract => Operator::Subtract,
        Operation::Multiply => Operator::Multiply,
        Operation::Divide => Operator::Divide,
        Operation::Remainder => Operator::Remainder,
        Operation::Power | Operation::Bits(_) => unreachable!("{operation:?} is always a helper"),
    }
}

fn signed(text: String) -> Expr {
    match text.strip_prefix('-') {
        Some(digits) => Expr::Negative(Box::new(Expr::word(digits.to_owned()))),
        None => Expr::word(text),
    }
}

fn whole_constant(whole: &IBig) -> Expr {
    let is_small = i64::try_from(whole).is_ok_and(|whole| (-MAX_SMALL..=MAX_SMALL).contains(&whole));
    signed(format!("{whole}{}", if is_small { "" } else { "n" }))
}

impl Translator<'_> {
    pub(super) fn number(&mut self, atom: Atom) -> Expr {
        match self.program.value_of(atom).expect("the atom is a number") {
            Number::Whole(whole) => whole_constant(&whole),
            Number::Float(_) if atom == Atom::float(-0.0) => signed("-0".to_owned()),
            Number::Fraction(fraction) => {
                if !self.hoisted.contains_key(&atom) {
                    let (ident, (numerator, denominator)) = (self.ident("fraction", false), fraction.into_parts());
                    let parts = vec![whole_constant(&numerator), whole_constant(&denominator.into())];
                    self.module.helpers.insert("$Fraction");
                    let value = Expr::word("new $Fraction").call(parts);
                    self.tables.push(StmtKind::Const(ident, value).into());
                    self.hoisted.insert(atom, ident);
                }
                Expr::Name(self.hoisted[&atom])
            }
            other => signed(other.to_string()),
        }
    }

    /// Where `op` is, for the message if it fails.
    pub(super) fn place(&self, op: &Op) -> Expr {
        Expr::word(text::string(&self.program.describe(op.site)))
    }

    pub(super) fn calculate(
        &mut self,
        operation: Operation,
        domain: Domain,
        care: Care,
        op: &Op,
        [a, b]: [Expr; 2],
    ) -> Expr {
        match (domain, operation) {
            (Domain::Float, Operation::Power) => self.helper("$powerFloat").call(vec![a, b]),
            (Domain::Float, Operation::Subtract) if op.operands[0] == Atom::float(-0.0) => Expr::Negative(Box::new(b)),
            (Domain::Float, _) => Expr::binary(operator(operation), a, b),
            (Domain::Rational, Operation::Power) => self.helper("$powerFraction").call(vec![a, b]),
            (Domain::Rational, Operation::Add) => method(a, "plus", vec![b]),
            (Domain::Rational, Operation::Subtract) => method(a, "minus", vec![b]),
            (Domain::Rational, Operation::Multiply) => method(a, "times", vec![b]),
            (Domain::Rational, _) if op.operands[1].is_divisor() => method(a, "over", vec![b]),
            (Domain::Rational, _) => method(a, "over", vec![b, self.place(op)]).at(op.site),
            _ if operation.divides() && care.zero_divisor && !op.operands[1].is_divisor() => {
                let divisor = self.helper("$divisor").call(vec![b, self.place(op)]).at(op.site);
                self.whole(operation, domain, care, [a, divisor])
            }
            _ => self.whole(operation, domain, care, [a, b]),
        }
    }

    fn whole(&mut self, operation: Operation, domain: Domain, care: Care, [a, b]: [Expr; 2]) -> Expr {
        let plain = |a, b| Expr::binary(operator(operation), a, b);
        let unsigned_zero =
            |value| if care.minus_zero { Expr::binary(Operator::Add, value, Expr::word("0")) } else { value };
        let helper = match operation {
            Operation::Power => "$power",
            Operation::Bits(Bitwise::And) => "$bitAnd",
            Operation::Bits(Bitwise::Or) => "$bitOr",
            Operation::Bits(Bitwise::Xor) => "$bitXor",
            Operation::Bits(Bitwise::ShiftLeft) => "$shiftLeft",
            Operation::Bits(Bitwise::ShiftRight) => "$shiftRight",
            Operation::Subtract if domain == Domain::Nat && care.signed && care.small_operands => {
                return Expr::word("Math.max").call(vec![plain(a, b), Expr::word("0")]);
            }
            Operation::Add | Operation::Subtract if care.small_result => return plain(a, b),
            Operation::Multiply if care.small_result => return unsigned_zero(plain(a, b)),
            Operation::Divide if care.small_operands => {
                return unsigned_zero(Expr::word("Math.floor").call(vec![plain(a, b)]));
            }
            Operation::Remainder if care.small_operands && !care.signed => return plain(a, b),
            Operation::Subtract if domain == Domain::Nat && care.signed => "$subtract",
            Operation::Subtract => "$subtractInt",
            _ => {
                let [unsigned, signed] = match operation {
                    Operation::Add => ["$add", "$addInt"],
                    Operation::Multiply => ["$multiply", "$multiplyInt"],
                    Operation::Divide => ["$divide", "$divideInt"],
                    _ => ["$remainder", "$remainderInt"],
                };
                if care.signed && domain == Domain::Int { signed } else { unsigned }
            }
        };
        self.helper(helper).call(vec![a, b])
    }

    pub(super) fn order(&mut self, comparison: Comparison, domain: Domain, [a, b]: [Expr; 2]) -> Expr {
        let by_sign = |order| Expr::binary(Operator::Order(comparison), order, Expr::word("0"));
        match domain {
            Domain::Nat | Domain::Int => Expr::binary(Operator::Order(comparison), a, b),
            Domain::Float => Expr::binary(Operator::PartialOrder(comparison), a, b),
            Domain::Rational => by_sign(method(a, "compare", vec![b])),
            Domain::String => by_sign(self.helper("$compareStrings").call(vec![a, b])),
        }
    }
}

fn method(object: Expr, name: &'static str, arguments: Vec<Expr>) -> Expr {
    object.member(name).call(arguments)
}
