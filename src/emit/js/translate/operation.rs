//! Operations: primitives, data and `var`s.

use std::borrow::Cow;

use super::Translator;
use super::pending::Value;
use crate::arena::Id;
use crate::emit::js::tree::{Expr, Property, Stmt, StmtKind};
use crate::ir::{Atom, Layout, Op, OpKind, Part, Primitive, Representation, Var};

/// The longest list that is written as nested cells.
const LONGEST_NESTED: usize = 2;

fn cons(head: Expr, tail: Expr) -> Expr {
    Expr::Object(vec![Property::Field("$head".into(), head), Property::Field("$tail".into(), tail)])
}

impl Translator<'_> {
    pub(super) fn operation(&mut self, var: Var, op: &Op, out: &mut Vec<Stmt>) {
        if op.is_call() {
            let expr = self.call(op, false, out);
            return self.define(var, Value { expr, is_pure: false }, "result", op.site, out);
        }
        if let OpKind::Export(export) = op.kind {
            self.flush(out);
            self.exported_values[export] = Some(self.atom(op.operands[0]));
            return;
        }
        if let (OpKind::Curry, Some(function)) = (op.kind, op.operands.first().and_then(|first| first.var())) {
            let expr = self.curried(function);
            return self.define(var, Value { expr, is_pure: true }, "curried", op.site, out);
        }
        // A hole is written `null`, so it is the empty list already.
        if matches!(op.kind, OpKind::Fill(_)) && matches!(op.operands[1], Atom::Nil | Atom::Hole) {
            return;
        }
        if let OpKind::Primitive(
            Primitive::GetElement | Primitive::SetElement | Primitive::Push | Primitive::DropLast,
        ) = op.kind
        {
            return self.access_array(var, op, out);
        }
        let (mut operands, operands_are_pure) = self.operands(&op.operands, out);
        let mut name = Cow::Borrowed("value");
        let expr = match op.kind {
            OpKind::Primitive(primitive) => self.primitive(var, primitive, op, operands),
            OpKind::Make(layout) => {
                name = if layout == Layout::Cons { "cell".into() } else { name };
                self.make(layout, operands)
            }
            OpKind::List if operands.len() <= LONGEST_NESTED => {
                operands.into_iter().rfold(Expr::word("null"), |tail, head| cons(head, tail))
            }
            OpKind::List => self.helper("$list").call(vec![Expr::Array(operands)]),
            OpKind::Project(part) => {
                name = match part {
                    Part::Field(label) => self.program.names[label].to_owned().into(),
                    Part::Head => "head".into(),
                    Part::Tail => "tail".into(),
                    _ => "part".into(),
                };
                self.part(operands.remove(0), part)
            }
            OpKind::Extend(shape) => {
                let record = Property::Spread(operands.remove(0));
                Expr::Object(std::iter::once(record).chain(self.fields(shape, operands)).collect())
            }
            OpKind::NewCell | OpKind::Write | OpKind::Fill(_) => return self.store(var, op, operands, out),
            _ => operands.remove(0),
        };
        self.define(var, Value { expr, is_pure: operands_are_pure && op.is_pure() }, name, op.site, out);
    }

    fn store(&mut self, var: Var, op: &Op, mut operands: Vec<Expr>, out: &mut Vec<Stmt>) {
        let value = operands.pop().unwrap_or(Expr::word("undefined"));
        let stmt = match (op.kind, operands.pop()) {
            (OpKind::Fill(part), Some(object)) => StmtKind::Assign(self.part(object, part), value),
            (_, Some(cell)) => StmtKind::Assign(cell, value),
            (_, None) if self.boxed_cells.contains(&var) => {
                StmtKind::Const(self.declare(var, "cell"), Expr::Object(vec![Property::Field("value".into(), value)]))
            }
            (_, None) => StmtKind::Let(self.declare(var, "cell"), Some(value)),
        };
        self.flush_effects(out);
        out.push(stmt.at(op.site));
    }

    fn part(&self, object: Expr, part: Part) -> Expr {
        match part {
            Part::Component(index) => Expr::Index(Box::new(object), index),
            Part::Head => object.member("$head"),
            Part::Tail => object.member("$tail"),
            Part::Argument(index) => object.member(format!("_{index}")),
            Part::Field(label) => object.member(self.program.names[label].to_owned()),
        }
    }

    fn fields(&self, shape: crate::ir::ShapeId, values: Vec<Expr>) -> impl Iterator<Item = Property> {
        let labels = self.program.shapes[shape].iter().map(|label| self.program.names[*label].to_owned());
        labels.zip(values).map(|(label, value)| Property::Field(label.into(), value))
    }

    fn make(&mut self, layout: Layout, mut parts: Vec<Expr>) -> Expr {
        match layout {
            Layout::Tuple => Expr::Array(parts),
            Layout::Cons => cons(parts.remove(0), parts.remove(0)),
            Layout::Record(shape) => Expr::Object(self.fields(shape, parts).collect()),
            Layout::Constructor(tag) => {
                let arguments = parts
                    .into_iter()
                    .enumerate()
                    .map(|(index, part)| Property::Field(format!("_{index}").into(), part));
                Expr::Object(
                    std::iter::once(Property::Field("$".into(), self.tag_text(tag))).chain(arguments).collect(),
                )
            }
        }
    }

    fn primitive(&mut self, var: Var, primitive: Primitive, op: &Op, mut operands: Vec<Expr>) -> Expr {
        use Primitive as P;
        let takes_ropes = matches!(
            primitive,
            P::Test(..) | P::Concat | P::PrintLine | P::Length | P::Contains | P::Search | P::Slice | P::Trim
        );
        let (wanted, result) = primitive.signature();
        if !takes_ropes {
            let flat =
                |((expr, &atom), wanted)| if wanted == Representation::String { self.flat(atom, expr) } else { expr };
            operands = operands.into_iter().zip(&op.operands).zip(wanted).map(flat).collect();
        }
        let expr = self.call_primitive(var, primitive, op, operands);
        if result == Representation::String && !takes_ropes && primitive != P::Character {
            self.text(var, expr)
        } else {
            expr
        }
    }

    fn call_primitive(&mut self, var: Var, primitive: Primitive, op: &Op, mut operands: Vec<Expr>) -> Expr {
        use Primitive as P;
        let pair = |mut operands: Vec<Expr>| [operands.remove(0), operands.remove(0)];
        let helper = match primitive {
            P::Calculate(operation, domain) => {
                return self.calculate(operation, domain, self.care[var], op, pair(operands));
            }
            P::Test(comparison, domain) => return self.order(comparison, domain, pair(operands)),
            P::Round(..)
            | P::ToFloat(_)
            | P::ToRational(_)
            | P::Magnitude
            | P::Numerator
            | P::Denominator
            | P::SquareRoot
            | P::Exponent => {
                return self.convert(primitive, op, operands.remove(0));
            }
            P::Equal | P::Same => return self.equality(op, pair(operands)),
            P::Concat => return self.concat(var, pair(operands)),
            P::Not => return operands.remove(0).negated(),
            P::ShowScalar => return Expr::word("String").call(operands),
            P::PrintLine => "$print",
            P::Chars => return self.helper("$list").call(vec![Expr::word("Array.from").call(operands)]),
            P::Split => "$split",
            // The operand of these two is `()`, but computing it may have had an effect.
            P::Arguments => "$arguments",
            P::ReadAll => "$readAll",
            P::Compare => "$compare",
            P::Sort => "$sort",
            P::Find => "$find",
            P::Insert => "$with",
            P::Delete => "$without",
            P::Show => "$show",
            P::Display => "$display",
            P::Length => "$length",
            P::Contains => "$contains",
            P::Search => "$indexOf",
            P::Slice => "$slice",
            P::Trim => "$trim",
            P::Words => "$words",
            P::Lower => return operands.remove(0).member("toLowerCase").call(operands),
            P::Upper => return operands.remove(0).member("toUpperCase").call(operands),
            P::Code => return operands.remove(0).member("codePointAt").call(vec![Expr::word("0")]),
            P::Character => return Expr::word("String.fromCodePoint").call(operands),
            P::Allocate => "$allocate",
            P::Filled => "$filled",
            P::ElementCount => return operands.remove(0).member("length"),
            P::GetElement | P::SetElement | P::Push | P::DropLast => unreachable!("`access_array` has {primitive:?}"),
            // Whatever runs the tests defines this.
            P::RunTest => {
                operands.push(Expr::word(op.site.index().to_string()));
                "$test"
            }
            P::IsDigits => "$isDigits",
            P::ParseDigits => "$parseDigits",
            P::IsLiteral => "$isLiteral",
            P::ParseFloat => "$parseFloat",
            P::ParseRational => "$parseFraction",
        };
        operands.extend(match primitive {
            P::Show | P::Display => self.collection_writers(),
            _ => primitive.compares().then(|| self.order_table()),
        });
        if matches!(primitive, P::Arguments | P::ReadAll) {
            operands.retain(|operand| !operand.is_word("undefined"));
        }
        let call = self.helper(helper).call(operands);
        if matches!(primitive, P::Split | P::Words | P::Arguments) { self.texts(call) } else { call }
    }
}
