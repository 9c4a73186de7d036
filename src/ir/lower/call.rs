//! Application.
//!
//! `f a b` applies `f` to `a` before it evaluates `b`. Arguments are passed together only where
//! nobody could tell: the function is known to need them all, or evaluating them does nothing.

use smallvec::smallvec;

use super::fallible::Fallible;
use super::sampling::Draw;
use super::{Binding, Lowerer};
use crate::ir::{Atom, Atoms, Exit, Layout, OpKind, Primitive, SiteId, TagId, TypeId};
use crate::number::{Comparison, Domain, Operation};
use crate::source::Span;
use crate::syntax::{Expr, ExprId, Operator, Prefix};
use crate::types::TypeHandle;

/// How many arguments go to an unknown function at once, which bounds `f(a)(b)…` in JavaScript.
const MOST_APPLIED: usize = 16;

/// A function that becomes an operation when it has all its arguments.
#[derive(Clone, Copy)]
pub enum Builtin {
    Prefix(Prefix),
    Operator(Operator),
    /// `min` or `max`.
    Pick(Comparison),
    /// `compare`
    Order,
    /// A conversion that changes nothing.
    Identity,
    Constructor(TagId, usize),
    Primitive(Primitive),
    Fallible(Fallible),
    Print,
    Fail,
    Stop,
    Assert,
    Test,
    /// `property` at this type, with the parameter that is given the value, where that is known.
    Property(TypeId, Option<Span>),
    Draw(Draw),
}

impl Builtin {
    /// `primitive.name`, where it is used at `domain`.
    pub fn named(name: &str, domain: Domain) -> Option<Self> {
        match name {
            "min" => Some(Self::Pick(Comparison::LessEqual)),
            "max" => Some(Self::Pick(Comparison::GreaterEqual)),
            "compare" => Some(Self::Order),
            "to_int" => Some(Self::Identity),
            "to_rational" if domain == Domain::Rational => Some(Self::Identity),
            "print" => Some(Self::Print),
            "fail" => Some(Self::Fail),
            "stop" => Some(Self::Stop),
            "assert" => Some(Self::Assert),
            "test" => Some(Self::Test),
            _ => Primitive::named(name, domain).map(Self::Primitive),
        }
    }

    fn arity(self) -> usize {
        match self {
            Self::Operator(..) | Self::Pick(..) | Self::Order | Self::Test | Self::Property(..) => 2,
            Self::Draw(draw) => draw.arity(),
            Self::Constructor(_, arity) => arity,
            Self::Fallible(fallible) => fallible.arity,
            Self::Primitive(primitive) => primitive.signature().0.len(),
            Self::Prefix(_) | Self::Identity | Self::Print | Self::Fail | Self::Stop | Self::Assert => 1,
        }
    }
}

#[derive(Clone, Copy)]
enum Callee {
    Value(Atom),
    /// With its type here.
    Builtin(Builtin, TypeHandle),
}

