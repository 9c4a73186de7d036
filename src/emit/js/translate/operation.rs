//! Operations: primitives, data and `var`s.

use std::borrow::Cow;

use super::Translator;
use super::pending::Value;
use super::recipe::{Step, first_step, recipe};
use crate::arena::Id;
use crate::emit::js::tree::{Expr, Operator, Property, Stmt, StmtKind};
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
        if let OpKind::Count(counter) = op.kind {
            // Whatever runs the tests defines `$counts`.
            let count = || Expr::Index(Box::new(Expr::word("$counts")), counter);
            self.flush_effects(out);
            return out
                .push(StmtKind::Assign(count(), Expr::binary(Operator::Add, count(), Expr::word("1"))).at(op.site));
        }
        // A hole is written `null`, so it is the empty list already.
        if matches!(op.kind, OpKind::Fill(_)) && matches!(op.operands[1], Atom::Nil | Atom::Hole) {
            return;
        }
        if let OpKind::Primitive(primitive) = op.kind
            && let Step::Access(method) = first_step(primitive)
        {
            return self.access_array(var, method, op, out);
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
            OpKind::Expose(data) => {
                operands.insert(0, Expr::word(data.index().to_string()));
                self.helper("$expose").call(operands)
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

    /// Follows the recipe of a primitive. Unless that takes ropes, strings are flattened on the way in, and a
    /// long string becomes a rope on the way out.
    fn primitive(&mut self, var: Var, primitive: Primitive, op: &Op, operands: Vec<Expr>) -> Expr {
        let (steps, (wanted, result)) = (recipe(primitive), primitive.signature());
        let takes_ropes = matches!(steps[0], Step::OnRopes(_) | Step::ReadsRope(_) | Step::Test(..) | Step::Concat);
        let prepare = |((expr, &atom), wanted): ((Expr, _), _)| match wanted {
            Representation::String if !takes_ropes => Some(self.flat(atom, expr)),
            // Any other expression of type `Unit` stays, for its effect.
            Representation::Unit if expr.is_word("undefined") => None,
            _ => Some(expr),
        };
        let operands = operands.into_iter().zip(&op.operands).zip(wanted).filter_map(prepare).collect();
        let expr = steps.into_iter().fold(operands, |operands, step| self.step(step, var, op, operands)).remove(0);
        if result == Representation::String && !takes_ropes { self.text(var, expr) } else { expr }
    }

    /// Gives the operands of the next step.
    fn step(&mut self, step: Step, var: Var, op: &Op, mut operands: Vec<Expr>) -> Vec<Expr> {
        let pair = |mut operands: Vec<Expr>| [operands.remove(0), operands.remove(0)];
        let with = |operands: Vec<Expr>, last: Option<Expr>| operands.into_iter().chain(last).collect();
        vec![match step {
            Step::Helper(name) | Step::OnRopes(name) | Step::ReadsRope(name) | Step::NewArray(name) => {
                self.helper(name).call(operands)
            }
            Step::Ordering(name) => self.helper(name).call(with(operands, Some(self.order_table()))),
            Step::Showing(name) => self.helper(name).call(with(operands, self.collection_writers())),
            Step::Listing(name) => self.helper(name).call(with(operands, self.rope_maker())),
            Step::Checked(name) => self.helper(name).call(with(operands, Some(self.place(op)))).at(op.site),
            Step::Global(name) => Expr::word(name).call(operands),
            Step::Method(name) => operands.remove(0).member(name).call(operands),
            Step::Member(name) => operands.remove(0).member(name),
            Step::Argument(text) => return with(operands, Some(Expr::word(text))),
            Step::Site => return with(operands, Some(Expr::word(op.site.index().to_string()))),
            Step::Strings => self.texts(operands.remove(0)),
            Step::Calculate(operation, domain) => self.calculate(operation, domain, self.care[var], op, pair(operands)),
            Step::Test(comparison, domain) => self.order(comparison, domain, pair(operands)),
            Step::Equality => self.equality(op, pair(operands)),
            Step::Concat => self.concat(var, pair(operands)),
            Step::Not => operands.remove(0).negated(),
            Step::Access(_) => unreachable!("`access_array` makes a statement of it"),
        }]
    }
}
