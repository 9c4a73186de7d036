//! Expressions, strictly from left to right.

use smallvec::smallvec;

use super::{Binding, Lowerer};
use crate::arena::Id;
use crate::ir::builder::{Builder, Target};
use crate::ir::{Atom, Atoms, BlockId, Exit, Layout, OpKind, Part, Primitive, Representation, ShapeId, Stmt};
use crate::stack;
use crate::syntax::{Expr, ExprId, Field, Item, ItemKind, Operator, Symbol};

/// Updating a record of known fields copies them one by one, up to this many.
const MOST_FIELDS_COPIED: usize = 12;
const MOST_NESTED_JOINS: usize = 16;

impl Lowerer<'_> {
    /// Evaluates `expr` in the open block.
    pub(super) fn value(&mut self, expr: ExprId) -> Atom {
        if let Some((_, value)) = self.evaluated.take_if(|(early, _)| *early == expr) {
            return value;
        }
        let Some(expr) = self.lower_preamble(expr) else { return Atom::Unit };
        let Some(decider) = self.decider(expr) else { return stack::grow(|| self.straight(expr)) };
        // Inside the join, `a && b && c` stays one condition. But a long chain must not nest.
        if self.open_joins >= MOST_NESTED_JOINS {
            self.evaluated = Some((decider, stack::grow(|| self.value(decider))));
        }
        self.open_joins += 1;
        let value = self.join(|lowerer, target| lowerer.tail(expr, target));
        self.open_joins -= 1;
        self.ascribe(value, self.module.expr_type(expr));
        value
    }

    /// Evaluates `expr`, and ends the open block by sending its value to `target`.
    pub(super) fn tail(&mut self, expr: ExprId, target: Target) -> Exit {
        if let Some(counter) = self.shared.counters.of(self.module, expr) {
            self.emit(OpKind::Count(counter), Atoms::new(), expr);
        }
        let Some(expr) = self.lower_preamble(expr) else { return Builder::deliver(Atom::Unit, target) };
        let constant = |value| move |_: &mut Self| Builder::deliver(Atom::Bool(value), target);
        let go = |next: ExprId| move |lowerer: &mut Self| lowerer.tail(next, target);
        stack::grow(|| match self.tree[expr] {
            Expr::If { condition, then, otherwise } => self.branch(condition, go(then), go(otherwise)),
            Expr::Binary { operator: Operator::And, left, right } => self.branch(left, go(right), constant(false)),
            Expr::Binary { operator: Operator::Or, left, right } => self.branch(left, constant(true), go(right)),
            Expr::Match { scrutinee, ref arms } => self.lower_match(scrutinee, arms, target),
            _ => Builder::deliver(self.straight(expr), target),
        })
    }

    /// If `expr` branches, the part that is evaluated first and picks the branch.
    fn decider(&self, expr: ExprId) -> Option<ExprId> {
        match self.tree[expr] {
            Expr::If { condition: first, .. }
            | Expr::Match { scrutinee: first, .. }
            | Expr::Binary { operator: Operator::And | Operator::Or, left: first, .. } => Some(first),
            _ => None,
        }
    }

    /// Lowers the definitions and statements that `expr` starts with. Gives the expression that
    /// is left, or `None` if the value is `()`.
    fn lower_preamble(&mut self, mut expr: ExprId) -> Option<ExprId> {
        loop {
            expr = match &self.tree[expr] {
                Expr::Bracketed { inner, .. } => *inner,
                Expr::Let { definition, body } => {
                    stack::grow(|| self.lower_let(*definition));
                    *body
                }
                Expr::Block { items, yields } => {
                    let (statements, last) = items.split_at(items.len() - usize::from(*yields));
                    stack::grow(|| statements.iter().for_each(|item| self.lower_item(item)));
                    match last {
                        [Item { kind: ItemKind::Expr(last), .. }] => *last,
                        _ => return None,
                    }
                }
                _ => return Some(expr),
            };
        }
    }

    pub(super) fn block(&mut self, build: impl FnOnce(&mut Self) -> Exit) -> BlockId {
        let opened = self.builder().open();
        let exit = build(self);
        self.builder().close(opened, exit)
    }

    /// The value that `build` sends to its target, from whichever branch.
    pub(super) fn join(&mut self, build: impl FnOnce(&mut Self, Target) -> Exit) -> Atom {
        let (label, result) = (self.program().new_label(), self.program().new_var(None, Representation::Unknown));
        let body = self.block(|lowerer| build(lowerer, Target::Jump(label)));
        self.builder().push(Stmt::Join { label, parameters: smallvec![result], body });
        Atom::Var(result)
    }

    fn branch(
        &mut self,
        condition: ExprId,
        then: impl FnOnce(&mut Self) -> Exit,
        otherwise: impl FnOnce(&mut Self) -> Exit,
    ) -> Exit {
        let (value, site) = (self.value(condition), self.site(condition));
        Exit::branch(value, self.block(then), self.block(otherwise), site)
    }

    fn values(&mut self, exprs: &[ExprId]) -> Atoms {
        exprs.iter().map(|expr| self.value(*expr)).collect()
    }

    fn emit(&mut self, kind: OpKind, operands: Atoms, expr: ExprId) -> Atom {
        let site = self.site(expr);
        self.builder().emit(kind, operands, site)
    }

    /// An expression that does not branch at its root.
    fn straight(&mut self, expr: ExprId) -> Atom {
        let first_new = self.program().vars.count();
        let value = self.operation(expr);
        // An older variable may be polymorphic, and have another type elsewhere.
        if value.var().is_some_and(|var| var.index() >= first_new && self.builder().has_just_made(var)) {
            self.ascribe(value, self.module.expr_type(expr));
        }
        value
    }

    fn operation(&mut self, expr: ExprId) -> Atom {
        if let Some(binding) = self.binding(expr) {
            return self.read(binding, expr);
        }
        match &self.tree[expr] {
            Expr::Number(text) | Expr::Decimal(text) => self.literal(expr, *text),
            Expr::Negate(operand) => {
                let operand = self.value(*operand);
                self.negate(expr, operand)
            }
            Expr::String(text) => Atom::String(self.symbol(*text)),
            Expr::Interpolation(parts) => self.interpolation(parts),
            Expr::Bool(value) => Atom::Bool(*value),
            Expr::Lambda { .. } => self.lambda(None, &[], expr),
            Expr::Apply { .. } | Expr::Binary { operator: Operator::Pipe, .. } => self.application(expr),
            Expr::Binary { operator, left, right } => {
                let operands = [*left, *right].map(|operand| self.value(operand));
                let site = self.site(expr);
                self.operate(*operator, self.module.expr_type(*left), operands, site)
            }
            Expr::Assign { target, value } => {
                let value = self.value(*value);
                if let Some(Binding::Cell(cell)) = self.binding(*target) {
                    self.emit(OpKind::Write, smallvec![cell, value], expr);
                }
                Atom::Unit
            }
            Expr::Tuple(elements) => {
                let elements = self.values(elements);
                self.emit(OpKind::Make(Layout::Tuple), elements, expr)
            }
            Expr::List(elements) => match self.values(elements)[..] {
                [] => Atom::Nil,
                [only] => self.emit(OpKind::Make(Layout::Cons), smallvec![only, Atom::Nil], expr),
                ref elements => self.emit(OpKind::List, Atoms::from_slice(elements), expr),
            },
            Expr::Record(fields) => {
                let fields = self.fields(fields);
                let (shape, values) = self.shape(fields);
                self.emit(OpKind::Make(Layout::Record(shape)), values, expr)
            }
            Expr::Child { fields, parent } => {
                let (fields, parent) = (self.fields(fields), self.value(*parent));
                self.extend(expr, parent, fields)
            }
            Expr::Update { record, fields } => {
                let (record, fields) = (self.value(*record), self.fields(fields));
                self.extend(expr, record, fields)
            }
            Expr::Field { record, name } => {
                let (record, label) = (self.value(*record), self.symbol(name.symbol));
                self.emit(OpKind::Project(Part::Field(label)), smallvec![record], expr)
            }
            _ => Atom::Unit,
        }
    }

    /// Each hole becomes text before the next is evaluated, which could change an array in it.
    fn interpolation(&mut self, parts: &[ExprId]) -> Atom {
        let (empty, mut joined) = (Atom::String(self.program().names.intern("")), None);
        for &part in parts {
            let (value, site) = (self.value(part), self.site(part));
            if value != empty {
                let text = self.builder().primitive(Primitive::Display, &[value], site);
                joined =
                    Some(joined.map_or(text, |left| self.builder().primitive(Primitive::Concat, &[left, text], site)));
            }
        }
        joined.unwrap_or(empty)
    }

    /// The value of a name, as `expr` uses it.
    fn read(&mut self, binding: Binding, expr: ExprId) -> Atom {
        match binding {
            Binding::Value(value) => value,
            Binding::Cell(cell) => self.emit(OpKind::Read, smallvec![cell], expr),
            Binding::Thunk(thunk) => {
                let site = self.site(expr);
                self.builder().apply(thunk, &[Atom::Unit], site)
            }
            Binding::Template(..) => unreachable!("a use has an instance"),
            Binding::Builtin(builtin) => {
                let site = self.site(expr);
                self.builtin_function(builtin, self.module.expr_type(expr), &[], site)
            }
        }
    }

    fn fields(&mut self, fields: &[Field<ExprId>]) -> Vec<(Symbol, Atom)> {
        fields.iter().map(|field| (self.symbol(field.name.symbol), self.value(field.value))).collect()
    }

    fn shape(&mut self, mut fields: Vec<(Symbol, Atom)>) -> (ShapeId, Atoms) {
        fields.sort_by_key(|(label, _)| &self.shared.builder.program.names[*label]);
        let shape = self.program().intern_shape(fields.iter().map(|(label, _)| *label).collect());
        (shape, fields.into_iter().map(|(_, value)| value).collect())
    }

    /// `record` with `fields` added or replaced. Nothing can reach a hidden field again, so a
    /// child record is made the same way as an updated one.
    fn extend(&mut self, expr: ExprId, record: Atom, mut fields: Vec<(Symbol, Atom)>) -> Atom {
        let site = self.site(expr);
        let labels = match self.representation(self.module.expr_type(expr)) {
            Representation::Record(shape) => Some(self.program().shapes[shape].clone()),
            _ => None,
        };
        let Some(labels) = labels.filter(|labels| labels.len() <= MOST_FIELDS_COPIED) else {
            let (shape, mut operands) = self.shape(fields);
            operands.insert(0, record);
            return self.builder().emit(OpKind::Extend(shape), operands, site);
        };
        for label in labels {
            if fields.iter().all(|(own, _)| *own != label) {
                fields.push((label, self.builder().emit(OpKind::Project(Part::Field(label)), smallvec![record], site)));
            }
        }
        let (shape, values) = self.shape(fields);
        self.builder().emit(OpKind::Make(Layout::Record(shape)), values, site)
    }
}