impl Lowerer<'_> {
    /// `f a b`, or `a |> f b`.
    pub(super) fn application(&mut self, whole: ExprId) -> Atom {
        let (piped, call) = match self.tree[whole] {
            Expr::Binary { left, right, .. } => (Some(self.argument(left)), right),
            _ => (None, whole),
        };
        let (function, arguments) = self.tree.spine(self.tree.unbracketed(call));
        let function = self.tree.unbracketed(function);
        let mut callee = match self.binding(function) {
            Some(Binding::Builtin(builtin)) => Callee::Builtin(builtin, self.module.expr_type(function)),
            _ => Callee::Value(self.value(function)),
        };
        let site = self.site(call);
        if let (Callee::Builtin(Builtin::Assert, _), &[only]) = (callee, &arguments[..])
            && let Some(unit) = self.assert_comparison(only, site)
        {
            return unit;
        }
        if let (Callee::Builtin(Builtin::Property(_, parameter), _), &[_, function]) = (&mut callee, &arguments[..]) {
            *parameter = Some(self.parameter_span(function));
        }
        let mut pending = Atoms::new();
        for argument in arguments {
            let arity = self.arity(callee);
            let can_wait = match arity {
                Some(arity) => pending.len() < arity,
                None => pending.is_empty() || (pending.len() < MOST_APPLIED && self.is_inert(argument)),
            };
            if !can_wait {
                callee = Callee::Value(self.call(callee, &std::mem::take(&mut pending), site));
            }
            pending.push(self.argument(argument));
        }
        pending.extend(piped);
        self.call(callee, &pending, site)
    }

    fn argument(&mut self, argument: ExprId) -> Atom {
        if self.module.facts.deferred_arguments.contains(&argument) {
            self.thunk(argument)
        } else {
            self.value(argument)
        }
    }

    fn arity(&mut self, callee: Callee) -> Option<usize> {
        match callee {
            Callee::Value(function) => self.builder().arity(function),
            Callee::Builtin(builtin, _) => Some(builtin.arity()),
        }
    }

    /// Whether evaluating an argument surely has no effect, cannot fail and reads no `var`. It
    /// looks at a few nodes only, so that nested calls stay linear.
    fn is_inert(&mut self, argument: ExprId) -> bool {
        let mut pending: smallvec::SmallVec<[ExprId; 8]> = smallvec![argument];
        for _ in 0..16 {
            let Some(expr) = pending.pop() else { return true };
            match (self.binding(expr), &self.tree[expr]) {
                _ if self.module.facts.deferred_arguments.contains(&expr) => {}
                (Some(Binding::Cell(_) | Binding::Thunk(_)), _) => return false,
                (Some(_), _)
                | (
                    _,
                    Expr::Number(_)
                    | Expr::Decimal(_)
                    | Expr::String(_)
                    | Expr::Bool(_)
                    | Expr::Unit
                    | Expr::Lambda { .. },
                ) => {}
                (_, Expr::Bracketed { inner, .. } | Expr::Field { record: inner, .. } | Expr::Negate(inner)) => {
                    pending.push(*inner)
                }
                (
                    _,
                    Expr::Binary {
                        operator: Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Cons,
                        left,
                        right,
                    },
                ) => {
                    pending.extend([*left, *right]);
                }
                _ => return false,
            }
        }
        false
    }

    fn call(&mut self, callee: Callee, arguments: &[Atom], site: SiteId) -> Atom {
        match callee {
            Callee::Value(function) => self.builder().apply(function, arguments, site),
            Callee::Builtin(builtin, ty) if arguments.len() < builtin.arity() => {
                self.builtin_function(builtin, ty, arguments, site)
            }
            Callee::Builtin(builtin, ty) => {
                let (own, rest) = arguments.split_at(builtin.arity());
                let result = self.builtin(builtin, ty, own, site);
                self.builder().apply(result, rest, site)
            }
        }
    }

    /// A function that takes the arguments that `builtin`, of type `ty`, needs after `given`.
    pub(super) fn builtin_function(&mut self, builtin: Builtin, ty: TypeHandle, given: &[Atom], site: SiteId) -> Atom {
        let parameters = self.parameters_of(ty, given.len()..builtin.arity());
        let all: Atoms = given.iter().copied().chain(parameters.iter().copied().map(Atom::Var)).collect();
        self.synthetic(&parameters, site, |lowerer| Exit::Return(lowerer.builtin(builtin, ty, &all, site)))
    }

    /// `builtin`, of type `ty`, with all its arguments.
    fn builtin(&mut self, builtin: Builtin, ty: TypeHandle, arguments: &[Atom], site: SiteId) -> Atom {
        let first = arguments[0];
        let [parameter, result] = self.module.arrow(ty).expect("a builtin is a function");
        let builder = self.builder();
        match builtin {
            Builtin::Prefix(Prefix::Succ) => {
                builder.primitive(Primitive::Calculate(Operation::Add, Domain::Nat), &[first, Atom::Whole(1)], site)
            }
            Builtin::Prefix(Prefix::Pred) => builder.primitive(
                Primitive::Calculate(Operation::Subtract, Domain::Nat),
                &[first, Atom::Whole(1)],
                site,
            ),
            Builtin::Prefix(Prefix::IsZero) => builder.primitive(Primitive::Same, &[first, Atom::Whole(0)], site),
            Builtin::Operator(operator) => self.operate(operator, parameter, [first, arguments[1]], site),
            Builtin::Pick(order) => self.pick(order, parameter, [first, arguments[1]], site),
            Builtin::Order => {
                let ty = self.type_of(parameter);
                let order = self.shared.comparisons.order(&mut self.shared.builder, [first, arguments[1]], ty, site);
                self.module.arrow(result).into_iter().for_each(|[_, result]| self.ascribe(order, result));
                order
            }
            Builtin::Identity => first,
            Builtin::Constructor(tag, _) => {
                builder.emit(OpKind::Make(Layout::Constructor(tag)), Atoms::from_slice(arguments), site)
            }
            // Nothing uses the result of a store, so a back end need not make one.
            Builtin::Primitive(store @ (Primitive::SetElement | Primitive::Push | Primitive::DropLast)) => {
                builder.primitive(store, arguments, site);
                Atom::Unit
            }
            Builtin::Primitive(primitive) => self.primitive(primitive, arguments, site),
            Builtin::Fallible(callee) => self.call_fallible(callee, arguments, site),
            Builtin::Print => {
                let text = builder.primitive(Primitive::Display, arguments, site);
                builder.primitive(Primitive::PrintLine, &[text], site);
                Atom::Unit
            }
            Builtin::Fail | Builtin::Stop => self.join(|_, _| Exit::Fail {
                operands: smallvec![first],
                is_stop: matches!(builtin, Builtin::Stop),
                site,
            }),
            Builtin::Assert => self.assert(first, Atoms::new(), site),
            Builtin::Test => self.test(first, arguments[1], site),
            Builtin::Property(ty, parameter) => self.property(ty, parameter, arguments, site),
            Builtin::Draw(draw) => self.draw(draw, arguments, site),
        }
    }

    /// `operator`, whose left operand has the type `ty`.
    pub(super) fn operate(&mut self, operator: Operator, ty: TypeHandle, operands: [Atom; 2], site: SiteId) -> Atom {
        let primitive = match operator {
            Operator::Cons => return self.builder().emit(OpKind::Make(Layout::Cons), Atoms::from(operands), site),
            Operator::Equal => {
                let ty = self.type_of(ty);
                return self.shared.comparisons.equal(&mut self.shared.builder, operands, ty, site);
            }
            Operator::NotEqual => {
                let equal = self.operate(Operator::Equal, ty, operands, site);
                return self.primitive(Primitive::Not, &[equal], site);
            }
            Operator::Concat => Primitive::Concat,
            _ => match (operator.operation(), operator.comparison(), self.domain(ty)) {
                (Some(operation), _, Some(domain)) => Primitive::Calculate(operation, domain),
                (_, Some(comparison), Some(domain)) => Primitive::Test(comparison, domain),
                (_, Some(comparison), None) => return self.in_order(comparison, ty, operands, site),
                _ => unreachable!("`{}` is control flow, not an operation", operator.text()),
            },
        };
        self.primitive(primitive, &operands, site)
    }
}
